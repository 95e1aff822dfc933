import { useReactFlowStoreApi, type ViewportStore } from "@xyflow/react";
import { useEffect, useState } from "react";
import { contains, grown, type Rect } from "@/lib/layout/geometry";
import type { Detail } from "@/lib/layout/picture";

/** The part of the picture that is rendered: what is in view and a margin, so that a pan seldom has to render anything. */
export interface Sight {
  window: Rect;
  /** The zoom at which the window was chosen. */
  zoom: number;
}

const MARGIN = 0.35;
/** How long the view has to rest before it is rendered afresh for its exact zoom. */
const REST_MS = 160;

export function visibleRect({ transform: [x, y, zoom], width, height }: ViewportStore): Rect {
  return { x: -x / zoom, y: -y / zoom, width: width / zoom, height: height / zoom };
}

export function detailAt(zoom: number): Detail {
  return zoom >= 0.5 ? "all" : zoom >= 0.36 ? "keys" : "names";
}

/** Nothing until `isReady`, so that no time goes into a view that is about to be replaced by the fitted one. */
export function useSight(isReady: boolean, bounds: () => Rect): Sight | undefined {
  const { viewportStore } = useReactFlowStoreApi();
  const [sight, setSight] = useState<Sight>();
  useEffect(() => {
    if (!isReady) return undefined;
    let current: Sight | undefined;
    let rest: ReturnType<typeof setTimeout> | undefined;
    const look = (isAtRest: boolean): void => {
      const state = viewportStore.getState();
      const [visible, zoom] = [visibleRect(state), state.transform[2]];
      if (current) {
        const isCovered = contains(current.window, visible) || (!isAtRest && contains(current.window, bounds()));
        if (isCovered && (isAtRest ? zoom === current.zoom : zoom < current.zoom * 3)) return;
      }
      current = { window: grown(visible, visible.width * MARGIN, visible.height * MARGIN), zoom };
      setSight(current);
    };
    look(true);
    const unsubscribe = viewportStore.subscribe(() => {
      look(false);
      clearTimeout(rest);
      rest = setTimeout(() => look(true), REST_MS);
    });
    return () => {
      unsubscribe();
      clearTimeout(rest);
    };
  }, [viewportStore, isReady, bounds]);
  return sight;
}
