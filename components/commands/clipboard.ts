import { useEffect } from "react";
import { type Stores, selectedModels } from "@/components/scene/stores";
import type { Design } from "@/lib/design/design";
import { copyParts, pasteField, pasteParts } from "@/lib/design/edit/clipboard";
import { moveBoxes, showOnDiagram } from "@/lib/design/edit/sheets";
import { ModelwrightError } from "@/lib/design/error";
import { type Field, fieldSchema } from "@/lib/design/field";
import { parseDesign, serializeDesign } from "@/lib/design/file";
import { newId } from "@/lib/design/id";
import { boundsOf } from "@/lib/layout/geometry";
import { freePlace } from "@/lib/layout/place/free-space";
import { isForPage } from "./keys";

/** The selected models and enums, if there are any. */
function copySelection({ editor, scene }: Stores): Design | undefined {
  const { design, selection } = editor.getState();
  const positions = Object.fromEntries([...scene.getState().rects].map(([id, { x, y }]) => [id, { x, y }]));
  const copied = copyParts(design, selection.ids, positions);
  return copied.models.length + copied.enums.length > 0 ? copied : undefined;
}

/** The copies keep their places among each other, in free space near the originals. */
function paste({ editor, scene }: Stores, copied: Design): void {
  const { rects, view } = scene.getState();
  const { design, newIds } = pasteParts(editor.getState().design, copied);
  const sources = Object.entries(copied.layout.positions).map(([id, position]) => ({
    id,
    width: 288,
    height: 240,
    ...rects.get(id),
    ...position,
  }));
  const bounds = boundsOf(sources);
  const corner = freePlace(bounds, bounds, [...rects.values()]);
  const positions = sources.flatMap(({ id, x, y }) => {
    const copyId = newIds.get(id);
    return copyId ? [[copyId, { x: x - bounds.x + corner.x, y: y - bounds.y + corner.y }] as const] : [];
  });
  const copiesOf = (parts: { id: string }[]): string[] => parts.flatMap(({ id }) => newIds.get(id) ?? []);
  const modelIds = copiesOf(copied.models);
  const placed = view.focus ? design : moveBoxes(design, view.diagramId, Object.fromEntries(positions));
  const { edit, reveal, select } = editor.getState();
  edit("Paste", () => showOnDiagram(placed, view.diagramId, modelIds, true));
  reveal({ modelId: modelIds[0] });
  select([...modelIds, ...copiesOf(copied.enums)]);
}

export function selectedField({ editor }: Stores): Field | undefined {
  const { memberId } = editor.getState().selection;
  if (memberId === undefined) return undefined;
  return selectedModels({ editor })[0]?.fields.find(({ id }) => id === memberId);
}

/** The selected field as JSON, or the selected models and enums as a design file. */
function copyText(stores: Stores): string | undefined {
  const field = selectedField(stores);
  const parts = field ? undefined : copySelection(stores);
  return parts ? serializeDesign(parts) : field && JSON.stringify(field, null, 2);
}

/** A field goes into the selected model. Other text than ours is passed over. */
function pasteText(stores: Stores, text: string): void {
  try {
    const field = fieldSchema.safeParse(JSON.parse(text));
    if (field.success) pasteIntoModel(stores, field.data);
    else paste(stores, parseDesign(text));
  } catch (error) {
    if (!(error instanceof ModelwrightError || error instanceof SyntaxError)) throw error;
  }
}

/** What was last copied here. A browser may refuse a menu the clipboard, and gives none to a page served over plain HTTP. */
let lastCopied = "";

export function copyFromMenu(stores: Stores): void {
  lastCopied = copyText(stores) ?? "";
  navigator.clipboard?.writeText(lastCopied).catch(() => undefined);
}

export async function pasteFromMenu(stores: Stores): Promise<void> {
  pasteText(stores, (await navigator.clipboard?.readText().catch(() => undefined)) ?? lastCopied);
}

export function duplicate(stores: Stores): void {
  pasteText(stores, copyText(stores) ?? "");
}

function pasteIntoModel(stores: Stores, field: Field): void {
  const { edit, select, selection } = stores.editor.getState();
  const [model] = selectedModels(stores);
  if (!model) return;
  const id = newId();
  edit("Paste a field", (design) => pasteField(design, model.id, { ...field, id }, selection.memberId));
  select([model.id], id);
}

/** The browser's own copy and paste events need no permission. The clipboard holds a design file, so models travel between designs. */
export function useClipboard(stores: Stores): void {
  useEffect(() => {
    const onCopy = (event: ClipboardEvent): void => {
      const copied = isForPage(event) && !getSelection()?.toString() && copyText(stores);
      if (!copied) return;
      lastCopied = copied;
      event.preventDefault();
      event.clipboardData?.setData("text/plain", copied);
    };
    const onPaste = (event: ClipboardEvent): void => {
      if (isForPage(event)) pasteText(stores, event.clipboardData?.getData("text/plain") ?? "");
    };
    document.addEventListener("copy", onCopy);
    document.addEventListener("paste", onPaste);
    return () => {
      document.removeEventListener("copy", onCopy);
      document.removeEventListener("paste", onPaste);
    };
  }, [stores]);
}
