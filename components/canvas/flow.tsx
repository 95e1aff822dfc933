import { ConnectionLineType, ReactFlow, ViewportPortal } from "@xyflow/react";
import { type ReactElement, useCallback, useMemo, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useScene } from "@/components/scene/scene-context";
import { useCamera, ZOOM } from "@/components/scene/viewport/camera";
import { isFarAt, useFarBoxes } from "@/components/scene/viewport/distance";
import { MOST_NODES, useRenderWindow } from "@/components/scene/viewport/render-window";
import type { Id } from "@/lib/design/id";
import { crosses, GRID, overlaps, type Rect } from "@/lib/layout/geometry";
import { wayOf } from "@/lib/layout/way";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { boxEffect, EFFECTS, marksByBox } from "./appearance/change-marks";
import { highlightsOf } from "./appearance/highlights";
import type { BoxNode } from "./boxes/box-data";
import { BoxView } from "./boxes/box-node";
import { useNodes } from "./boxes/nodes";
import { useGestures } from "./gestures";
import { AreaLayer } from "./layers/area-layer";
import { LineLayer } from "./layers/line-layer";
import { Backdrop } from "./overview/backdrop";
import { NameLabels } from "./overview/name-labels";
import { Overview } from "./overview/overview";
import { type Accent, showsNames } from "./overview/paint";

/** Dots give bearings on empty ground. Among many boxes and lines they are only noise, and slow to paint. */
const MOST_BOXES_ON_DOTS = 40;
const NODE_TYPES = { box: BoxView };
const SNAP: [number, number] = [GRID, GRID];

/** Decides which boxes and lines are rendered, and how. */
export function Flow(): ReactElement {
  const editor = useEditorStore();
  const { picture, rects, lines, dragged } = useScene((state) => state);
  const selection = useEditor((state) => state.selection);
  const subjects = useEditor((state) => state.marks);
  const [hoveredId, setHoveredId] = useState<Id>();
  const [isMoving, setMoving] = useState(false);
  const rendered = useRenderWindow(useCamera());
  const isFar = isFarAt(rendered?.zoom ?? 1);

  const inSight = useMemo(
    () => (rendered ? [...rects].flatMap(([id, rect]) => (overlaps(rect, rendered.window) ? id : [])) : []),
    [rects, rendered],
  );
  const isOverview = inSight.length > MOST_NODES;
  const highlights = useMemo(() => {
    const way = selection.memberId === undefined ? [] : wayOf(editor.getState().design, selection.memberId);
    return highlightsOf(picture, selection, way);
  }, [editor, picture, selection]);
  const marks = useMemo(() => {
    const { lineage } = cachedCompilation(editor.getState().design);
    return marksByBox(subjects, picture, (id) => {
      const model = lineage.model(id);
      return model && lineage.baseOf(model)?.id;
    });
  }, [editor, subjects, picture]);
  const manySelected = selection.ids.length > MOST_NODES / 4 ? selection.ids : undefined;
  const accents = useMemo(
    () =>
      new Map<Id, Accent>([
        ...[...marks].map(([id, own]) => [id, EFFECTS[boxEffect(own) ?? "change"]] as const),
        ...(manySelected ?? []).map((id) => [id, { colour: "accent" }] as const),
      ]),
    [marks, manySelected],
  );

  const nodeIds = useMemo(() => {
    const inUse = [...(hoveredId ? [hoveredId] : []), ...dragged.keys(), ...(manySelected ? [] : selection.ids)];
    return isOverview
      ? [...new Set([...inUse, ...(manySelected ? [] : highlights.boxes.keys())])].slice(0, MOST_NODES)
      : [...new Set([...inSight, ...inUse.slice(0, MOST_NODES)])];
  }, [isOverview, inSight, hoveredId, dragged, manySelected, selection, highlights]);
  const nodes = useNodes(useFarBoxes(nodeIds, isFar, isMoving), highlights, marks);

  const draggedKey = [...dragged.keys()].slice(0, MOST_NODES).join(" ");
  const drawnLines = useMemo(() => {
    const moving = new Set(draggedKey.split(" "));
    return lines.filter(
      ({ link, points }) =>
        (!link.quiet || highlights.links.has(link.id)) &&
        (moving.has(link.from.boxId) ||
          moving.has(link.to.boxId) ||
          (isOverview ? !manySelected && highlights.links.has(link.id) : rendered && crosses(points, rendered.window))),
    );
  }, [isOverview, lines, rendered, highlights, manySelected, draggedKey]);

  const isRouting = useMemo(() => lines.some(({ routed }) => !routed), [lines]);
  const gestures = useGestures(setHoveredId);
  // Without an event it is a jump, such as a fit, which has no frames to keep up with.
  const onMoveStart = useCallback((event: unknown) => setMoving(Boolean(event)), []);
  const onMoveEnd = useCallback(() => setMoving(false), []);
  return (
    <div data-moving={isMoving ? "" : undefined} data-routing={isRouting ? "" : undefined} className="absolute inset-0">
      {rendered && rects.size > MOST_NODES && <Backdrop rendered={rendered} />}
      <ReactFlow<BoxNode>
        {...gestures}
        nodes={nodes}
        nodeTypes={NODE_TYPES}
        onMoveStart={onMoveStart}
        onMoveEnd={onMoveEnd}
        minZoom={ZOOM.least}
        maxZoom={ZOOM.most}
        snapToGrid
        snapGrid={SNAP}
        connectionLineType={ConnectionLineType.Straight}
        connectOnClick={false}
        zoomOnDoubleClick={false}
        nodeDragThreshold={3}
        // The sidebar and the commands are the keyboard's way to every box.
        nodesFocusable={false}
        disableKeyboardA11y
        deleteKeyCode={null}
        panActivationKeyCode={null}
      >
        {rendered && (
          <ViewportPortal>
            {isOverview ? (
              <Overview rendered={rendered} accents={accents} />
            ) : (
              !isFar && rects.size <= MOST_BOXES_ON_DOTS && <Dots window={rendered.window} />
            )}
            <AreaLayer rendered={rendered} isPainted={isOverview} />
            <LineLayer lines={drawnLines} lit={highlights.links} zoom={rendered.zoom} />
            {isOverview && !showsNames(picture, rendered.zoom) && (
              <NameLabels rendered={rendered} highlights={highlights} hoveredId={hoveredId} />
            )}
          </ViewportPortal>
        )}
      </ReactFlow>
    </div>
  );
}

/** They lie in the viewport and move with it. React Flow's own background is painted anew for every frame of a pan. */
function Dots({ window: { x, y, width, height } }: { window: Rect }): ReactElement {
  const step = 2 * GRID;
  const [left, top] = [Math.floor(x / step) * step - GRID, Math.floor(y / step) * step - GRID];
  return (
    <div
      className="absolute -z-2 bg-[radial-gradient(color-mix(in_srgb,var(--color-line-strong)_70%,transparent)_1px,transparent_1.2px)] bg-size-[24px_24px]"
      style={{ left, top, width: width + 2 * step, height: height + 2 * step }}
    />
  );
}
