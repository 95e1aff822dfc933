import { useEffect } from "react";
import { useEditor } from "@/components/editor";
import type { Mark } from "@/components/editor/store";
import type { Design } from "@/lib/design/design";
import type { Subject, Undone } from "@/lib/upgrade/plan";

/** A step of a plan, or a difference between two versions. */
interface Marked {
  subject: Subject;
  undoes?: Undone;
}

/** Marks these on the canvas for as long as the component is shown. What they remove is drawn as it was in `compared`. */
export function useChangeMarks(marked: Marked[] | undefined, compared?: Design): void {
  const setMarks = useEditor((state) => state.setMarks);
  useEffect(() => setMarks(marked?.map(markOf) ?? [], compared), [marked, compared, setMarks]);
  useEffect(() => () => setMarks([]), [setMarks]);
}

function markOf({ subject, undoes }: Marked): Mark {
  return { ...subject, undoesHandChange: undoes === "handChange" };
}
