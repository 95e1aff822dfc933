import { ConnectionLineType, ReactFlow, useViewportStore, ViewportPortal } from "@xyflow/react";
import { type ReactElement, useCallback, useMemo, useRef, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { boundsOf, crosses, GRID, overlaps, type Rect } from "@/lib/layout/geometry";
import { areaRect } from "@/lib/layout/picture";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { type BoxNode, BoxView } from "./box-node";
import { useCamera, ZOOM } from "./camera";
import { useGestures } from "./gestures";
import { lightingOf } from "./lighting";
import { LineLayer } from "./line-layer";
import { boxEffect, EFFECTS, marksByBox } from "./marks";
import { nodeOf } from "./nodes";
import { Overview } from "./overview";
import { useScene, useSceneStore } from "./scene-context";
import { detailAt, useSight } from "./sight";

/** With more boxes than this in sight they are painted as one bitmap, and only those in use are nodes. */
const MOST_NODES = 130;
const NODE_TYPES = { box: BoxView };
const SNAP: [number, number] = [GRID, GRID];

export function Flow(): ReactElement {
  const [editor, scene] = [useEditorStore(), useSceneStore()];
  const { picture, rects, lines, dragged, view } = useScene((state) => state);
  const selection = useEditor((state) => state.selection);
  const subjects = useEditor((state) => state.marks);
  const problems = useProblems();
  const [hoveredId, setHoveredId] = useState<Id>();
  const frame = useRef<HTMLDivElement>(null);
  const sight = useSight(
    useCamera(),
    useCallback(() => boundsOf(scene.getState().rects.values()), [scene]),
  );
  const detail = useViewportStore(({ transform }) => (view.detail ? "all" : detailAt(transform[2])));

  const inSight = useMemo(
    () => (sight ? [...rects].flatMap(([id, rect]) => (overlaps(rect, sight.window) ? id : [])) : []),
    [rects, sight],
  );
  const isOverview = inSight.length > MOST_NODES;
  const lighting = useMemo(() => lightingOf(picture, selection), [picture, selection]);
  const faulty = useMemo(
    () => new Set(problems.flatMap((problem) => (problem.severity === "error" ? itemIdOf(problem) : []))),
    [problems],
  );
  const marks = useMemo(() => {
    const { lineage } = cachedCompilation(editor.getState().design);
    return marksByBox(subjects, picture.boxes, (id) => {
      const model = lineage.model(id);
      return model && lineage.baseOf(model)?.id;
    });
  }, [editor, subjects, picture]);
  const manySelected = selection.ids.length > MOST_NODES / 4 ? selection.ids : undefined;
  const accents = useMemo(() => {
    const marked = [...marks].map(([id, own]) => [id, EFFECTS[boxEffect(own) ?? "change"].colour] as const);
    return new Map<Id, string>([...marked, ...(manySelected ?? []).map((id) => [id, "accent"] as const)]);
  }, [marks, manySelected]);

  const rendered = useRef(new Map<Id, BoxNode>());
  const nodes = useMemo(() => {
    const inUse = [...(hoveredId ? [hoveredId] : []), ...dragged.keys(), ...(manySelected ? [] : selection.ids)];
    const ids = new Set(
      isOverview
        ? [...inUse, ...lighting.boxes.keys()].slice(0, MOST_NODES)
        : [...inSight, ...inUse.slice(0, MOST_NODES)],
    );
    const next = [...ids].flatMap((id) => {
      const [box, rect] = [picture.boxes.get(id), dragged.get(id) ?? rects.get(id)];
      if (!box || !rect) return [];
      const light = lighting.boxes.get(id);
      const connects = !view.physical && (box.kind === "model" || box.kind === "hub");
      const memberId = light === "selected" || view.physical ? selection.memberId : undefined;
      return nodeOf(
        { box, light, memberId, marks: marks.get(id), hasError: faulty.has(id), connects },
        rect,
        rendered.current.get(id),
      );
    });
    rendered.current = new Map(next.map((node) => [node.id, node]));
    return next;
  }, [
    isOverview,
    inSight,
    hoveredId,
    dragged,
    manySelected,
    selection,
    lighting,
    picture,
    rects,
    marks,
    faulty,
    view.physical,
  ]);

  const draggedKey = isOverview ? [...dragged.keys()].slice(0, MOST_NODES).join(" ") : "";
  const drawnLines = useMemo(() => {
    if (!isOverview) return lines.filter(({ points }) => sight && crosses(points, sight.window));
    const moving = new Set(draggedKey.split(" "));
    return lines.filter(
      ({ link }) =>
        (!manySelected && lighting.linkIds.has(link.id)) || moving.has(link.from.boxId) || moving.has(link.to.boxId),
    );
  }, [isOverview, lines, sight, lighting, manySelected, draggedKey]);

  const drawnAreas = useMemo(
    () =>
      picture.areas.filter((area) => {
        const rect = areaRect(area, rects);
        return !isOverview && sight && rect && overlaps(rect, sight.window);
      }),
    [picture, rects, isOverview, sight],
  );

  const isRouting = useMemo(() => lines.some(({ routed }) => !routed), [lines]);
  const gestures = useGestures(setHoveredId);
  const onMoveStart = useCallback(() => frame.current?.setAttribute("data-moving", ""), []);
  const onMoveEnd = useCallback(() => frame.current?.removeAttribute("data-moving"), []);
  return (
    <div ref={frame} data-detail={detail} data-routing={isRouting ? "" : undefined} className="absolute inset-0">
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
        <ViewportPortal>
          {sight &&
            (isOverview ? (
              <Overview sight={sight} accents={accents} />
            ) : (
              detail === "all" && <Dots window={sight.window} />
            ))}
          <LineLayer lines={drawnLines} areas={drawnAreas} lit={lighting.linkIds} />
        </ViewportPortal>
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
      className="absolute -z-2 bg-[radial-gradient(var(--color-line-strong)_1px,transparent_1.2px)] bg-size-[24px_24px] opacity-70"
      style={{ left, top, width: width + 2 * step, height: height + 2 * step }}
    />
  );
}
