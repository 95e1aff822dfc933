"use client";

import { createContext, type ReactElement, type ReactNode, use } from "react";
import { useStore } from "zustand";
import type { EditorState, EditorStore } from "./store";

const StoreContext = createContext<EditorStore | undefined>(undefined);

export function EditorProvider({ store, children }: { store: EditorStore; children: ReactNode }): ReactElement {
  return <StoreContext value={store}>{children}</StoreContext>;
}

/** For event handlers and subscriptions. It causes no render. */
export function useEditorStore(): EditorStore {
  const store = use(StoreContext);
  if (!store) throw new Error("The editor's components need an EditorProvider above them.");
  return store;
}

/** Renders again when the selected value changes, so select as little as you can, and nothing newly built. */
export function useEditor<Slice>(selector: (state: EditorState) => Slice): Slice {
  return useStore(useEditorStore(), selector);
}
