import type { Id } from "../design/id";
import { boundsOf, type Rect } from "./geometry";
import type { Area, Picture } from "./picture";
import { boldWidth } from "./text";

/** The room around an area's boxes, and in the room on top the place of its title. */
const FRAMES = {
  family: { side: 24, top: 36, title: { height: 22, fontSize: 12, extra: 24 } },
  group: { side: 36, top: 72, title: { height: 46, fontSize: 26, extra: 68 } },
};

export function isFamily({ colour }: Pick<Area, "colour">): boolean {
  return colour === "family";
}

export function areaAround(rect: Rect, area: Pick<Area, "colour">): Rect {
  const { side, top } = FRAMES[isFamily(area) ? "family" : "group"];
  return { x: rect.x - side, y: rect.y - top, width: rect.width + 2 * side, height: rect.height + top + side };
}

export function areaRect(area: Area, rects: ReadonlyMap<Id, Rect>): Rect | undefined {
  const inside = area.boxIds.flatMap((id) => rects.get(id) ?? []);
  return inside.length > 0 ? areaAround(boundsOf(inside), area) : undefined;
}

/** The corner of an area that lines and labels leave to its title, and the largest font that the title may have there. */
export function titleOf(area: Area, { x, y, width }: Rect): { rect: Rect; fontSize: number } {
  const { height, fontSize, extra } = FRAMES[isFamily(area) ? "family" : "group"].title;
  return { rect: { x, y, width: Math.min(width, (boldWidth(area.label) * fontSize) / 13 + extra), height }, fontSize };
}

export function titleRects(areas: readonly Area[], rects: ReadonlyMap<Id, Rect>): Rect[] {
  return areas.flatMap((area) => {
    const ground = areaRect(area, rects);
    return ground ? titleOf(area, ground).rect : [];
  });
}

/** Around all boxes and areas. */
export function pictureBounds({ areas }: Picture, rects: ReadonlyMap<Id, Rect>): Rect {
  return boundsOf([...rects.values(), ...areas.flatMap((area) => areaRect(area, rects) ?? [])]);
}

/** The closed group that holds a box. */
export function closedGroupOf({ closed }: Picture, id: Id): Id | undefined {
  for (const [groupId, { boxes }] of closed) if (boxes.has(id)) return groupId;
  return undefined;
}
