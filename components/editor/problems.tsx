import { createContext, type ReactElement, type ReactNode, use, useEffect, useState } from "react";
import type { Design } from "@/lib/design/design";
import { isSame } from "@/lib/design/same";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { type Problem, problemSearch } from "@/lib/schema/problems";
import { whenCalm } from "./calm";
import { useEditorStore } from "./context";

const SLICE_MS = 6;
const ProblemsContext = createContext<Problem[]>([]);

/** Finds the design's problems a moment after each edit, so that the edit itself is painted first. */
export function ProblemsProvider({ children }: { children: ReactNode }): ReactElement {
  const store = useEditorStore();
  const [problems, setProblems] = useState<Problem[]>([]);
  useEffect(() => {
    let cancel: (() => void) | undefined;
    const advance = (search: ReturnType<typeof problemSearch>): void => {
      const deadline = performance.now() + SLICE_MS;
      let step = search.next();
      while (!step.done && performance.now() < deadline) step = search.next();
      const found = step.value;
      if (found) setProblems((earlier) => (isSame(earlier, found) ? earlier : found));
      else cancel = whenCalm(() => advance(search));
    };
    const schedule = (design: Design): void => {
      cancel?.();
      // A thousand models wait half a second, and so stay out of the way of quick edits.
      cancel = whenCalm(() => {
        const earlier = store.getState().past.map(({ before }) => before);
        advance(problemSearch(design, cachedCompilation(design), earlier.reverse()));
      }, design.models.length / 2);
    };
    schedule(store.getState().design);
    const unsubscribe = store.subscribe(({ design }, { design: earlier }) => {
      const parts = ["models", "enums", "definitions", "removedDefinitions", "answers", "dataSteps"] as const;
      if (parts.some((part) => design[part] !== earlier[part])) schedule(design);
    });
    return () => {
      unsubscribe();
      cancel?.();
    };
  }, [store]);
  return <ProblemsContext value={problems}>{children}</ProblemsContext>;
}

export function useProblems(): Problem[] {
  return use(ProblemsContext);
}
