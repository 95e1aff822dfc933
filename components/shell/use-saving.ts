import { useEffect } from "react";
import type { WorkspaceStore } from "@/components/workspace/store";

const SAVE_AFTER_MS = 250;
const LOOK_EVERY_MS = 2000;
/** Someone who saves the design's file in their own editor is waiting to see it. */
const LOOK_AT_FILE_EVERY_MS = 500;

/** Saves soon after each edit, and looks for other tabs' edits in between. */
export function useSaving(workspace: WorkspaceStore): void {
  useEffect(() => {
    const { editor, replica, runs, file } = workspace.getState();
    const pauseMs = file ? LOOK_AT_FILE_EVERY_MS : LOOK_EVERY_MS;
    let timer: number | undefined;
    let isOpen = true;
    const plan = (delayMs: number): void => {
      clearTimeout(timer);
      if (isOpen) timer = window.setTimeout(exchange, delayMs);
    };
    const exchange = async (): Promise<void> => {
      if (workspace.getState().sync.hasUnsaved || !(document.hidden || isMidEdit(workspace))) await replica.exchange();
      plan(workspace.getState().sync.status === "saving" ? SAVE_AFTER_MS : pauseMs);
    };
    const unsubscribe = editor.subscribe(({ design }, before) => {
      if (design === before.design) return;
      replica.edited();
      plan(SAVE_AFTER_MS);
    });

    const listening = new AbortController();
    document.addEventListener("visibilitychange", () => plan(0), listening);
    const { settle } = editor.getState();
    window.addEventListener("pagehide", settle, listening);
    const warn = (event: Event): void => {
      settle();
      const { sync } = workspace.getState();
      if (sync.hasUnsaved && !sync.isKept) event.preventDefault();
    };
    window.addEventListener("beforeunload", warn, listening);
    plan(0);
    return () => {
      settle();
      isOpen = false;
      clearTimeout(timer);
      unsubscribe();
      listening.abort();
      runs.getState().reset();
      if (workspace.getState().sync.hasUnsaved) void replica.exchange();
    };
  }, [workspace]);
}

/**
 * A drag or a rename in place becomes an edit only at its end. Another's edit of the same thing, taken in before that,
 * would be overwritten as if the user had seen it. Taken in after, it is a conflict.
 */
function isMidEdit(workspace: WorkspaceStore): boolean {
  const { editor, dialog } = workspace.getState();
  return document.body.matches(":active") || editor.getState().prompt?.kind === "rename" || dialog === "renameDesign";
}
