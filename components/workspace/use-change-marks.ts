import { useEffect } from "react";
import { useEditor } from "@/components/editor";
import type { Mark } from "@/components/editor/store";
import type { Design } from "@/lib/design/design";
import type { Hazard, Subject } from "@/lib/upgrade/plan";

/** A step of a plan, or a difference between two versions. */
interface Marked {
  subject: Subject;
  hazards?: Hazard[];
  undoes?: string;
}

/** Marks these on the canvas for as long as the component is shown. What they remove is drawn as it was in `compared`. */
export function useChangeMarks(marked: Marked[] | undefined, compared?: Design): void {
  const setMarks = useEditor((state) => state.setMarks);
  useEffect(() => setMarks(marked?.map(markOf) ?? [], compared), [marked, compared, setMarks]);
  useEffect(() => () => setMarks([]), [setMarks]);
}

function markOf({ subject, hazards = [], undoes }: Marked): Mark {
  const warnings: Mark["warnings"] = [];
  if (hazards.some(({ kind }) => kind === "access")) warnings.push("access");
  if (undoes === "handChange") warnings.push("handChange");
  return { ...subject, warnings };
}
