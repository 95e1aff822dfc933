import {
  ChevronsUpDown,
  Copy,
  CopyPlus,
  EyeOff,
  Focus,
  GitFork,
  Group,
  Layers,
  Pencil,
  Plus,
  SlidersHorizontal,
  SquareDashed,
  Trash2,
} from "lucide-react";
import { type Stores, selectedModels } from "@/components/scene/stores";
import { setUnfolded, showOnDiagram } from "@/lib/design/edit/sheets";
import { itemIdOf } from "@/lib/design/place";
import { copyFromMenu, duplicate, selectedField } from "./clipboard";
import type { Command } from "./command";
import { createDiagram, createGroup, createModel } from "./creation";
import { requestDeletion } from "./deletion";

/** What can be done with whatever is selected. */
export function selectionCommands(stores: Stores): Command[] {
  const { selection, design, ask, edit, select, reveal } = stores.editor.getState();
  const { view, look, picture } = stores.scene.getState();
  const models = selectedModels(stores);
  const modelIds = models.map(({ id }) => id);
  const only = selection.ids.length === 1 ? models[0] : undefined;
  const box = selection.ids.length === 1 ? picture.boxes.get(selection.ids[0] ?? "") : undefined;
  const renamedId = selection.memberId ?? box?.id;
  const canRename =
    !view.physical &&
    box &&
    itemIdOf(box.place) &&
    (renamedId === box.id || box.rows.some(({ ids }) => ids[0] === renamedId));
  const canCopy = models.length > 0 || design.enums.some(({ id }) => selection.ids.includes(id));
  const fold = box?.rows.find(({ kind }) => kind === "folded" || kind === "unfolded");
  const ofField = selectedField(stores) ? " the field" : "";
  const isLink = only?.associations.some(({ id }) => id === selection.memberId);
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
      label: `Copy${ofField}`,
      icon: Copy,
      shortcut: "Mod+C",
      native: true,
      enabled: canCopy,
      run: () => copyFromMenu(stores),
    },
    {
      label: `Duplicate${ofField}`,
      icon: CopyPlus,
      shortcut: "Mod+D",
      enabled: canCopy,
      run: () => duplicate(stores),
    },
    {
      label: `Delete${isLink ? " the association" : ofField}`,
      icon: Trash2,
      shortcut: "Delete",
      enabled: selection.ids.length > 0,
      run: () =>
        requestDeletion(stores.editor, selection.memberId === undefined ? selection.ids : [selection.memberId]),
    },
  ];
  return [
    ...commands.map((command): Command => ({ ...command, menu: "selection" })),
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
