export { EditorProvider, useEditor, useEditorStore } from "./context";
export { createEditorStore, type EditorState, type EditorStore, type Selection } from "./store";
