import { useReactFlowStoreApi } from "@xyflow/react";
import { memo, type ReactElement, useEffect, useLayoutEffect, useMemo, useRef } from "react";
import { useShallow } from "zustand/react/shallow";
import { whenCalm } from "@/components/editor/calm";
import { useIsDark } from "@/components/editor/theme";
import { useScene } from "@/components/scene/scene-context";
import { type RenderWindow, visibleRect } from "@/components/scene/viewport/render-window";
import { pictureBounds } from "@/lib/layout/areas";
import { contains, grown, type Rect } from "@/lib/layout/geometry";
import { paint } from "./paint";

const PIXELS = 3e6;
/** Each is painted in a frame of its own. */
const BANDS = [0, 1, 2, 3, 4, 5, 6, 7];
const AFTER_EDIT_MS = 1500;

/**
 * A rough bitmap of a whole large picture, painted ahead of time. It shows around the render window while a zoom
 * out leaves that too small, so that nothing has to be rendered until the zoom ends.
 */
export const Backdrop = memo(function Backdrop({ rendered }: { rendered: RenderWindow }): ReactElement {
  const { viewportStore } = useReactFlowStoreApi();
  const { picture, rects, lines } = useScene(useShallow(({ picture, rects, lines }) => ({ picture, rects, lines })));
  const isDark = useIsDark();
  const sheet = useRef<HTMLDivElement>(null);
  const isPainted = useRef(false);
  const bounds = useMemo(() => grown(pictureBounds(picture, rects), 120), [picture, rects]);
  const scale = Math.sqrt(PIXELS / (bounds.width * bounds.height));
  const isCovered = contains(rendered.window, bounds);

  // A bitmap does not follow the theme by itself.
  useEffect(() => {
    if (isCovered) return undefined;
    const painting = { picture, rects, lines, accents: new Map(), isOpaque: true };
    const height = Math.ceil((bounds.height * scale) / BANDS.length) / scale;
    const paintBand = (place: number): void => {
      const canvas = sheet.current?.querySelectorAll("canvas")[place];
      if (!canvas) return;
      const band = { ...bounds, y: bounds.y + place * height, height };
      paint(canvas, painting, band, scale / Math.min(2, devicePixelRatio));
      // A browser only records the strokes until their pixels are needed, which would be in the middle of a zoom.
      canvas.getContext("2d")?.getImageData(0, 0, 1, 1);
      Object.assign(canvas.style, inPixels(band, scale));
      isPainted.current = true;
      cancel = whenCalm(() => paintBand(place + 1), 20);
    };
    let cancel = whenCalm(() => paintBand(0), isPainted.current ? AFTER_EDIT_MS : 0);
    return () => cancel();
  }, [picture, rects, lines, bounds, scale, isCovered, isDark]);

  // It follows every frame of a gesture, so it is moved without a render.
  useLayoutEffect(() => {
    const front = sheet.current?.closest("main")?.querySelector<HTMLElement>(".react-flow__viewport");
    const { x: left, y: top, width, height } = rendered.window;
    const follow = (): void => {
      if (!sheet.current || !front) return;
      const state = viewportStore.getState();
      const [x, y, zoom] = state.transform;
      const isNeeded = !contains(rendered.window, visibleRect(state)) && !isCovered;
      sheet.current.style.opacity = isNeeded ? "1" : "0";
      if (isNeeded) sheet.current.style.transform = `translate(${x}px, ${y}px) scale(${zoom / scale})`;
      // Lines reach far beyond the window, and would be rasterised there at its zoom.
      front.style.clip = isNeeded ? `rect(${top}px, ${left + width}px, ${top + height}px, ${left}px)` : "";
    };
    follow();
    const unsubscribe = viewportStore.subscribe(follow);
    return () => {
      unsubscribe();
      front?.style.removeProperty("clip");
    };
  }, [viewportStore, rendered, isCovered, scale]);

  return (
    <div ref={sheet} aria-hidden data-backdrop className="absolute top-0 left-0 origin-top-left will-change-transform">
      {BANDS.map((place) => (
        <canvas key={place} width={0} height={0} className="absolute max-w-none [image-rendering:pixelated]" />
      ))}
      <div className="absolute bg-canvas will-change-transform" style={inPixels(rendered.window, scale)} />
    </div>
  );
});

function inPixels({ x, y, width, height }: Rect, scale: number): Record<"left" | "top" | "width" | "height", string> {
  const [left, top] = [`${Math.round(x * scale)}px`, `${Math.round(y * scale)}px`];
  return { left, top, width: `${Math.round(width * scale)}px`, height: `${Math.round(height * scale)}px` };
}
