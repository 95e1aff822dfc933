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
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { areaRect, isFamily, pictureBounds } from "@/lib/layout/areas";
import { boundsOf, centreOf, contains, grown, overlaps, type Rect, type Size } from "@/lib/layout/geometry";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import type { SceneState, SceneStore } from "../scene";
import { useScene, useSceneStore } from "../scene-context";
import { isFarAt } from "./distance";
import { visibleRect } from "./render-window";

export const ZOOM = { least: 0.01, most: 2 };
/** From here on the rows of a box can be read. */
const LEGIBLE = 0.5;

/** Where the last fit left each scene's view. Until the user moves it from there, it is kept fitted. */
const fittedViews = new WeakMap<SceneStore, Viewport>();

/** Brings the whole picture into view. React Flow's own `fitView` knows only the boxes that are rendered. */
export function useFit(): () => void {
  const [scene, frame] = [useSceneStore(), useFrame()];
  return useCallback(() => void fittedViews.set(scene, frame(wholeOf(scene.getState()))), [scene, frame]);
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
    const part = partOf(scene.getState(), framing.ids ?? []);
    if (part) frame(part);
    else fit();
    setReady(true);
  }, [scene, hasSize, framing, frame, fit]);

  // A picture that was fitted stays so when ghosts or a group appear or tables take the place of models, and any other view stays where it is.
  useEffect(() => {
    const aim = (): void => scene.getState().aim(centreOf(visibleRect(viewportStore.getState())));
    const ghostCount = ({ picture }: SceneState): number =>
      [...picture.boxes.values()].filter(({ ghost }) => ghost).length;
    const groupCount = ({ picture }: SceneState): number => picture.areas.filter((area) => !isFamily(area)).length;
    let drawnView = scene.getState().view;
    aim();
    const subscriptions = [
      viewportStore.subscribe(aim),
      scene.subscribe((now, before) => {
        const isGrouped = groupCount(now) > groupCount(before);
        if (now.rects === before.rects && !isGrouped) return;
        const isRedrawn = now.view !== drawnView || ghostCount(now) !== ghostCount(before) || isGrouped;
        drawnView = now.view;
        if (isRedrawn && isFitted(scene, viewportStore.getState())) fit();
      }),
    ];
    return () => {
      for (const unsubscribe of subscriptions) unsubscribe();
    };
  }, [scene, viewportStore, fit]);

  useResizing();
  useReveal(isReady);
  return isReady;
}

function useFrame(): (part: Rect) => Viewport {
  const { viewportStore } = useReactFlowStoreApi();
  const { setViewport } = useReactFlow();
  return useCallback(
    (part) => {
      const viewport = framed(part, viewportStore.getState());
      void setViewport(viewport);
      return viewport;
    },
    [viewportStore, setViewport],
  );
}

function framed(part: Rect, { width, height }: Size): Viewport {
  const below = (top: `${number}px`): Viewport =>
    getViewportForBounds(grown(part, 36, 12), width, height, ZOOM.least, 1, { x: "12px", top, bottom: "56px" });
  // From afar the title of a group stands above it, and must not lie under the toolbar.
  return isFarAt(below("56px").zoom) ? below("76px") : below("56px");
}

function wholeOf({ picture, rects }: SceneState): Rect {
  return pictureBounds(picture, rects);
}

/** Around these boxes and areas, if any of them is in the picture. */
function partOf({ picture, rects }: SceneState, ids: readonly Id[]): Rect | undefined {
  const areas = picture.areas.flatMap((area) => (ids.includes(area.id) && areaRect(area, rects)) || []);
  const parts = [...areas, ...ids.flatMap((id) => rects.get(id) ?? [])];
  return parts.length > 0 ? boundsOf(parts) : undefined;
}

function boxesOf({ rects }: SceneState, ids: readonly Id[]): Rect | undefined {
  const parts = ids.flatMap((id) => rects.get(id) ?? []);
  return parts.length > 0 ? boundsOf(parts) : undefined;
}

/**
 * A fitted picture stays so when a panel opens or closes. After a click on the canvas, though, it must not jump from
 * under the pointer: it moves only as far as the inspector would hide what was clicked.
 */
function useResizing(): void {
  const [editor, scene, fit] = [useEditorStore(), useSceneStore(), useFit()];
  const { viewportStore } = useReactFlowStoreApi();
  const { setViewport } = useReactFlow();
  useEffect(() => {
    let isOnCanvas = false;
    let hadSelection = false;
    const listening = new AbortController();
    const note = ({ type, target }: Event): void => {
      isOnCanvas = type === "pointerdown" && target instanceof Element && target.closest(".react-flow") !== null;
    };
    for (const type of ["pointerdown", "keydown"])
      addEventListener(type, note, { capture: true, signal: listening.signal });
    const unsubscribe = viewportStore.subscribe((now, before) => {
      if (now.width === before.width && now.height === before.height) return;
      const [state, [x, y, zoom]] = [scene.getState(), now.transform];
      const wasFitted = isFitted(scene, before);
      const { ids } = editor.getState().selection;
      const isInspected = now.width < before.width && !hadSelection;
      const selected = isInspected ? boxesOf(state, ids) : undefined;
      hadSelection = ids.length > 0;
      const turnsSmall = zoom >= LEGIBLE && framed(wholeOf(state), now).zoom < LEGIBLE;
      if (wasFitted && !(selected && (isOnCanvas || turnsSmall))) fit();
      else if (selected) {
        const hidden = x + (selected.x + selected.width) * zoom + 24 - now.width;
        const isInView = overlaps(selected, visibleRect(before));
        const next = { x: x - (isInView ? Math.max(0, Math.min(hidden, x + selected.x * zoom - 24)) : 0), y, zoom };
        if (wasFitted) fittedViews.set(scene, next);
        void setViewport(next);
      }
    });
    return () => {
      unsubscribe();
      listening.abort();
    };
  }, [editor, scene, viewportStore, setViewport, fit]);
}

function isFitted(scene: SceneStore, { transform: [x, y, zoom] }: ViewportStore): boolean {
  const fitted = fittedViews.get(scene);
  return (
    fitted !== undefined && Math.abs(fitted.x - x) + Math.abs(fitted.y - y) < 2 && Math.abs(fitted.zoom - zoom) < 1e-4
  );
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
      const { rects } = scene.getState();
      const rect = rects.get(id) ?? rects.get((model && lineage.baseOf(model)?.id) ?? "");
      const viewport = viewportStore.getState();
      const zoom = viewport.transform[2];
      const isLegible = zoom >= LEGIBLE;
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
      void setCenter(x, y, { zoom: isLegible ? zoom : 0.9 });
    };
    let frame = 0;
    const soon = (): void => {
      const { revealed, design } = editor.getState();
      const { view, picture, look } = scene.getState();
      const modelId = cachedCompilation(design).lineage.model(revealed?.modelId)?.id;
      if (modelId !== undefined && view.focus && !picture.boxes.has(modelId)) look({ focus: undefined });
      // After the inspector has taken its room, and after the fit that leaving a focus asks for.
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => {
        frame = requestAnimationFrame(reveal);
      });
    };
    soon();
    const unsubscribe = editor.subscribe(({ revealed }, previous) => revealed !== previous.revealed && soon());
    return () => {
      unsubscribe();
      cancelAnimationFrame(frame);
    };
  }, [editor, scene, viewportStore, setCenter, isReady]);
}
