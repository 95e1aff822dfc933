import {
  getViewportForBounds,
  useReactFlow,
  useReactFlowStoreApi,
  useViewportStore,
  type Viewport,
} from "@xyflow/react";
import { useCallback, useEffect, useLayoutEffect, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { itemIdOf } from "@/lib/design/place";
import { boundsOf, centreOf, contains, grown, overlaps, type Size } from "@/lib/layout/geometry";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import type { SceneStore } from "./scene";
import { useScene, useSceneStore } from "./scene-context";
import { detailAt, visibleRect } from "./sight";

export const ZOOM = { least: 0.01, most: 2 };

/** Brings the whole picture into view. React Flow's own `fitView` knows only the boxes that are rendered. */
export function useFit(): () => void {
  const scene = useSceneStore();
  const { viewportStore } = useReactFlowStoreApi();
  const { setViewport } = useReactFlow();
  return useCallback(
    () => void setViewport(fittedViewport(scene, viewportStore.getState())),
    [scene, viewportStore, setViewport],
  );
}

function fittedViewport(scene: SceneStore, { width, height }: Size): Viewport {
  const bounds = grown(boundsOf(scene.getState().rects.values()), 48);
  return getViewportForBounds(bounds, width, height, ZOOM.least, 1, { x: "8px", y: "44px" });
}

/** Follows the requests to fit and to reveal, and tells the scene where the middle of the view is. True once the first fit is done. */
export function useCamera(): boolean {
  const [editor, scene, fit] = [useEditorStore(), useSceneStore(), useFit()];
  const { viewportStore } = useReactFlowStoreApi();
  const { setCenter, viewportInitialized } = useReactFlow();
  const hasSize = useViewportStore(({ width }) => width > 0) && viewportInitialized;
  const fits = useScene((state) => state.fits);
  const [isReady, setReady] = useState(false);

  useLayoutEffect(() => {
    if (!hasSize || fits === 0) return;
    fit();
    setReady(true);
  }, [hasSize, fits, fit]);

  useEffect(() => {
    const aim = (): void => scene.getState().aim(centreOf(visibleRect(viewportStore.getState())));
    aim();
    return viewportStore.subscribe(({ width, height }, before) => {
      aim();
      if (width === before.width && height === before.height) return;
      // A picture that was fitted stays so when a panel opens or closes, and any other view stays where it is.
      const [x, y, zoom] = before.transform;
      const fitted = fittedViewport(scene, before);
      const wasFitted = Math.abs(fitted.x - x) + Math.abs(fitted.y - y) < 2 && Math.abs(fitted.zoom - zoom) < 1e-4;
      if (wasFitted) fit();
    });
  }, [scene, viewportStore, fit]);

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

  return isReady;
}
