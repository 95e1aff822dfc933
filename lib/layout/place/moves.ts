import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { areaRect, isFamily } from "../areas";
import { boundsOf, centreOf, contains, grown, overlaps, type Rect } from "../geometry";
import { hubsByOwner } from "../hubs";
import { type Area, type Picture, type Placement, positionsOf, rectsOf } from "../picture";
import { drawnTogether, settled } from "./settle";

/** A member that is dropped further than this from the rest of its group leaves it. */
const REACH = 240;

/** What moves with these boxes and groups: a group's members, and a box's hubs. */
export function movingWith(ids: readonly Id[], picture: Picture): Id[] {
  const groups = picture.areas.filter((area) => !isFamily(area) && ids.includes(area.id));
  const hubs = hubsByOwner(picture);
  const hubIds = ids.flatMap((id) => hubs.get(id) ?? []).map(({ box }) => box.id);
  return [...new Set([...ids, ...groups.flatMap(({ boxIds }) => boxIds), ...hubIds])];
}

/** The change of group that a drop means: into the one that it lands on, or out of one that it lands far from. */
export function regroupingOf(
  { picture, rects }: Placement,
  dropped: ReadonlyMap<Id, Rect>,
): { ids: Id[]; groupId: Id | undefined } | undefined {
  const kindOf = (id: Id): string => picture.boxes.get(id)?.kind ?? "";
  const ids = [...dropped.keys()].filter((id) => ["model", "enum", "view"].includes(kindOf(id)));
  const isSplit = ({ boxIds }: Area): boolean =>
    boxIds.some((id) => ids.includes(id)) && boxIds.some((id) => !dropped.has(id));
  const groups = picture.areas.filter((area) => !isFamily(area));
  const homes = groups.filter(({ boxIds }) => boxIds.some((id) => ids.includes(id)));
  // A family changes its group only as a whole, and a whole group that moves stays as it is.
  if (ids.length === 0 || picture.areas.filter(isFamily).some(isSplit) || !homes.every(isSplit)) return undefined;
  const resting = new Map([...rects].filter(([id]) => !dropped.has(id)));
  const bounds = boundsOf(ids.flatMap((id) => dropped.get(id) ?? []));
  const groundOf = (id: Id): Rect | undefined => {
    const area = groups.find((group) => group.id === id);
    return area ? areaRect(area, resting) : resting.get(id);
  };
  const groupId = [...groups.map(({ id }) => id), ...picture.closed.keys()].find((id) => {
    const ground = groundOf(id);
    return ground && contains(ground, centreOf(bounds));
  });
  if (groupId !== undefined) return homes.some(({ id }) => id === groupId) ? undefined : { ids, groupId };
  const isNear = ({ id }: Area): boolean => overlaps(grown(groundOf(id) ?? bounds, REACH), bounds);
  return homes.length === 0 || homes.some(isNear) ? undefined : { ids, groupId: undefined };
}

/** The new positions of dropped boxes, and of those that have to make room for them. */
export function afterDrop({ picture, rects }: Placement, dropped: ReadonlyMap<Id, Rect>): Record<Id, Position> {
  const landed = settled(picture, positionsOf([...rects, ...dropped]), new Set(dropped.keys()));
  return positionsOf([...landed].filter(([id, { x, y }]) => x !== rects.get(id)?.x || y !== rects.get(id)?.y));
}

/** Where an edit has put boxes that stand apart into one area, positions that bring them together and the others out of its way. */
export function afterJoining(before: Placement, picture: Picture): Record<Id, Position> {
  const rects = rectsOf(picture, positionsOf(before.rects));
  const moved: Record<Id, Position> = {};
  for (const area of picture.areas) {
    const former = new Set(before.picture.areas.find(({ id }) => id === area.id)?.boxIds);
    const known = area.boxIds.filter((id) => rects.has(id));
    const ground = known.length > 1 && known.some((id) => !former.has(id)) && areaRect(area, rects);
    if (ground && [...rects].some(([id, rect]) => !area.boxIds.includes(id) && overlaps(rect, ground)))
      Object.assign(moved, drawnTogether(picture, rects, area));
  }
  return Object.keys(moved).length === 0 ? moved : afterDrop({ picture, rects }, rectsOf(picture, moved));
}
