import { memo, type ReactElement, useLayoutEffect, useMemo, useRef } from "react";
import { useShallow } from "zustand/react/shallow";
import { useIsDark } from "@/components/editor/theme";
import { useScene } from "@/components/scene/scene-context";
import type { RenderWindow } from "@/components/scene/viewport/render-window";
import type { Id } from "@/lib/design/id";
import { boundsOf, grown, type Rect } from "@/lib/layout/geometry";
import { type Accent, paint } from "./paint";

/** How far from the boxes an area or a line may reach. */
const FRINGE = 240;

interface OverviewProps {
  rendered: RenderWindow;
  accents: ReadonlyMap<Id, Accent>;
}

/**
 * Many boxes at once, as one bitmap. It is painted when the render window changes, and between those times only moved
 * and scaled. A box that is being dragged stays on it until the drop, since painting it anew would hold up the drag.
 */
export const Overview = memo(function Overview({ rendered, accents }: OverviewProps): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { picture, rects, lines } = useScene(useShallow(({ picture, rects, lines }) => ({ picture, rects, lines })));
  const window = useMemo(() => partWithin(rendered, grown(boundsOf(rects.values()), FRINGE)), [rendered, rects]);
  const isDark = useIsDark();
  // A bitmap does not follow the theme by itself.
  useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, { picture, rects, lines, accents }, window, rendered.zoom);
  }, [picture, rects, lines, accents, window, rendered, isDark]);
  return (
    <canvas
      ref={canvas}
      data-overview
      className="absolute -z-2 max-w-none"
      style={{ left: window.x, top: window.y, width: window.width, height: window.height }}
    />
  );
});

/** The window without what lies outside `bounds`, cut by whole pixels of the screen. */
function partWithin({ window: { x, y, width, height }, zoom }: RenderWindow, bounds: Rect): Rect {
  const cut = (excess: number): number => Math.max(0, Math.floor(excess * zoom)) / zoom;
  const [left, top] = [cut(bounds.x - x), cut(bounds.y - y)];
  const [right, bottom] = [cut(x + width - bounds.x - bounds.width), cut(y + height - bounds.y - bounds.height)];
  return { x: x + left, y: y + top, width: width - left - right, height: height - top - bottom };
}
