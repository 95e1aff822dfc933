import { useEffect } from "react";
import { z } from "zod";
import { type Stores, selectedModels } from "@/components/scene/stores";
import { type Design, designSchema } from "@/lib/design/design";
import {
  type CopiedField,
  copyField,
  copyParts,
  duplicateMember,
  type PasteOptions,
  pasteField,
} from "@/lib/design/edit/clipboard";
import { moveBoxes, showOnDiagram } from "@/lib/design/edit/sheets";
import { ModelwrightError } from "@/lib/design/error";
import { fieldSchema } from "@/lib/design/field";
import { parseDesign, serializeDesign } from "@/lib/design/file";

import { type Id, newId } from "@/lib/design/id";
import { partsOf } from "@/lib/design/parts";
import { boundsOf } from "@/lib/layout/geometry";
import { freePlace } from "@/lib/layout/place/free-space";
import { pasteParts } from "@/lib/schema/consequences/paste";
import { requestDeletion } from "./deletion";
import { isForCanvas } from "./keys";
import { selectedPart } from "./selected-part";

const copiedFieldSchema = z.strictObject({ field: fieldSchema, enums: designSchema.shape.enums });

/** What was last copied here. A browser may refuse a menu the clipboard, and gives none to a page served over plain HTTP. */
let last: { text: string; cutFrom?: Stores["editor"] } = { text: "" };

/** The selected field as JSON, or the selected models and enums as a design file. */
function copyText(stores: Stores): string | undefined {
  const { design, selection } = stores.editor.getState();
  const part = selectedPart(stores);
  if (part) return part.kind === "field" ? JSON.stringify(copyField(design, part.field), null, 2) : undefined;
  const positions = Object.fromEntries([...stores.scene.getState().rects].map(([id, { x, y }]) => [id, { x, y }]));
  const copied = copyParts(design, selection.ids, positions);
  return copied.models.length + copied.enums.length > 0 ? serializeDesign(copied) : undefined;
}

/** Gives the text for the clipboard. A cut then deletes, and asks first as Delete does. */
function take(stores: Stores, isCut: boolean): string | undefined {
  const text = copyText(stores);
  if (text === undefined) return undefined;
  last = { text, ...(isCut && { cutFrom: stores.editor }) };
  const { design, selection } = stores.editor.getState();
  const copiedIds = [...design.models, ...design.enums].flatMap(({ id }) => (selection.ids.includes(id) ? id : []));
  if (isCut) requestDeletion(stores.editor, selection.memberId === undefined ? copiedIds : [selection.memberId]);
  return text;
}

export function copyFromMenu(stores: Stores, isCut = false): void {
  const text = take(stores, isCut) ?? "";
  navigator.clipboard?.writeText(text).catch(() => undefined);
}

export async function pasteFromMenu(stores: Stores): Promise<void> {
  pasteText(stores, (await navigator.clipboard?.readText().catch(() => undefined)) ?? last.text);
}

export function duplicate(stores: Stores): void {
  const { edit, select, selection } = stores.editor.getState();
  const part = selectedPart(stores);
  if (part?.kind !== "association" && part?.kind !== "index" && part?.kind !== "constraint") {
    pasteText(stores, copyText(stores) ?? "", { doubledIds: selection.ids });
    return;
  }
  const id = newId();
  edit("Duplicate", (design) => duplicateMember(design, part.model.id, part.id, id));
  select([part.model.id], id);
}

/** A field goes into the selected model. Other text than ours is passed over. */
function pasteText(stores: Stores, text: string, options?: PasteOptions): void {
  const keepsIds = last.cutFrom === stores.editor && last.text === text.replaceAll("\r\n", "\n");
  try {
    const field = copiedFieldSchema.safeParse(JSON.parse(text));
    if (field.success) pasteIntoModel(stores, field.data, keepsIds);
    else paste(stores, parseDesign(text), options ?? { keepsIds });
  } catch (error) {
    if (!(error instanceof ModelwrightError || error instanceof SyntaxError)) throw error;
  }
}

function pasteIntoModel(stores: Stores, copied: CopiedField, keepsId: boolean): void {
  const { design, edit, select, selection, ask } = stores.editor.getState();
  const [model] = selectedModels(stores);
  if (!model) {
    ask({ kind: "notice", text: `Select a model, and then paste ${copied.field.name} into it.` });
    return;
  }
  const id = keepsId && !partsOf(design).some((part) => part.id === copied.field.id) ? copied.field.id : newId();
  edit("Paste a field", (current) => pasteField(current, model.id, copied, id, selection.memberId));
  select([model.id], id);
}

function paste(stores: Stores, copied: Design, options: PasteOptions): void {
  const { editor, scene } = stores;
  const proceed = (): void => {
    const { design: present, commit, reveal, select } = editor.getState();
    const { design, newIds } = pasteParts(present, copied, options);
    const copiesOf = (parts: { id: Id }[]): Id[] => parts.flatMap(({ id }) => newIds.get(id) ?? []);
    const modelIds = copiesOf(copied.models);
    const { view } = scene.getState();
    const placed = view.focus ? design : moveBoxes(design, view.diagramId, placesOf(stores, copied, newIds));
    commit("Paste", () => showOnDiagram(placed, view.diagramId, modelIds, true));
    reveal({ modelId: modelIds[0] });
    select([...modelIds, ...copiesOf(copied.enums)]);
  };
  const { losses } = pasteParts(editor.getState().design, copied, options);
  if (losses.length === 0) proceed();
  else editor.getState().ask({ kind: "confirm", label: "Paste", consequences: losses, proceed });
}

/** The copies keep their places among each other, in free space near the originals. */
function placesOf({ scene }: Stores, copied: Design, newIds: Map<Id, Id>): Design["layout"]["positions"] {
  const { rects } = scene.getState();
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
  return Object.fromEntries(positions);
}

/** The browser's own copy and paste events need no permission. The clipboard holds a design file, so models travel between designs. */
export function useClipboard(stores: Stores): void {
  useEffect(() => {
    const onEvent = (event: ClipboardEvent): void => {
      if (!isForCanvas()) return;
      if (event.type === "paste") {
        pasteText(stores, event.clipboardData?.getData("text/plain") ?? "");
        return;
      }
      const text = !getSelection()?.toString() && take(stores, event.type === "cut");
      if (!text) return;
      event.preventDefault();
      event.clipboardData?.setData("text/plain", text);
    };
    const types = ["copy", "cut", "paste"] as const;
    for (const type of types) document.addEventListener(type, onEvent);
    return () => {
      for (const type of types) document.removeEventListener(type, onEvent);
    };
  }, [stores]);
}
