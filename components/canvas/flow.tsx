import { ConnectionLineType, ReactFlow, useViewportStore, ViewportPortal } from "@xyflow/react";
import { type ReactElement, useCallback, useMemo, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import type { Id } from "@/lib/design/id";
import { crosses, GRID, overlaps, type Rect } from "@/lib/layout/geometry";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { AreaLayer } from "./area-layer";
import { type BoxNode, BoxView } from "./box-node";
import { useCamera, ZOOM } from "./camera";
import { detailAt, useDetails } from "./details";
import { useGestures } from "./gestures";
import { lightingOf } from "./lighting";
import { LineLayer } from "./line-layer";
import { boxEffect, EFFECTS, marksByBox } from "./marks";
import { useNodes } from "./nodes";
import { Overview } from "./overview";
import { type Accent, showsNames } from "./paint";
import { useScene } from "./scene-context";
import { useSight } from "./sight";
import { Signposts } from "./signposts";

/** With more boxes than this in sight they are painted as one bitmap, and only those in use are nodes. */
const MOST_NODES = 130;
/** Dots give bearings on empty ground. Among many boxes and lines they are only noise, and slow to paint. */
const MOST_BOXES_ON_DOTS = 40;
const NODE_TYPES = { box: BoxView };
const SNAP: [number, number] = [GRID, GRID];

/** Decides which boxes and lines are rendered, and how. */
export function Flow(): ReactElement {
  const editor = useEditorStore();
  const { picture, rects, lines, dragged, view } = useScene((state) => state);
  const selection = useEditor((state) => state.selection);
  const subjects = useEditor((state) => state.marks);
  const [hoveredId, setHoveredId] = useState<Id>();
  const [isMoving, setMoving] = useState(false);
  const sight = useSight(useCamera());
  const zoomDetail = useViewportStore(({ transform }) => detailAt(transform[2]));

  const inSight = useMemo(
    () => (sight ? [...rects].flatMap(([id, rect]) => (overlaps(rect, sight.window) ? id : [])) : []),
    [rects, sight],
  );
  const isOverview = inSight.length > MOST_NODES;
  const lighting = useMemo(() => lightingOf(picture, selection), [picture, selection]);
  const marks = useMemo(() => {
    const { lineage } = cachedCompilation(editor.getState().design);
    return marksByBox(subjects, picture.boxes, (id) => {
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
      ? [...new Set([...inUse, ...(manySelected ? [] : lighting.boxes.keys())])].slice(0, MOST_NODES)
      : [...new Set([...inSight, ...inUse.slice(0, MOST_NODES)])];
  }, [isOverview, inSight, hoveredId, dragged, manySelected, selection, lighting]);
  const nodes = useNodes(useDetails(nodeIds, view.detail ? "all" : zoomDetail, isMoving), lighting, marks);

  const draggedKey = [...dragged.keys()].slice(0, MOST_NODES).join(" ");
  const drawnLines = useMemo(() => {
    const moving = new Set(draggedKey.split(" "));
    return lines.filter(
      ({ link, points }) =>
        moving.has(link.from.boxId) ||
        moving.has(link.to.boxId) ||
        (isOverview ? !manySelected && lighting.linkIds.has(link.id) : sight && crosses(points, sight.window)),
    );
  }, [isOverview, lines, sight, lighting, manySelected, draggedKey]);

  const isRouting = useMemo(() => lines.some(({ routed }) => !routed), [lines]);
  const gestures = useGestures(setHoveredId);
  // Without an event it is a jump, such as a fit, which has no frames to keep up with.
  const onMoveStart = useCallback((event: unknown) => setMoving(Boolean(event)), []);
  const onMoveEnd = useCallback(() => setMoving(false), []);
  return (
    <div data-moving={isMoving ? "" : undefined} data-routing={isRouting ? "" : undefined} className="absolute inset-0">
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
        {sight && (
          <ViewportPortal>
            {isOverview ? (
              <Overview sight={sight} accents={accents} />
            ) : (
              zoomDetail === "all" && rects.size <= MOST_BOXES_ON_DOTS && <Dots window={sight.window} />
            )}
            <AreaLayer sight={sight} isPainted={isOverview} />
            <LineLayer lines={drawnLines} lit={lighting.linkIds} zoom={sight.zoom} />
            {isOverview && !showsNames(sight.zoom) && (
              <Signposts sight={sight} lighting={lighting} hoveredId={hoveredId} />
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
