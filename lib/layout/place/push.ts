import { GRID, type Rect, type Size, snap } from "../geometry";
import { type Piece, shifted } from "./pieces";

export interface Pushing {
  leastGap: Size;
  /** Where a piece stood when it was clear of the others, which says who is left of or above whom. Left out, where it is now. */
  formerRect?(piece: Piece): Rect;
  /** Pieces keep the gaps that they had, up to this. */
  widestGap?: Size;
  /** `onward` pushes right and down, and `outward` every way. The pieces that pass a test stay, and push the others every way. */
  way: "onward" | "outward" | ((piece: Piece) => boolean);
}

interface Slot {
  piece: Piece;
  was: Rect;
  rect: Rect;
}

const AXES = { x: "width", y: "height" } as const;
type Axis = keyof typeof AXES;

/** Moves pieces until none overlaps another, first sideways and then up or down. None passes another. */
export function pushedApart(pieces: Piece[], pushing: Pushing): Piece[] {
  if (!pushing.formerRect && !anyTouch(pieces, pushing.leastGap)) return pieces;
  const depthOf = (one: Rect, other: Rect, axis: Axis): number => overlapOf(one, other, axis, pushing.leastGap);
  const slots = pieces.map((piece) => ({
    piece,
    was: pushing.formerRect?.(piece) ?? piece.rect,
    rect: { ...piece.rect },
  }));
  // A box that has grown into the one below pushes it down, though the way aside may be shorter.
  const bias = pushing.way === "onward" ? 3 : 1;
  pushAlong("x", slots, pushing, ({ was: one }, { was: other }) => {
    const down = depthOf(one, other, "y");
    return down > 0 && bias * depthOf(one, other, "x") < down;
  });
  pushAlong("y", slots, pushing, (one, other) => depthOf(one.rect, other.rect, "x") > 0);
  return slots.map(({ piece, rect }) => shifted(piece, rect.x - piece.rect.x, rect.y - piece.rect.y));
}

/** Most pictures need no pushing, and this finds that out without comparing every pair. */
function anyTouch(pieces: Piece[], gap: Size): boolean {
  const rects = pieces.map(({ rect }) => rect).sort((one, other) => one.x - other.x);
  return rects.some((one, place) => {
    for (let next = place + 1; next < rects.length && overlapOf(one, rects[next] as Rect, "x", gap) > 0; next += 1)
      if (overlapOf(one, rects[next] as Rect, "y", gap) > 0) return true;
    return false;
  });
}

/** How far one would have to move along the axis to be clear of the other. */
function overlapOf(one: Rect, other: Rect, axis: Axis, gap: Size): number {
  return axis === "x"
    ? Math.min(one.x + one.width - other.x, other.x + other.width - one.x) + gap.width
    : Math.min(one.y + one.height - other.y, other.y + other.height - one.y) + gap.height;
}

function pushAlong(axis: Axis, given: Slot[], pushing: Pushing, isInLine: (one: Slot, other: Slot) => boolean): void {
  const { way, leastGap, widestGap = leastGap } = pushing;
  const size = AXES[axis];
  const orderOf = ({ was }: Slot): number => was[axis] + (way === "onward" ? 0 : was[size] / 2);
  const slots = given.toSorted((one, other) => orderOf(one) - orderOf(other));
  /** For each slot, the earlier ones in line with it, and how far before it each has to start. */
  const leads = slots.map((slot, place) => {
    const found: [number, number][] = [];
    for (let earlier = 0; earlier < place; earlier += 1) {
      const other = slots[earlier] as Slot;
      if (!isInLine(other, slot)) continue;
      const gap = Math.min(widestGap[size], slot.was[axis] - other.was[axis] - other.was[size]);
      found.push([earlier, Math.ceil((other.rect[size] + Math.max(leastGap[size], gap)) / GRID) * GRID]);
    }
    return found;
  });
  const onward = (from: number[]): number[] => {
    const starts = [...from];
    for (const [place, found] of leads.entries())
      for (const [earlier, lead] of found) starts[place] = Math.max(starts[place] ?? 0, (starts[earlier] ?? 0) + lead);
    return starts;
  };
  const backward = (from: number[]): number[] => {
    const starts = [...from];
    for (const [place, found] of [...leads.entries()].reverse())
      for (const [earlier, lead] of found)
        starts[earlier] = Math.min(starts[earlier] ?? 0, (starts[place] ?? 0) - lead);
    return starts;
  };
  let wanted = slots.map(({ rect }) => rect[axis]);
  if (way === "outward") {
    const latest = onward(wanted);
    wanted = backward(wanted).map((earliest, place) => snap((earliest + (latest[place] ?? 0)) / 2));
  } else if (way !== "onward") {
    const limits = backward(slots.map(({ piece, rect }) => (way(piece) ? rect[axis] : Infinity)));
    wanted = wanted.map((start, place) => Math.min(start, limits[place] ?? start));
  }
  for (const [place, start] of onward(wanted).entries()) (slots[place] as Slot).rect[axis] = start;
}
