import { useEffect } from "react";
import type { WorkspaceStore } from "./store";

const SAVE_AFTER_MS = 250;
const LOOK_EVERY_MS = 2000;

/** Saves soon after each edit, and looks for other tabs' edits in between. */
export function useSaving(workspace: WorkspaceStore): void {
  useEffect(() => {
    const { editor, replica } = workspace.getState();
    let timer: number | undefined;
    let isOpen = true;
    const plan = (delayMs: number): void => {
      clearTimeout(timer);
      if (isOpen) timer = window.setTimeout(exchange, delayMs);
    };
    const exchange = async (): Promise<void> => {
      if (!document.hidden || workspace.getState().sync.hasUnsaved) await replica.exchange();
      plan(workspace.getState().sync.status === "saving" ? SAVE_AFTER_MS : LOOK_EVERY_MS);
    };
    const unsubscribe = editor.subscribe(({ design }, before) => {
      if (design === before.design) return;
      replica.edited();
      plan(SAVE_AFTER_MS);
    });

    const listening = new AbortController();
    document.addEventListener("visibilitychange", () => plan(0), listening);
    const warn = (event: Event): void => {
      const { sync, isRunning } = workspace.getState();
      if (isRunning || (sync.hasUnsaved && !sync.isKept)) event.preventDefault();
    };
    window.addEventListener("beforeunload", warn, listening);
    plan(0);
    return () => {
      isOpen = false;
      clearTimeout(timer);
      unsubscribe();
      listening.abort();
      if (workspace.getState().sync.hasUnsaved) void replica.exchange();
    };
  }, [workspace]);
}
