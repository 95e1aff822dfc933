import { Position as Side } from "@xyflow/react";
import { useMemo, useRef } from "react";
import { shallow } from "zustand/shallow";
import { useEditor } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import type { Mark } from "@/components/editor/store";
import { useScene } from "@/components/scene/scene-context";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import type { Rect } from "@/lib/layout/geometry";
import type { Highlights } from "../appearance/highlights";
import type { BoxData, BoxNode } from "./box-data";

/** A React Flow node for each box in `farBoxes`. One about which nothing changed is the same object as last time. */
export function useNodes(
  farBoxes: ReadonlyMap<Id, boolean>,
  highlights: Highlights,
  marks: ReadonlyMap<Id, Mark[]>,
): BoxNode[] {
  const { picture, rects, dragged, view } = useScene((state) => state);
  const selectedMemberId = useEditor(({ selection }) => selection.memberId);
  const onlyId = useEditor(({ selection: { ids } }) => (ids.length === 1 ? ids[0] : undefined));
  const problems = useProblems();
  const faulty = useMemo(
    () => new Set(problems.flatMap((problem) => (problem.severity === "error" ? itemIdOf(problem) : []))),
    [problems],
  );
  const rendered = useRef(new Map<Id, BoxNode>());
  return useMemo(() => {
    const nodes = [...farBoxes].flatMap(([id, isFar]) => {
      const [box, rect] = [picture.boxes.get(id), dragged.get(id) ?? rects.get(id)];
      if (!box || !rect) return [];
      const light = highlights.boxes.get(id);
      const data: BoxData = {
        box,
        isFar,
        light,
        memberId: light === "selected" || view.physical ? selectedMemberId : undefined,
        marks: marks.get(id),
        hasError: faulty.has(id) || [...(picture.closed.get(id)?.boxes.keys() ?? [])].some((each) => faulty.has(each)),
        takesFields: id === onlyId && !view.physical && (box.kind === "model" || box.kind === "enum"),
        connects: !view.physical && !box.ghost && (box.kind === "model" || box.kind === "hub"),
      };
      return nodeOf(data, rect, rendered.current.get(id));
    });
    rendered.current = new Map(nodes.map((node) => [node.id, node]));
    return nodes;
  }, [farBoxes, onlyId, picture, rects, dragged, view.physical, highlights, selectedMemberId, marks, faulty]);
}

/** With its size and handle given, React Flow shows it at once, without first rendering it to measure it. */
function nodeOf(data: BoxData, { x, y, width, height }: Rect, previous: BoxNode | undefined): BoxNode {
  const hasSameData = previous !== undefined && shallow(previous.data, data);
  if (hasSameData && previous.position.x === x && previous.position.y === y) return previous;
  const { id, title, ghost } = data.box;
  return {
    id,
    type: "box",
    data: hasSameData ? previous.data : data,
    position: { x, y },
    width,
    height,
    measured: { width, height },
    handles: [{ type: "source", position: Side.Right, x: width - 10, y: -10, width: 20, height: 20 }],
    // The editor keeps the selection, since it also holds boxes that are not rendered.
    selectable: false,
    draggable: ghost === undefined,
    zIndex: data.light === "selected" ? 1 : 0,
    ariaRole: "group",
    ariaLabel: title,
  };
}
