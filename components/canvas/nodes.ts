import { Position as Side } from "@xyflow/react";
import { shallow } from "zustand/shallow";
import type { Rect } from "@/lib/layout/geometry";
import type { BoxData, BoxNode } from "./box-node";

/**
 * A React Flow node, or `previous` if nothing about it changed. With its size and handle given,
 * React Flow shows it at once, without first rendering it to measure it.
 */
export function nodeOf(data: BoxData, { x, y, width, height }: Rect, previous: BoxNode | undefined): BoxNode {
  const hasSameData = previous !== undefined && shallow(previous.data, data);
  if (hasSameData && previous.position.x === x && previous.position.y === y) return previous;
  return {
    id: data.box.id,
    type: "box",
    data: hasSameData ? previous.data : data,
    position: { x, y },
    width,
    height,
    measured: { width, height },
    handles: [{ type: "source", position: Side.Right, x: width - 10, y: 6, width: 20, height: 20 }],
    // The editor keeps the selection, since it also holds boxes that are not rendered.
    selectable: false,
    zIndex: data.light === "selected" ? 1 : 0,
    ariaRole: "group",
    ariaLabel: data.box.title,
  };
}
