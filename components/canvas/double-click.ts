import { useEffect, useMemo, useRef } from "react";

/** In the screen's pixels. */
const SLACK = 6;

/**
 * Gives a function that says, at a first click, what a second one would do. The first may open the inspector or move
 * the box from under the pointer, so the second is caught wherever it falls.
 */
export function useDoubleClick(): (first: MouseEvent, action: () => void) => void {
  const pending = useRef<{ first: MouseEvent; action: () => void }>(undefined);
  useEffect(() => {
    const intercept = (event: MouseEvent): void => {
      if (event.detail < 2 && event.type === "mousedown") pending.current = undefined;
      const { first, action } = pending.current ?? {};
      if (!first || event.detail !== 2) return;
      if (Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) > SLACK) return;
      // On the canvas, a second press may still be the start of a drag.
      if (event.type === "mousedown" && event.target instanceof Element && event.target.closest(".react-flow")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "click") action?.();
    };
    const listening = new AbortController();
    for (const type of ["mousedown", "click"] as const)
      addEventListener(type, intercept, { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, []);
  return useMemo(
    () => (first, action) => {
      pending.current = { first, action };
    },
    [],
  );
}
