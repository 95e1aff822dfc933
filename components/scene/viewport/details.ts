import { useReactFlowStoreApi } from "@xyflow/react";
import { useEffect, useMemo, useReducer, useRef } from "react";
import type { Id } from "@/lib/design/id";
import { centreOf } from "@/lib/layout/geometry";
import type { Detail } from "@/lib/layout/picture";
import { useSceneStore } from "../scene-context";
import { visibleRect } from "./render-window";

/** About as many as a slow machine can add in what a gesture leaves of a frame. */
const ROWS_PER_FRAME = 24;

export function detailAt(zoom: number): Detail {
  return zoom >= 0.5 ? "all" : zoom >= 0.34 ? "keys" : "names";
}

/**
 * The detail to render each box in. At rest that is `wanted`. During a gesture a box that comes into sight has
 * only its name at first, and a few boxes catch up in each frame, from the middle of the view outwards.
 */
export function useDetails(ids: readonly Id[], wanted: Detail, isMoving: boolean): ReadonlyMap<Id, Detail> {
  const { viewportStore } = useReactFlowStoreApi();
  const scene = useSceneStore();
  const rendered = useRef<ReadonlyMap<Id, Detail>>(new Map());
  const [frame, nextFrame] = useReducer((count: number) => count + 1, 0);
  const details = useMemo(() => {
    const next = new Map(ids.map((id) => [id, isMoving ? (rendered.current.get(id) ?? "names") : wanted]));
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
    rendered.current = details;
    if ([...details.values()].every((detail) => detail === wanted)) return undefined;
    const request = requestAnimationFrame(nextFrame);
    return () => cancelAnimationFrame(request);
  }, [details, wanted]);
  return details;
}

export const DETAILS = [
  { detail: undefined, label: "Detail by zoom" },
  { detail: "all", label: "All fields" },
  { detail: "keys", label: "Keys only" },
  { detail: "names", label: "Names only" },
] as const;
