import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { areaRect, isFamily } from "../areas";
import { familyBlocks } from "../arrange/families";
import type { Rect } from "../geometry";
import { type Area, MOST_SUBCLASSES, type Picture, partOf } from "../picture";
import { freePlace } from "./free-space";

/** The large families of which `before` showed only the base. */
export function unfoldedFamilies(before: Picture, after: Picture): Area[] {
  return after.areas.filter(
    (area) =>
      isFamily(area) &&
      before.boxes.has(area.id) &&
      area.boxIds.filter((boxId) => !before.boxes.has(boxId)).length > MOST_SUBCLASSES,
  );
}

/** Positions for families that have just unfolded. Each goes whole to the nearest space that holds it, so that no other box has to move. */
export function placeUnfolded(
  picture: Picture,
  placed: ReadonlyMap<Id, Rect>,
  families: readonly Area[],
): Record<Id, Position> {
  const rects = new Map(placed);
  const positions: Record<Id, Position> = {};
  for (const family of families) {
    const part = partOf(picture, family.boxIds);
    const [block] = familyBlocks(part);
    const [base, baseOffset] = [rects.get(family.id), block?.boxes.get(family.id)];
    if (!block || !base || !baseOffset) continue;
    for (const id of family.boxIds) rects.delete(id);
    const taken = [...rects.values(), ...picture.areas.flatMap((area) => areaRect(area, rects) ?? [])];
    const corner = freePlace(block, { x: base.x - baseOffset.x, y: base.y - baseOffset.y }, taken);
    for (const { id, width, height } of part.boxes.values()) {
      const { x, y } = block.boxes.get(id) ?? baseOffset;
      positions[id] = { x: corner.x + x, y: corner.y + y };
      rects.set(id, { ...positions[id], width, height });
    }
  }
  return positions;
}
