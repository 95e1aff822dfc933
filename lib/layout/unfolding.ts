import type { Position } from "../design/design";
import type { Id } from "../design/id";
import { familyBlocks } from "./families";
import { freePlace } from "./free-space";
import { overlaps, type Rect } from "./geometry";
import { type Area, areaRect, MOST_SUBCLASSES, type Picture } from "./picture";

/** The large families of which `before` showed only the base. */
export function unfoldedFamilies(before: Picture, after: Picture): Area[] {
  return after.areas.filter(
    ({ id, colour, boxIds }) =>
      colour === "family" &&
      before.boxes.has(id) &&
      boxIds.filter((boxId) => !before.boxes.has(boxId)).length > MOST_SUBCLASSES,
  );
}

/**
 * New positions for those of the families that lack some, or whose old ground others have taken since.
 * Each goes whole to the nearest space that holds it, so that no other box has to move.
 */
export function placeUnfolded(
  picture: Picture,
  placed: ReadonlyMap<Id, Rect>,
  families: readonly Area[],
): Record<Id, Position> | undefined {
  const unsettled = families.filter((family) => !standsClear(family, placed));
  const rects = new Map(placed);
  const positions: Record<Id, Position> = {};
  for (const family of unsettled) {
    const boxes = new Map([...picture.boxes].filter(([id]) => family.boxIds.includes(id)));
    const links = picture.links.filter(({ from, to }) => boxes.has(from.boxId) && boxes.has(to.boxId));
    const [block] = familyBlocks({ boxes, links, areas: [family] });
    const [base, baseOffset] = [rects.get(family.id), block?.boxes.get(family.id)];
    if (!block || !base || !baseOffset) continue;
    for (const id of family.boxIds) rects.delete(id);
    const taken = [...rects.values(), ...picture.areas.flatMap((area) => areaRect(area, rects) ?? [])];
    const corner = freePlace(block, { x: base.x - baseOffset.x, y: base.y - baseOffset.y }, taken);
    for (const { id, width, height } of boxes.values()) {
      const { x, y } = block.boxes.get(id) ?? baseOffset;
      positions[id] = { x: corner.x + x, y: corner.y + y };
      rects.set(id, { ...positions[id], width, height });
    }
  }
  return Object.keys(positions).length > 0 ? positions : undefined;
}

function standsClear(family: Area, rects: ReadonlyMap<Id, Rect>): boolean {
  const ground = areaRect(family, rects);
  return (
    ground !== undefined &&
    family.boxIds.every((id) => rects.has(id)) &&
    [...rects].every(([id, rect]) => !overlaps(rect, ground) || family.boxIds.includes(id))
  );
}
