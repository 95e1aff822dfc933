import type { Id } from "../../design/id";
import { areaAround, isFamily } from "../areas";
import { boundsOf, centreOf, type Rect } from "../geometry";
import { hubRects, hubsByOwner, pointsLeft } from "../hubs";
import type { Area, Picture } from "../picture";

/** What moves as one: a box with its hubs, a family, or a group. */
export interface Piece {
  /** That of its box or its group. A family's differs from that of its base. */
  id: string;
  rect: Rect;
  boxes: [Id, Rect][];
}

/** Moves pieces that stand side by side, within `area` or at the top. */
export type Mover = (pieces: Piece[], area?: Area) => Piece[];

export function familyPieceId(baseId: Id): string {
  return `family ${baseId}`;
}

export function shifted(piece: Piece, across: number, down: number): Piece {
  if (across === 0 && down === 0) return piece;
  const shift = (rect: Rect): Rect => ({ ...rect, x: rect.x + across, y: rect.y + down });
  return { id: piece.id, rect: shift(piece.rect), boxes: piece.boxes.map(([id, rect]) => [id, shift(rect)]) };
}

/** A piece for each box that has a place. A hub's own position says only on which side of its owner it stands. */
export function boxPieces(picture: Picture, rects: ReadonlyMap<Id, Rect>): Piece[] {
  const hubs = hubsByOwner(picture);
  const pieces: Piece[] = [];
  for (const [id, rect] of rects) {
    if (picture.boxes.get(id)?.kind === "hub") continue;
    const middle = centreOf(rect).x;
    const beside = hubRects(rect, hubs.get(id) ?? [], (hub) => {
      const given = rects.get(hub.id);
      return given ? centreOf(given).x < middle : pointsLeft(picture, [hub.id], middle, rects);
    });
    const whole = beside.length === 0 ? rect : boundsOf([rect, ...beside.map(([, hub]) => hub)]);
    pieces.push({ id, rect: whole, boxes: [[id, rect], ...beside] });
  }
  return pieces;
}

/** Joins pieces into families and those into groups, and lets `move` move them at each level. */
export function nested(given: Piece[], areas: readonly Area[], move: Mover): Piece[] {
  const pieces = new Map(given.map((piece) => [piece.id, piece]));
  for (const area of [...areas.filter(isFamily), ...areas.filter((each) => !isFamily(each))]) {
    const members = area.boxIds.flatMap((id) => pieces.get(id) ?? pieces.get(familyPieceId(id)) ?? []);
    for (const { id } of members) pieces.delete(id);
    const id = isFamily(area) ? familyPieceId(area.id) : area.id;
    const moved = move(members, area);
    const rect = areaAround(boundsOf(moved.map((piece) => piece.rect)), area);
    if (moved.length > 0) pieces.set(id, { id, rect, boxes: moved.flatMap(({ boxes }) => boxes) });
  }
  return move([...pieces.values()]);
}
