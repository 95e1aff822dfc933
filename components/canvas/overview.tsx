import { type ReactElement, useLayoutEffect, useRef } from "react";
import { useShallow } from "zustand/react/shallow";
import { useIsDark } from "@/components/editor/theme";
import type { Id } from "@/lib/design/id";
import { paint } from "./paint";
import { useScene } from "./scene-context";
import type { Sight } from "./sight";

/** Many boxes at once, as one bitmap. It is painted when the sight changes, and between those times only moved and scaled. */
export function Overview({
  sight: { window, zoom },
  accents,
}: {
  sight: Sight;
  accents: ReadonlyMap<Id, string>;
}): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { picture, rects, lines } = useScene(useShallow(({ picture, rects, lines }) => ({ picture, rects, lines })));
  const draggedIds = useScene(useShallow(({ dragged }) => [...dragged.keys()]));
  const isDark = useIsDark();
  // A bitmap does not follow the theme by itself.
  useLayoutEffect(() => {
    if (canvas.current)
      paint(canvas.current, { picture, rects, lines, accents, hiddenIds: new Set(draggedIds) }, window, zoom);
  }, [picture, rects, lines, accents, draggedIds, window, zoom, isDark]);
  return (
    <canvas
      ref={canvas}
      data-overview
      className="absolute -z-2 max-w-none"
      style={{ left: window.x, top: window.y, width: window.width, height: window.height }}
    />
  );
}
