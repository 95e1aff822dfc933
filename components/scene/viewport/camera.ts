import {
  getViewportForBounds,
  useReactFlow,
  useReactFlowStoreApi,
  useViewportStore,
  type Viewport,
  type ViewportStore,
} from "@xyflow/react";
import { useCallback, useEffect, useLayoutEffect, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { itemIdOf } from "@/lib/design/place";
import { boundsOf, centreOf, contains, grown, overlaps, type Rect, type Size } from "@/lib/layout/geometry";
import { areaRect } from "@/lib/layout/picture";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import type { SceneState } from "../scene";
import { useScene, useSceneStore } from "../scene-context";
import { detailAt } from "./details";
import { visibleRect } from "./render-window";

export const ZOOM = { least: 0.01, most: 2 };

/** Brings the whole picture into view. React Flow's own `fitView` knows only the boxes that are rendered. */
export function useFit(): () => void {
  const [scene, frame] = [useSceneStore(), useFrame()];
  return useCallback(() => frame(wholeOf(scene.getState())), [scene, frame]);
}

/** Follows the requests to frame and to reveal, and tells the scene where the middle of the view is. True once the first fit is done. */
export function useCamera(): boolean {
  const [scene, frame, fit] = [useSceneStore(), useFrame(), useFit()];
  const { viewportStore } = useReactFlowStoreApi();
  const { viewportInitialized } = useReactFlow();
  const hasSize = useViewportStore(({ width }) => width > 0) && viewportInitialized;
  const framing = useScene((state) => state.framing);
  const [isReady, setReady] = useState(false);

  useLayoutEffect(() => {
    if (!hasSize || !framing) return;
    if (framing.part) frame(framing.part);
    else fit();
    setReady(true);
  }, [hasSize, framing, frame, fit]);

  // A picture that was fitted stays so when a panel opens, ghosts appear or tables take the place of models, and any other view stays where it is.
  useEffect(() => {
    const aim = (): void => scene.getState().aim(centreOf(visibleRect(viewportStore.getState())));
    const ghostCount = ({ picture }: SceneState): number =>
      [...picture.boxes.values()].filter(({ ghost }) => ghost).length;
    let drawnView = scene.getState().view;
    aim();
    const subscriptions = [
      viewportStore.subscribe(({ width, height }, before) => {
        aim();
        if ((width !== before.width || height !== before.height) && isFitted(scene.getState(), before)) fit();
      }),
      scene.subscribe((now, before) => {
        if (now.rects === before.rects) return;
        const isRedrawn = now.view !== drawnView || ghostCount(now) !== ghostCount(before);
        drawnView = now.view;
        if (isRedrawn && isFitted(before, viewportStore.getState())) fit();
      }),
    ];
    return () => {
      for (const unsubscribe of subscriptions) unsubscribe();
    };
  }, [scene, viewportStore, fit]);

  useReveal(isReady);
  return isReady;
}

function useFrame(): (part: Rect) => void {
  const { viewportStore } = useReactFlowStoreApi();
  const { setViewport } = useReactFlow();
  return useCallback((part) => void setViewport(framed(part, viewportStore.getState())), [viewportStore, setViewport]);
}

function framed(part: Rect, { width, height }: Size): Viewport {
  return getViewportForBounds(grown(part, 36, 12), width, height, ZOOM.least, 1, { x: "12px", y: "56px" });
}

function wholeOf({ picture, rects }: SceneState): Rect {
  return boundsOf([...rects.values(), ...picture.areas.flatMap((area) => areaRect(area, rects) ?? [])]);
}

function isFitted(scene: SceneState, viewport: ViewportStore): boolean {
  const [x, y, zoom] = viewport.transform;
  const fitted = framed(wholeOf(scene), viewport);
  return Math.abs(fitted.x - x) + Math.abs(fitted.y - y) < 2 && Math.abs(fitted.zoom - zoom) < 1e-4;
}

/** Brings what the editor reveals into view, near enough to be read. */
function useReveal(isReady: boolean): void {
  const [editor, scene] = [useEditorStore(), useSceneStore()];
  const { viewportStore } = useReactFlowStoreApi();
  const { setCenter } = useReactFlow();
  useEffect(() => {
    if (!isReady) return undefined;
    const reveal = (): void => {
      const { revealed, design } = editor.getState();
      const id = (revealed && itemIdOf(revealed)) ?? "";
      const { lineage } = cachedCompilation(design);
      const model = lineage.model(id);
      if (model && scene.getState().view.focus && !scene.getState().picture.boxes.has(id))
        scene.getState().look({ focus: undefined });
      const { rects } = scene.getState();
      const rect = rects.get(id) ?? rects.get((model && lineage.baseOf(model)?.id) ?? "");
      const viewport = viewportStore.getState();
      const zoom = viewport.transform[2];
      const isLegible = detailAt(zoom) === "all";
      const visible = visibleRect(viewport);
      if (!rect || (isLegible && contains(visible, rect))) return;
      // A box just out of view is brought in by the shortest way, so that the user keeps their bearings.
      const isNear = isLegible && overlaps(grown(visible, visible.width / 2, visible.height / 2), rect);
      const wanted = grown({ ...rect, height: Math.min(rect.height, viewport.height * 0.8) }, 72);
      const middle = centreOf(visible);
      const shift = (start: "x" | "y", size: "width" | "height"): number =>
        Math.min(
          wanted[start] - visible[start],
          Math.max(0, wanted[start] + wanted[size] - visible[start] - visible[size]),
        );
      const { x, y } = isNear
        ? { x: middle.x + shift("x", "width"), y: middle.y + shift("y", "height") }
        : centreOf(wanted);
      // After the fit that leaving a focus asks for.
      requestAnimationFrame(() => void setCenter(x, y, { zoom: isLegible ? zoom : 0.9 }));
    };
    reveal();
    return editor.subscribe(({ revealed }, previous) => revealed !== previous.revealed && reveal());
  }, [editor, scene, viewportStore, setCenter, isReady]);
}
