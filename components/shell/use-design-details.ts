import { useEffect, useMemo, useState } from "react";
import type { EditorStore } from "@/components/editor/store";

/** While nothing is selected, the inspector is there only once it has been asked for, and until the next selection. */
export function useDesignDetails(editor: EditorStore, isCovered: boolean): { isShown: boolean; toggle(): void } {
  const [isAskedFor, setAskedFor] = useState(false);
  useEffect(
    () =>
      editor.subscribe(({ selection, prompt }) => {
        if (selection.ids.length > 0) setAskedFor(false);
        else if (prompt?.kind === "inspect") setAskedFor(true);
      }),
    [editor],
  );
  const isShown = isAskedFor && !isCovered;
  return useMemo(
    () => ({
      isShown,
      toggle() {
        editor.getState().select([]);
        if (isShown) setAskedFor(false);
        else editor.getState().ask({ kind: "inspect" });
      },
    }),
    [editor, isShown],
  );
}
