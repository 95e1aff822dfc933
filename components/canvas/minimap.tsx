import { useReactFlow, useReactFlowStoreApi } from "@xyflow/react";
import { type PointerEvent, type ReactElement, useEffect, useMemo, useRef } from "react";
import { useIsDark } from "@/components/editor/theme";
import { boundsOf, centreOf, contains, type Rect } from "@/lib/layout/geometry";
import { paint } from "./paint";
import { useScene, useSceneStore } from "./scene-context";
import { visibleRect } from "./sight";

const SIZE = { width: 168, height: 112 };

/** Shown while part of the picture is out of view. React Flow's own would miss the boxes that are not rendered. */
export function Minimap(): ReactElement {
  const scene = useSceneStore();
  const rects = useScene((state) => state.rects);
  const isDark = useIsDark();
  const { viewportStore } = useReactFlowStoreApi();
  const { setCenter, getZoom } = useReactFlow();
  const [map, canvas, frame] = [
    useRef<HTMLDivElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLDivElement>(null),
  ];
  const { bounds, window, scale } = useMemo(() => {
    const all = boundsOf(rects.values());
    const fitting = Math.min(SIZE.width / (all.width + 1), SIZE.height / (all.height + 1)) * 0.88;
    const [{ x, y }, width, height] = [centreOf(all), SIZE.width / fitting, SIZE.height / fitting];
    return {
      bounds: all,
      scale: fitting,
      window: { x: x - width / 2, y: y - height / 2, width, height } satisfies Rect,
    };
  }, [rects]);

  // A bitmap does not follow the theme by itself.
  useEffect(() => {
    const painting = {
      picture: scene.getState().picture,
      rects,
      lines: [],
      accents: new Map(),
      hiddenIds: new Set<string>(),
    };
    if (canvas.current) paint(canvas.current, painting, window, scale, true);
  }, [scene, rects, window, scale, isDark]);

  // The frame follows every frame of a pan, so it is moved without a render.
  useEffect(() => {
    const follow = (): void => {
      if (!map.current || !frame.current) return;
      const visible = visibleRect(viewportStore.getState());
      map.current.hidden = bounds.width === 0 || contains(visible, bounds);
      Object.assign(frame.current.style, {
        translate: `${(visible.x - window.x) * scale}px ${(visible.y - window.y) * scale}px`,
        width: `${visible.width * scale}px`,
        height: `${visible.height * scale}px`,
      });
    };
    follow();
    return viewportStore.subscribe(follow);
  }, [viewportStore, bounds, window, scale, map, frame]);

  const goTo = ({ currentTarget, clientX, clientY }: PointerEvent): void => {
    const { left, top } = currentTarget.getBoundingClientRect();
    void setCenter(window.x + (clientX - left) / scale, window.y + (clientY - top) / scale, { zoom: getZoom() });
  };
  return (
    <div
      ref={map}
      role="img"
      aria-label="Minimap"
      style={SIZE}
      className="absolute right-3 bottom-6 cursor-pointer touch-none overflow-hidden rounded-lg border bg-surface shadow-sm contain-strict @max-xl:bottom-15"
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        goTo(event);
      }}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && goTo(event)}
    >
      <canvas ref={canvas} className="size-full opacity-60" />
      <div
        ref={frame}
        className="absolute top-0 left-0 rounded-xs border border-accent bg-accent/10 will-change-transform"
      />
    </div>
  );
}
