import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { isSame } from "../../design/same";
import { crosses, type Rect } from "../geometry";
import type { Link } from "../picture";
import { directRoute } from "./ports";
import { type Span, spansOf } from "./spans";

export interface Line extends Span {
  points: Position[];
  /** False while it is still a direct line that may cross boxes. */
  routed: boolean;
}

/** Lines, with the boxes that they were made for. */
export interface Wiring {
  rects: ReadonlyMap<Id, Rect>;
  lines: readonly Line[];
}

/** With no more links than this, any move routes them all again, so that one design always looks the same. */
const FEW_LINKS = 60;

/**
 * A line for each link. One that no change touches keeps its route from `previous`, and the others are direct.
 * A rectangle that has not changed must be the same object as before.
 */
export function linesOf(links: readonly Link[], rects: ReadonlyMap<Id, Rect>, previous?: Wiring): readonly Line[] {
  const changed: Rect[] = [];
  if (rects !== previous?.rects)
    for (const [id, rect] of rects) if (previous?.rects.get(id) !== rect) changed.push(rect);
  const startsOver = changed.length > (links.length <= FEW_LINKS ? 0 : FEW_LINKS);
  const earlier = new Map(startsOver ? [] : previous?.lines.map((line) => [line.link.id, line]));
  const lines = spansOf(links, rects).map((span): Line => {
    const old = earlier.get(span.link.id);
    if (!old || !isSameSpan(old, span) || changed.some((rect) => crosses(old.points, rect)))
      return { ...span, points: directRoute(span), routed: false };
    return isSame(old.link, span.link) ? old : { ...old, link: span.link };
  });
  const isAsBefore =
    lines.length === previous?.lines.length && lines.every((line, place) => line === previous.lines[place]);
  return isAsBefore ? previous.lines : lines;
}

/** `routes` are by the id of the link. */
export function withRoutes(lines: readonly Line[], routes: ReadonlyMap<string, Position[]>): Line[] {
  return lines.map((line) => {
    const points = routes.get(line.link.id);
    return points ? { ...line, points, routed: true } : line;
  });
}

function isSameSpan(one: Span, other: Span): boolean {
  return (
    one.from === other.from &&
    one.to === other.to &&
    one.fromOffset === other.fromOffset &&
    one.toOffset === other.toOffset
  );
}
