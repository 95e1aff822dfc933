import { useCallback } from "react";
import { sentenceOf } from "./requests";
import { useWorkspaceStore } from "./store";

/** Runs work that a menu or the palette started. They are closed by the time it fails, so a banner tells. */
export function useBackgroundAction(): (work: () => Promise<unknown>) => void {
  const workspace = useWorkspaceStore();
  return useCallback(
    (work) => {
      workspace.setState({ failure: undefined });
      work().catch((error: unknown) => workspace.setState({ failure: sentenceOf(error) }));
    },
    [workspace],
  );
}
