import {
  ChevronsUpDown,
  Copy,
  CopyPlus,
  EyeOff,
  Focus,
  GitFork,
  Group,
  Layers,
  Link,
  Pencil,
  Plus,
  Scissors,
  SlidersHorizontal,
  SquareDashed,
  Trash2,
} from "lucide-react";
import { type Stores, selectedModels } from "@/components/scene/stores";
import { removeLabel } from "@/lib/design/edit/enums";
import { updateModel } from "@/lib/design/edit/models";
import { setUnfolded, showOnDiagram } from "@/lib/design/edit/sheets";
import { itemIdOf } from "@/lib/design/place";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { copyFromMenu, duplicate } from "./clipboard";
import type { Command } from "./command";
import { createDiagram, createGroup, createModel } from "./creation";
import { requestDeletion } from "./deletion";
import { memberCommands } from "./member-commands";
import { partCommands } from "./part-commands";
import { refactorCommands } from "./refactor-commands";
import { type SelectedPart, selectedPart } from "./selected-part";

/** What can be done with whatever is selected. */
export function selectionCommands(stores: Stores): Command[] {
  const { selection, design, ask, edit, select, reveal } = stores.editor.getState();
  const { view, look, picture } = stores.scene.getState();
  const models = selectedModels(stores);
  const modelIds = models.map(({ id }) => id);
  const only = selection.ids.length === 1 ? models[0] : undefined;
  const box = selection.ids.length === 1 ? picture.boxes.get(selection.ids[0] ?? "") : undefined;
  const renamedId = selection.memberId ?? box?.id;
  const part = selectedPart(stores);
  const isDerived = part?.kind === "timestamps" || part?.kind === "column";
  const canRename =
    !view.physical &&
    !isDerived &&
    box &&
    itemIdOf(box.place) &&
    (renamedId === box.id || box.rows.some(({ ids }) => ids[0] === renamedId));
  const canCopy = part
    ? part.kind === "field"
    : models.length > 0 || design.enums.some(({ id }) => selection.ids.includes(id));
  const fold = box?.rows.find(({ kind }) => kind === "folded" || kind === "unfolded");
  const ofPart = part ? ` the ${part.kind}` : "";
  const commands: Command[] = [
    {
      label: "Edit in the inspector",
      icon: SlidersHorizontal,
      shortcut: "I",
      enabled: selection.ids.length > 0,
      run: () => ask({ kind: "inspect" }),
    },
    {
      label: "Rename",
      icon: Pencil,
      shortcut: "F2",
      enabled: Boolean(canRename),
      run() {
        reveal({ ...box?.place, memberId: selection.memberId });
        ask({ kind: "rename", id: renamedId ?? "" });
      },
    },
    {
      label: "Add a field",
      icon: Plus,
      shortcut: "A",
      enabled: only !== undefined,
      run: () => ask({ kind: "addField" }),
    },
    {
      label: "Add a subclass",
      icon: GitFork,
      shortcut: "S",
      enabled: only !== undefined,
      run: () => createModel(stores, only?.id),
    },
    ...partCommands(stores),
    // The menu of a row is about that row.
    ...memberCommands(stores).map((command) => (part ? { ...command, menu: undefined } : command)),
    ...refactorCommands(stores),
    {
      label: "Focus on the neighbours",
      icon: Focus,
      shortcut: "F",
      enabled: models.length > 0,
      run: () => look({ focus: { modelIds, depth: 1 } }),
    },
    {
      label: fold?.kind === "unfolded" ? "Fold" : "Unfold",
      icon: ChevronsUpDown,
      enabled: fold !== undefined,
      run: () => edit("Fold", (current) => setUnfolded(current, box?.id ?? "", fold?.kind === "folded")),
    },
    {
      label: "Group",
      icon: Group,
      shortcut: "G",
      enabled: models.length > 0 && !view.focus,
      run: () => createGroup(stores),
    },
    {
      label: "New diagram of the selection",
      icon: Layers,
      enabled: models.length > 0,
      run: () => createDiagram(stores),
    },
    {
      label: "Take off this diagram",
      icon: EyeOff,
      enabled: view.diagramId !== undefined && modelIds.some((id) => picture.boxes.has(id)),
      run: () => edit("Take off the diagram", (current) => showOnDiagram(current, view.diagramId, modelIds, false)),
    },
    {
      label: `Copy${ofPart}`,
      icon: Copy,
      shortcut: "Mod+C",
      native: true,
      enabled: canCopy,
      run: () => copyFromMenu(stores),
    },
    {
      label: `Cut${ofPart}`,
      icon: Scissors,
      shortcut: "Mod+X",
      native: true,
      enabled: canCopy,
      run: () => copyFromMenu(stores, true),
    },
    {
      label: `Duplicate${ofPart}`,
      icon: CopyPlus,
      shortcut: "Mod+D",
      enabled: part ? !isDerived && part.kind !== "label" : canCopy,
      run: () => duplicate(stores),
    },
    {
      label: `Delete${ofPart}`,
      icon: Trash2,
      shortcut: "Delete",
      enabled:
        selection.ids.length > 0 && part?.kind !== "column" && (part !== undefined || selection.memberId === undefined),
      run: () => (part ? deletePart(stores, part) : requestDeletion(stores.editor, selection.ids)),
    },
  ];
  return [
    ...commands.map((command): Command => ({ menu: "selection", ...command })),
    {
      label: "Copy a link to this",
      icon: Link,
      menu: "selection",
      keywords: "copy link share address url",
      run: () => void copyLink(stores),
    },
    {
      label: "Select all",
      icon: SquareDashed,
      shortcut: "Mod+A",
      menu: "canvas",
      run: () => select([...picture.boxes.keys()]),
    },
    {
      label: view.focus ? "Leave focus" : "Select nothing",
      shortcut: "Escape",
      run: () => (view.focus ? look({ focus: undefined }) : select([])),
    },
  ];
}

function deletePart({ editor }: Stores, part: SelectedPart): void {
  const { design, edit, select } = editor.getState();
  if (part.kind === "label") {
    select([part.item.id]);
    edit("Delete the label", (current) => removeLabel(current, part.item.id, part.id));
  } else if (part.kind === "timestamps") {
    const isLent = cachedCompilation(design)
      .lineage.ancestorsOf(part.model)
      .some(({ timestamps }) => timestamps);
    select([part.model.id]);
    edit("Delete the timestamps", (current) =>
      updateModel(current, part.model.id, { timestamps: isLent ? false : undefined }),
    );
  } else requestDeletion(editor, [part.id]);
}

/** The address holds the diagram and the selection. */
async function copyLink({ editor }: Stores): Promise<void> {
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  const text = isCopied ? "The link is copied." : "This browser gave no clipboard. The address bar holds the link.";
  editor.getState().ask({ kind: "notice", text });
}
