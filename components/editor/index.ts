export type { Command } from "./command";
export { EditorProvider, useEditor, useEditorStore } from "./context";
export { Editor } from "./editor";
export { createEditorStore, type EditorState, type EditorStore, type Selection } from "./store";
