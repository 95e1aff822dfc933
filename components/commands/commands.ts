import { useReactFlow } from "@xyflow/react";
import {
  Box,
  ClipboardPaste,
  FileCode,
  Keyboard,
  Layers,
  List,
  Network,
  Redo2,
  Scan,
  Search,
  StickyNote,
  Table2,
  Undo2,
} from "lucide-react";
import { chooseTheme } from "@/components/editor/theme";
import type { Stores } from "@/components/scene/stores";
import { DETAIL_LABELS } from "@/components/scene/view";
import { useFit } from "@/components/scene/viewport/camera";
import { DETAILS } from "@/lib/design/design";
import { GRID } from "@/lib/layout/geometry";
import { areaCommands } from "./area-commands";
import { pasteFromMenu } from "./clipboard";
import type { Command } from "./command";
import { createDefinition, createEnum, createModel, createNote } from "./creation";
import { dataCommands } from "./data-commands";
import { selectionCommands } from "./selection-commands";

/** Gives a function that lists the editor's commands as they stand at that moment. */
export function useCommands(stores: Stores): () => Command[] {
  const { zoomIn, zoomOut } = useReactFlow();
  const fit = useFit();
  const about = (topic: string, commands: Command[]): Command[] => commands.map((command) => ({ ...command, topic }));
  return () => [
    ...about("Add", creationCommands(stores)),
    ...about("The selection", selectionCommands(stores)),
    ...dataCommands(stores.editor),
    ...about("The canvas", [
      { label: "Fit to the screen", icon: Scan, shortcut: "0", menu: "canvas", run: fit },
      { label: "Zoom in", shortcut: "+", run: () => void zoomIn() },
      { label: "Zoom out", shortcut: "-", run: () => void zoomOut() },
      ...viewCommands(stores),
      ...nudgeCommands(stores),
    ]),
    ...historyCommands(stores),
  ];
}

function creationCommands(stores: Stores): Command[] {
  return [
    { label: "Add a model", icon: Box, shortcut: "M", menu: "canvas", run: () => createModel(stores) },
    { label: "Add an enum", icon: List, shortcut: "E", menu: "canvas", run: () => createEnum(stores) },
    { label: "Add a note", icon: StickyNote, shortcut: "N", menu: "canvas", run: () => createNote(stores) },
    { label: "Add an SQL definition", icon: FileCode, run: () => createDefinition(stores) },
    {
      label: "Paste",
      icon: ClipboardPaste,
      shortcut: "Mod+V",
      native: true,
      menu: "canvas",
      run: () => void pasteFromMenu(stores),
    },
  ];
}

function historyCommands({ editor }: Stores): Command[] {
  const { past, future, undo, redo, ask } = editor.getState();
  return [
    { label: "Undo", icon: Undo2, shortcut: "Mod+Z", enabled: past.length > 0, run: undo },
    { label: "Redo", icon: Redo2, shortcut: "Mod+Shift+Z", enabled: future.length > 0, run: redo },
    { label: "Search or run a command", icon: Search, shortcut: "Mod+K", run: () => ask({ kind: "palette" }) },
    { label: "Keyboard shortcuts", icon: Keyboard, shortcut: "?", run: () => ask({ kind: "shortcuts" }) },
  ];
}

function viewCommands({ editor, scene }: Stores): Command[] {
  const { view, picture, look, arrange, isArranging } = scene.getState();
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
    ...areaCommands({ editor, scene }),
    ...DETAILS.map((detail) => ({
      label: `Show: ${DETAIL_LABELS[detail]}`,
      enabled: detail !== picture.detail,
      run: () => look({ detail }),
    })),
    ...(["light", "dark", "system"] as const).map((theme) => ({
      label: `Theme: ${theme}`,
      run: () => chooseTheme(theme),
    })),
  ];
}

function nudgeCommands({ editor, scene }: Stores): Command[] {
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
