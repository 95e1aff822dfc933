import type { Id } from "../design/id";
import { GRID, type Rect } from "./geometry";
import type { Box, Picture } from "./picture";

/** A polymorphic association's box, and how far below its owner's top the row that holds it is. */
export interface Hub {
  box: Box;
  offset: number;
}

/** Room for the stubs of both ends of the line between them. */
const FROM_OWNER = 4 * GRID;

/** By the id of the owner's box, from top to bottom. */
export function hubsByOwner({ boxes, links }: Picture): Map<Id, Hub[]> {
  const hubs = new Map<Id, Hub[]>();
  for (const { from, to } of links) {
    const box = boxes.get(to.boxId);
    if (box?.kind === "hub") hubs.set(from.boxId, [...(hubs.get(from.boxId) ?? []), { box, offset: from.offset }]);
  }
  for (const own of hubs.values()) own.sort((one, other) => one.offset - other.offset);
  return hubs;
}

/** Each hub stands beside its owner, level with its row where the hub above leaves room. */
export function hubRects(owner: Rect, hubs: readonly Hub[], isLeft: (hub: Box) => boolean): [Id, Rect][] {
  let lowest = -Infinity;
  return hubs.map(({ box, offset }) => {
    const { id, width, height } = box;
    const y = Math.max(owner.y + offset - height / 2, lowest);
    lowest = y + height + GRID;
    return [
      id,
      { x: isLeft(box) ? owner.x - FROM_OWNER - width : owner.x + owner.width + FROM_OWNER, y, width, height },
    ];
  });
}

/** Whether these hubs' targets stand to the left of `x`, on the whole. */
export function pointsLeft({ links }: Picture, hubIds: Id[], x: number, rects: ReadonlyMap<Id, Rect>): boolean {
  const targets = links.flatMap(({ from, to }) => (hubIds.includes(from.boxId) && rects.get(to.boxId)) || []);
  return targets.reduce((sum, target) => sum + target.x + target.width / 2 - x, 0) < 0;
}
