import { useReactFlowStoreApi, type ViewportStore } from "@xyflow/react";
import { useLayoutEffect, useState } from "react";
import { boundsOf, contains, grown, type Rect } from "@/lib/layout/geometry";
import { useSceneStore } from "../scene-context";

/** The part of the picture that is rendered: what is in view and a margin, so that a pan seldom has to render anything. */
export interface RenderWindow {
  window: Rect;
  /** The zoom at which the window was chosen. */
  zoom: number;
}

/** As parts of the view's size. The next window is chosen while `least` is left, so that new boxes are filled in out of view. */
const MARGIN = { full: 0.28, least: 0.05 };
/** With more boxes than this in sight they are painted as one bitmap. A picture of more has a backdrop. */
export const MOST_NODES = 130;
/** How long the view has to rest before it is rendered afresh for its exact zoom. */
const REST_MS = 160;

export function visibleRect({ transform: [x, y, zoom], width, height }: ViewportStore): Rect {
  return { x: -x / zoom, y: -y / zoom, width: width / zoom, height: height / zoom };
}

/** Nothing until `isReady`, so that no time goes into a view that is about to be replaced by the fitted one. */
export function useRenderWindow(isReady: boolean): RenderWindow | undefined {
  const { viewportStore } = useReactFlowStoreApi();
  const scene = useSceneStore();
  const [rendered, setRendered] = useState<RenderWindow>();
  useLayoutEffect(() => {
    if (!isReady) return undefined;
    let current: RenderWindow | undefined;
    let rest: ReturnType<typeof setTimeout> | undefined;
    const look = (isAtRest: boolean): void => {
      const state = viewportStore.getState();
      const zoom = state.transform[2];
      if (current) {
        const { rects } = scene.getState();
        const isOnBackdrop = rects.size > MOST_NODES && zoom < current.zoom;
        const isCovered =
          contains(current.window, withMargin(state, MARGIN.least)) ||
          (!isAtRest && (isOnBackdrop || contains(current.window, boundsOf(rects.values()))));
        if (isCovered && (isAtRest ? zoom === current.zoom : zoom < current.zoom * 3)) return;
      }
      current = { window: withMargin(state, MARGIN.full), zoom };
      scene.getState().favour(current.window);
      setRendered(current);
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
  }, [viewportStore, scene, isReady]);
  return rendered;
}

/** The margin is a whole number of the screen's pixels, so that a bitmap of the window is sharp. */
function withMargin(state: ViewportStore, margin: number): Rect {
  const zoom = state.transform[2];
  return grown(visibleRect(state), Math.round(state.width * margin) / zoom, Math.round(state.height * margin) / zoom);
}
