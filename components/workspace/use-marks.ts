import { useEffect } from "react";
import { useEditor } from "@/components/editor";
import type { Subject } from "@/lib/upgrade/plan";

/** Marks these on the canvas for as long as the component is shown. */
export function useMarks(marked: { subject: Subject }[] | undefined): void {
  const setMarks = useEditor((state) => state.setMarks);
  useEffect(() => {
    setMarks(marked?.map(({ subject }) => subject) ?? []);
    return () => setMarks([]);
  }, [marked, setMarks]);
}
