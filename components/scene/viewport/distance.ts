import { useReactFlowStoreApi } from "@xyflow/react";
import { useEffect, useMemo, useReducer, useRef } from "react";
import type { Id } from "@/lib/design/id";
import { centreOf } from "@/lib/layout/geometry";
import { useSceneStore } from "../scene-context";
import { visibleRect } from "./render-window";

/** About as many as a slow machine can add in what a gesture leaves of a frame. */
const ROWS_PER_FRAME = 24;

/** From here on a row is too small to read, and a box has only its name, as large as it can hold it. */
export function isFarAt(zoom: number): boolean {
  return zoom < 0.38;
}

/**
 * Whether to render each box as from afar. At rest that is `wanted`. During a gesture a box that comes into sight has
 * only its name at first, and a few boxes catch up in each frame, from the middle of the view outwards.
 */
export function useFarBoxes(ids: readonly Id[], wanted: boolean, isMoving: boolean): ReadonlyMap<Id, boolean> {
  const { viewportStore } = useReactFlowStoreApi();
  const scene = useSceneStore();
  const rendered = useRef<ReadonlyMap<Id, boolean>>(new Map());
  const [frame, nextFrame] = useReducer((count: number) => count + 1, 0);
  const boxes = useMemo(() => {
    const next = new Map(ids.map((id) => [id, isMoving ? (rendered.current.get(id) ?? true) : wanted]));
    const { picture, rects } = scene.getState();
    const middle = centreOf(visibleRect(viewportStore.getState()));
    const distanceOf = (id: Id): number => {
      const rect = rects.get(id);
      return rect ? Math.hypot(centreOf(rect).x - middle.x, centreOf(rect).y - middle.y) : Infinity;
    };
    let rows = 0;
    for (const id of ids.filter((id) => next.get(id) !== wanted).sort((a, b) => distanceOf(a) - distanceOf(b))) {
      if (rows >= ROWS_PER_FRAME) break;
      rows += 1 + (picture.boxes.get(id)?.rows.length ?? 0);
      next.set(id, wanted);
    }
    return next;
  }, [ids, wanted, isMoving, scene, viewportStore, frame]);

  useEffect(() => {
    rendered.current = boxes;
    if ([...boxes.values()].every((isFar) => isFar === wanted)) return undefined;
    const request = requestAnimationFrame(nextFrame);
    return () => cancelAnimationFrame(request);
  }, [boxes, wanted]);
  return boxes;
}
