import { useReactFlow, useReactFlowStoreApi, useViewportStore, type ViewportStore } from "@xyflow/react";
import { type PointerEvent, type ReactElement, useEffect, useMemo, useRef } from "react";
import { useEditor } from "@/components/editor/context";
import { useIsDark } from "@/components/editor/theme";
import { useScene, useSceneStore } from "@/components/scene/scene-context";
import { visibleRect } from "@/components/scene/viewport/render-window";
import { classes } from "@/components/ui";
import { boundsOf, centreOf, contains, overlaps, type Rect, type Size } from "@/lib/layout/geometry";
import { paintMap } from "./paint";

const SIZE = { width: 168, height: 112 };

/** Shown while part of the picture is out of view, unless it would cover the selected box. React Flow's own would miss the boxes that are not rendered. */
export function Minimap(): ReactElement | undefined {
  const rects = useScene((state) => state.rects);
  const bounds = useMemo(() => boundsOf(rects.values()), [rects]);
  const isNeeded = useViewportStore((state) => state.width > 0 && !contains(visibleRect(state), bounds));
  return isNeeded && rects.size > 0 ? <MapOf bounds={bounds} /> : undefined;
}

/** The part of the picture that lies under the minimap, with its margin. */
function cornerOf(state: ViewportStore): Rect {
  const view = visibleRect(state);
  const [width, height] = [(SIZE.width + 12) / state.transform[2], (SIZE.height + 40) / state.transform[2]];
  return { x: view.x + view.width - width, y: view.y + view.height - height, width, height };
}

function MapOf({ bounds }: { bounds: Rect }): ReactElement {
  const scene = useSceneStore();
  const isDark = useIsDark();
  const { viewportStore } = useReactFlowStoreApi();
  const { setCenter, getZoom } = useReactFlow();
  const [canvas, frame] = [useRef<HTMLCanvasElement>(null), useRef<HTMLDivElement>(null)];
  const { window, scale } = useMemo(() => {
    const fitting = Math.min(SIZE.width / (bounds.width + 1), SIZE.height / (bounds.height + 1)) * 0.88;
    const [{ x, y }, width, height] = [centreOf(bounds), SIZE.width / fitting, SIZE.height / fitting];
    return { scale: fitting, window: { x: x - width / 2, y: y - height / 2, width, height } satisfies Rect };
  }, [bounds]);

  // A bitmap does not follow the theme by itself.
  useEffect(() => {
    const { picture, rects } = scene.getState();
    if (canvas.current) paintMap(canvas.current, picture, rects, window, scale);
  }, [scene, canvas, window, scale, isDark]);

  // The frame follows every frame of a gesture, so it is moved without a render, and stretched rather than laid out again.
  useEffect(() => {
    let laidOut: Size | undefined;
    const follow = (): void => {
      if (!frame.current) return;
      const { x, y, width, height } = visibleRect(viewportStore.getState());
      if (!laidOut || Math.abs(Math.log(width / laidOut.width)) + Math.abs(Math.log(height / laidOut.height)) > 0.6)
        laidOut = { width, height };
      Object.assign(frame.current.style, {
        transform: `translate(${(x - window.x) * scale}px, ${(y - window.y) * scale}px) scale(${width / laidOut.width}, ${height / laidOut.height})`,
        width: `${laidOut.width * scale}px`,
        height: `${laidOut.height * scale}px`,
      });
    };
    follow();
    return viewportStore.subscribe(follow);
  }, [viewportStore, window, scale, frame]);

  const selectedId = useEditor(({ selection }) => selection.ids[0]);
  const selected = useScene(({ rects }) => rects.get(selectedId ?? ""));
  const coversSelected = useViewportStore((state) => selected !== undefined && overlaps(selected, cornerOf(state)));

  const goTo = ({ currentTarget, clientX, clientY }: PointerEvent): void => {
    const { left, top } = currentTarget.getBoundingClientRect();
    void setCenter(window.x + (clientX - left) / scale, window.y + (clientY - top) / scale, { zoom: getZoom() });
  };
  return (
    <div
      role="img"
      aria-label="Minimap"
      style={SIZE}
      className={classes(
        "absolute right-3 bottom-7 cursor-pointer touch-none overflow-hidden rounded-lg border bg-surface shadow-sm contain-strict @max-xl:bottom-15",
        coversSelected && "not-active:invisible",
      )}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        goTo(event);
      }}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && goTo(event)}
    >
      <canvas ref={canvas} className="size-full" />
      <div
        ref={frame}
        className="absolute top-0 left-0 origin-top-left rounded-xs border border-accent bg-accent/10 will-change-transform"
      />
    </div>
  );
}
