import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { areaAround, isFamily } from "../areas";
import { boundsOf, centreOf, type Rect, type Size, snap } from "../geometry";
import { type Area, type Picture, positionsOf, rectsOf } from "../picture";
import { boxPieces, familyPieceId, type Mover, nested, type Piece, shifted } from "./pieces";
import { type Pushing, pushedApart } from "./push";

/**
 * Where the boxes are drawn: at their positions, but with each hub beside its owner, no box on another, and no
 * stranger in an area. What is in the way moves right or down, or with `fixedIds` away from those boxes.
 */
export function settled(picture: Picture, positions: Record<Id, Position>, fixedIds?: ReadonlySet<Id>): Map<Id, Rect> {
  const way: Pushing["way"] = fixedIds ? ({ boxes }) => boxes.some(([id]) => fixedIds.has(id)) : "onward";
  const given = rectsOf(picture, positions);
  const pieces = nested(boxPieces(picture, given), picture.areas, (level, area) =>
    pushedApart(level, { way, leastGap: leastGapIn(area) }),
  );
  // The order of the boxes is kept, since it is the one in which they are rendered.
  return new Map([...given, ...pieces.flatMap(({ boxes }) => boxes)]);
}

/** It lets a line pass, and in a family it leaves room for the arrow to the parent. */
function leastGapIn(area: Area | undefined): Size {
  return { width: 36, height: area && isFamily(area) ? 48 : 20 };
}

const WIDEST_GAP: Size = { width: 84, height: 48 };
const WIDEST_IN_FAMILY: Size = { width: 48, height: 60 };

/**
 * Carries positions that were made for `former` over to another picture of the same diagram: one in another detail,
 * or with other groups closed. Each box keeps its neighbours, and the gaps stay as wide, so smaller boxes make a smaller picture.
 */
export function refitted(former: Picture, positions: Record<Id, Position>, picture: Picture): Record<Id, Position> {
  const formerRects = new Map<string, Rect>();
  const formerBoxes = new Map<Id, Rect>();
  const note: Mover = (pieces) => {
    for (const { id, rect } of pieces) formerRects.set(id, rect);
    return pieces;
  };
  for (const [groupId, part] of [...former.closed, [undefined, former] as const]) {
    const rects = settled(part, positions);
    for (const [id, rect] of rects) formerBoxes.set(id, rect);
    const pieces = nested(boxPieces(part, rects), part.areas, note);
    // The group's own box comes later, and takes this one's place if it has a position.
    if (groupId !== undefined && pieces.length > 0)
      formerRects.set(groupId, areaAround(boundsOf(pieces.map(({ rect }) => rect)), { colour: "grey" }));
  }

  const move: Mover = (pieces, area) => {
    // A table stands where the whole family of its models did.
    const formerRect = ({ id, rect }: Piece): Rect =>
      (!(area && isFamily(area)) && formerRects.get(familyPieceId(id))) || formerRects.get(id) || rect;
    return resized(pieces, formerRect, area);
  };
  const centred = (part: Picture): Piece[] => {
    const rects = new Map<Id, Rect>();
    for (const { id, width, height } of part.boxes.values()) {
      const was = formerBoxes.get(id) ?? formerRects.get(id);
      if (was) rects.set(id, { x: snap(centreOf(was).x - width / 2), y: was.y, width, height });
    }
    return boxPieces(part, rects);
  };
  const parts = [...picture.closed.values(), picture];
  return positionsOf(parts.flatMap((part) => nested(centred(part), part.areas, move)).flatMap(({ boxes }) => boxes));
}

/** Draws the pieces together by as much as they have shrunk, and pushes them apart where they then overlap. */
function resized(pieces: Piece[], formerRect: (piece: Piece) => Rect, area?: Area): Piece[] {
  const widestGap = area && isFamily(area) ? WIDEST_IN_FAMILY : WIDEST_GAP;
  const scaleOf = (size: keyof Size): number => {
    const sum = (rects: Rect[]): number => rects.reduce((total, rect) => total + rect[size] + widestGap[size], 0);
    // The gaps beside a tall box close further than the mean says.
    return Math.min(1, sum(pieces.map(({ rect }) => rect)) / sum(pieces.map(formerRect))) ** 2;
  };
  if (pieces.length === 0) return pieces;
  const [across, down] = [scaleOf("width"), scaleOf("height")];
  const middle = centreOf(boundsOf(pieces.map(formerRect)));
  const drawnIn = pieces.map((piece) => {
    const [was, is] = [centreOf(formerRect(piece)), centreOf(piece.rect)];
    const [x, y] = [middle.x + (was.x - middle.x) * across, middle.y + (was.y - middle.y) * down];
    return shifted(piece, snap(x - is.x), snap(y - is.y));
  });
  return pushedApart(drawnIn, { formerRect, widestGap, leastGap: leastGapIn(area), way: "outward" });
}

/** Positions at which the members of an area stand close together, in their order and around the middle of them all. */
export function drawnTogether(picture: Picture, rects: ReadonlyMap<Id, Rect>, area: Area): Record<Id, Position> {
  const members = new Map([...rects].filter(([id]) => area.boxIds.includes(id)));
  const pieces = nested(boxPieces(picture, members), picture.areas.filter(isFamily), (level) => level);
  const formerRects = new Map(pieces.map(({ id, rect }) => [id, rect]));
  const middle = centreOf(boundsOf(members.values()));
  const heap = pieces.map((piece) =>
    shifted(piece, snap(middle.x - centreOf(piece.rect).x), snap(middle.y - centreOf(piece.rect).y)),
  );
  const formerRect = ({ id, rect }: Piece): Rect => formerRects.get(id) ?? rect;
  return positionsOf(
    pushedApart(heap, { formerRect, widestGap: WIDEST_GAP, leastGap: leastGapIn(area), way: "outward" }).flatMap(
      ({ boxes }) => boxes,
    ),
  );
}
