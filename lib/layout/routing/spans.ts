import type { Id } from "../../design/id";
import { GRID, type Rect } from "../geometry";
import { HEADER_HEIGHT, isManyToMany, type Link, type LinkEnd } from "../picture";

/** A link between two boxes that have their places. */
export interface Span {
  link: Link;
  from: Rect;
  to: Rect;
  /** How far below the top of each box the line meets it: at the link's own offset, unless another line has that. */
  fromOffset: number;
  toOffset: number;
}

/** Lines with the same mark may end at one point, unless they come from the same box. Any others stay apart. */
export function spansOf(links: readonly Link[], rects: ReadonlyMap<Id, Rect>): Span[] {
  const ends = new Map<Rect, End[]>();
  const claim = (rect: Rect, end: End, step: number): number => {
    const taken = ends.get(rect) ?? [];
    const isFree = (offset: number): boolean => taken.every((other) => other.offset !== offset || mayJoin(end, other));
    const offset = freeOffset(end.offset, step, rect.height, isFree);
    taken.push({ ...end, offset });
    ends.set(rect, taken);
    return offset;
  };
  const spans: Span[] = [];
  // A quiet line is seldom seen, and so takes no place from another.
  for (const link of [...links.filter(({ quiet }) => !quiet), ...links.filter(({ quiet }) => quiet)]) {
    const [from, to] = [rects.get(link.from.boxId), rects.get(link.to.boxId)];
    if (!from || !to) continue;
    const span = { link, from, to, fromOffset: link.from.offset, toOffset: link.to.offset };
    spans.push(span);
    if (link.kind === "inheritance") continue;
    // Crow's feet are as tall as a step of the grid, and would touch.
    const step = isManyToMany(link) ? 2 * GRID : GRID;
    const endOf = ({ offset, mark }: LinkEnd, farBox: Rect): End => ({ offset, mark, kind: link.kind, farBox });
    if (link.to.mark !== "none") span.toOffset = claim(to, endOf(link.to, from), step);
    if (link.from.mark !== "none" && (link.from.offset < HEADER_HEIGHT || from === to || link.kind === "bundle"))
      span.fromOffset = claim(from, endOf(link.from, to), step);
  }
  return spans;
}

interface End extends Pick<LinkEnd, "offset" | "mark">, Pick<Link, "kind"> {
  farBox: Rect;
}

function mayJoin(one: End, other: End): boolean {
  return (
    one.mark !== "many" &&
    one.mark !== "dot" &&
    one.mark === other.mark &&
    one.kind === other.kind &&
    one.farBox !== other.farBox
  );
}

/** Upwards first: above a key is the header, where a line cannot be taken to mean another row. */
function freeOffset(wanted: number, step: number, height: number, isFree: (offset: number) => boolean): number {
  for (let offset = wanted; offset >= GRID; offset -= step) if (isFree(offset)) return offset;
  for (let offset = wanted + step; offset <= height - GRID; offset += step) if (isFree(offset)) return offset;
  return wanted;
}
