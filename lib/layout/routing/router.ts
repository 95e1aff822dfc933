import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { isSame } from "../../design/merge";
import { crosses, type Rect } from "../geometry";
import { type Area, areaRect, type Picture } from "../picture";
import { Grid } from "./grid";
import { cramped, directRoute, portsOf, type Span } from "./ports";
import { findRoute } from "./search";

export interface Line extends Span {
  points: Position[];
  /** False while it is still a direct line that may cross boxes. */
  routed: boolean;
}

/** With no more links than this, any move routes them all again, so that one design always looks the same. */
const FEW_LINKS = 60;

/** The last bundle that the grid can hold. */
const BORDER = 0xffff;
const HURRY = { haste: 3, mostSteps: 60_000, mindsLines: false };

/** Keeps the lines of a picture clear of its boxes. It routes a little at a time, and again only what a change touches. */
export class Router {
  private byId = new Map<string, Line>();
  private rects: ReadonlyMap<Id, Rect> = new Map();
  private areas: Area[] = [];
  private waiting: Line[] = [];
  private grid: Grid | undefined;
  private readonly bundles = new Map<string, number>();

  get lines(): Line[] {
    return [...this.byId.values()];
  }

  get isDone(): boolean {
    return this.waiting.length === 0;
  }

  /** A rectangle that has not changed must be the same object as last time. */
  update({ links, areas }: Picture, rects: ReadonlyMap<Id, Rect>): void {
    const changed = [...rects].flatMap(([id, rect]) => (this.rects.get(id) === rect ? [] : rect));
    const startsOver = changed.length > (links.length <= FEW_LINKS ? 0 : FEW_LINKS);
    const ranks = new Map<string, number>();
    const lines = new Map<string, Line>();
    for (const link of links) {
      const [from, to] = [rects.get(link.from.boxId), rects.get(link.to.boxId)];
      if (!from || !to) continue;
      const pair = `${link.from.boxId} ${link.to.boxId} ${link.to.offset}`;
      const span = { link, from, to, rank: ranks.get(pair) ?? 0 };
      ranks.set(pair, span.rank + 1);
      const old = startsOver ? undefined : this.byId.get(link.id);
      const stands = old && isSameSpan(old, span) && !changed.some((rect) => crosses(old.points, rect));
      lines.set(
        link.id,
        stands
          ? isSame(old.link, link)
            ? old
            : { ...old, link }
          : { ...span, points: directRoute(span), routed: false },
      );
    }
    this.byId = lines;
    this.rects = rects;
    this.areas = areas;
    this.grid = undefined;
    // Taken from the end: families first, then the short lines, which have the fewest good ways.
    const order = (line: Line): number => (line.link.kind === "inheritance" ? 0 : 1e9) + lengthOf(line);
    this.waiting = this.lines.filter(({ routed }) => !routed).sort((one, other) => order(other) - order(one));
  }

  /** Routes waiting lines for about this long. */
  work(milliseconds: number): void {
    const deadline = performance.now() + milliseconds;
    for (let line = this.waiting.pop(); line; line = performance.now() < deadline ? this.waiting.pop() : undefined) {
      this.grid ??= this.freshGrid();
      const { starts, ends } = portsOf(line);
      const bundle = this.bundleOf(line);
      const haste = lengthOf(line) < 1200 ? 1 : 1.6;
      const points =
        findRoute(this.grid, starts, ends, bundle, { haste, mostSteps: 20_000, mindsLines: true }) ??
        findRoute(this.grid, starts, ends, bundle, HURRY) ??
        findRoute(this.grid, cramped(starts), cramped(ends), bundle, HURRY) ??
        line.points;
      this.grid.addLine(points, bundle);
      this.byId.set(line.link.id, { ...line, points, routed: true });
    }
    if (this.isDone) this.grid = undefined;
  }

  private freshGrid(): Grid {
    const grid = new Grid();
    for (const rect of this.rects.values()) grid.addBox(rect);
    // A line along the border of an area would be lost in it.
    for (const { x, y, width, height } of this.areas.flatMap((area) => areaRect(area, this.rects) ?? [])) {
      const [right, bottom] = [x + width, y + height];
      grid.addLine(
        [
          { x, y },
          { x: right, y },
          { x: right, y: bottom },
          { x, y: bottom },
          { x, y },
        ],
        BORDER,
      );
    }
    for (const line of this.byId.values()) if (line.routed) grid.addLine(line.points, this.bundleOf(line));
    return grid;
  }

  /** Lines that end alike at the same point may share their way there, as may those that leave one hub. */
  private bundleOf({ link, rank }: Span): number {
    const isFromHub = link.kind === "polymorphic" && link.from.mark === "none";
    const key = isFromHub ? link.from.boxId : `${link.kind} ${link.to.boxId} ${link.to.offset} ${rank}`;
    const bundle = this.bundles.get(key) ?? (this.bundles.size % (BORDER - 1)) + 1;
    this.bundles.set(key, bundle);
    return bundle;
  }
}

function isSameSpan(one: Span, other: Span): boolean {
  return (
    one.from === other.from &&
    one.to === other.to &&
    one.rank === other.rank &&
    one.link.from.offset === other.link.from.offset &&
    one.link.to.offset === other.link.to.offset
  );
}

function lengthOf({ from, to }: Span): number {
  return Math.abs(from.x - to.x) + Math.abs(from.y - to.y);
}
