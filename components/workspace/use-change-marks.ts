import { useEffect } from "react";
import { useEditor } from "@/components/editor";
import type { Design } from "@/lib/design/design";
import type { Subject } from "@/lib/upgrade/plan";

/** Marks these on the canvas for as long as the component is shown. What they remove is drawn as it was in `compared`. */
export function useChangeMarks(marked: { subject: Subject }[] | undefined, compared?: Design): void {
  const setMarks = useEditor((state) => state.setMarks);
  useEffect(() => setMarks(marked?.map(({ subject }) => subject) ?? [], compared), [marked, compared, setMarks]);
  useEffect(() => () => setMarks([]), [setMarks]);
}
