import { useReactFlow } from "@xyflow/react";
import {
  Box,
  ClipboardPaste,
  Copy,
  CopyPlus,
  EyeOff,
  FileCode,
  Focus,
  GitFork,
  Group,
  Keyboard,
  Layers,
  List,
  Network,
  Pencil,
  Plus,
  Redo2,
  Scan,
  Search,
  SlidersHorizontal,
  StickyNote,
  Table2,
  Trash2,
  Undo2,
} from "lucide-react";
import { useFit } from "@/components/canvas/camera";
import { DETAILS } from "@/components/canvas/toolbar";
import { setUnfolded, showOnDiagram } from "@/lib/design/edit/sheets";
import { serializeDesign } from "@/lib/design/file";
import { itemIdOf } from "@/lib/design/place";
import { GRID } from "@/lib/layout/geometry";
import { copySelection, paste, pasteText } from "./clipboard";
import type { Command } from "./command";
import {
  createDefinition,
  createDiagram,
  createEnum,
  createGroup,
  createModel,
  createNote,
  type Desk,
  selectedModels,
} from "./creation";
import { requestDeletion } from "./deletion";
import { chooseTheme } from "./theme";

/** Gives a function that lists the editor's commands as they stand at that moment. */
export function useCommands(desk: Desk): () => Command[] {
  const { zoomIn, zoomOut } = useReactFlow();
  const fit = useFit();
  return () => [
    ...creationCommands(desk),
    ...selectionCommands(desk),
    ...historyCommands(desk),
    { label: "Fit to the screen", icon: Scan, shortcut: "0", menu: "canvas", run: fit },
    { label: "Zoom in", shortcut: "+", run: () => void zoomIn() },
    { label: "Zoom out", shortcut: "-", run: () => void zoomOut() },
    ...viewCommands(desk),
    ...nudgeCommands(desk),
  ];
}

function creationCommands(desk: Desk): Command[] {
  return [
    { label: "Add a model", icon: Box, shortcut: "M", menu: "canvas", run: () => createModel(desk) },
    { label: "Add an enum", icon: List, shortcut: "E", menu: "canvas", run: () => createEnum(desk) },
    { label: "Add a note", icon: StickyNote, shortcut: "N", menu: "canvas", run: () => createNote(desk) },
    { label: "Add an SQL definition", icon: FileCode, run: () => createDefinition(desk) },
    {
      label: "Paste",
      icon: ClipboardPaste,
      shortcut: "Mod+V",
      native: true,
      menu: "canvas",
      // Only a secure page has this way to the clipboard. The keys work on any.
      enabled: navigator.clipboard !== undefined,
      run: () => void navigator.clipboard.readText().then((text) => pasteText(desk, text)),
    },
  ];
}

function selectionCommands(desk: Desk): Command[] {
  const { selection, design, ask, edit, select, reveal } = desk.editor.getState();
  const { view, look, picture } = desk.scene.getState();
  const models = selectedModels(desk);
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
  const withCopy = (use: (copied: typeof design) => unknown) => (): void => {
    const copied = copySelection(desk);
    if (copied) use(copied);
  };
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
      run: () => createModel(desk, only?.id),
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
      enabled: fold !== undefined,
      run: () => edit("Fold", (current) => setUnfolded(current, box?.id ?? "", fold?.kind === "folded")),
    },
    {
      label: "Group",
      icon: Group,
      shortcut: "G",
      enabled: models.length > 0 && !view.focus,
      run: () => createGroup(desk),
    },
    { label: "New diagram of the selection", icon: Layers, enabled: models.length > 0, run: () => createDiagram(desk) },
    {
      label: "Take off this diagram",
      icon: EyeOff,
      enabled: view.diagramId !== undefined && modelIds.some((id) => picture.boxes.has(id)),
      run: () => edit("Take off the diagram", (current) => showOnDiagram(current, view.diagramId, modelIds, false)),
    },
    {
      label: "Copy",
      icon: Copy,
      shortcut: "Mod+C",
      native: true,
      enabled: canCopy && navigator.clipboard !== undefined,
      run: withCopy((copied) => navigator.clipboard.writeText(serializeDesign(copied))),
    },
    {
      label: "Duplicate",
      icon: CopyPlus,
      shortcut: "Mod+D",
      enabled: canCopy,
      run: withCopy((copied) => paste(desk, copied)),
    },
    {
      label: "Delete",
      icon: Trash2,
      shortcut: "Delete",
      enabled: selection.ids.length > 0,
      run: () => requestDeletion(desk.editor, selection.memberId === undefined ? selection.ids : [selection.memberId]),
    },
  ];
  return [
    ...commands.map((command): Command => ({ ...command, menu: "selection" })),
    { label: "Select all", shortcut: "Mod+A", menu: "canvas", run: () => select([...picture.boxes.keys()]) },
    {
      label: view.focus ? "Leave focus" : "Select nothing",
      shortcut: "Escape",
      run: () => (view.focus ? look({ focus: undefined }) : select([])),
    },
  ];
}

function historyCommands({ editor }: Desk): Command[] {
  const { past, future, undo, redo, ask } = editor.getState();
  return [
    { label: "Undo", icon: Undo2, shortcut: "Mod+Z", enabled: past.length > 0, run: undo },
    { label: "Redo", icon: Redo2, shortcut: "Mod+Shift+Z", enabled: future.length > 0, run: redo },
    { label: "Search or run a command", icon: Search, shortcut: "Mod+K", run: () => ask({ kind: "palette" }) },
    { label: "Keyboard shortcuts", icon: Keyboard, shortcut: "?", run: () => ask({ kind: "shortcuts" }) },
  ];
}

function viewCommands({ editor, scene }: Desk): Command[] {
  const { view, look, arrange, isArranging } = scene.getState();
  const diagrams = [{ id: undefined, name: "All models" }, ...(editor.getState().design.layout.diagrams ?? [])];
  return [
    {
      label: "Arrange",
      icon: Network,
      shortcut: "Shift+A",
      menu: "canvas",
      enabled: !isArranging,
      run: () => void arrange(),
    },
    {
      label: view.physical ? "Show the models" : "Show the tables",
      icon: Table2,
      shortcut: "T",
      menu: "canvas",
      run: () => look({ physical: !view.physical }),
    },
    ...diagrams.map(({ id, name }) => ({
      label: `Diagram: ${name}`,
      icon: Layers,
      enabled: id !== view.diagramId,
      run: () => look({ diagramId: id }),
    })),
    ...DETAILS.map(({ detail, label }) => ({
      label: `Show: ${label}`,
      enabled: detail !== view.detail,
      run: () => look({ detail }),
    })),
    ...(["light", "dark", "system"] as const).map((theme) => ({
      label: `Theme: ${theme}`,
      run: () => chooseTheme(theme),
    })),
  ];
}

function nudgeCommands({ editor, scene }: Desk): Command[] {
  const { ids } = editor.getState().selection;
  const ways = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] } as const;
  return Object.entries(ways).map(([way, [x, y]]) => ({
    label: `Move ${way.toLowerCase()}`,
    shortcut: `Shift+Arrow${way}`,
    enabled: ids.length > 0,
    run() {
      scene.getState().drag(ids, { x: x * 2 * GRID, y: y * 2 * GRID });
      scene.getState().drop();
    },
  }));
}
