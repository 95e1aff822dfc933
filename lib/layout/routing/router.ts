import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { areaRect, titleRects } from "../areas";
import { crosses, distance, type Rect } from "../geometry";
import type { Area, Picture } from "../picture";
import { Grid } from "./grid";
import { joinsOf } from "./joins";
import { type Line, linesOf, type Wiring, withRoutes } from "./lines";
import { cramped, type Port, portsOf } from "./ports";
import { COST, type Effort, findRoute } from "./search";

/** All that routing has to know, as plain data that a worker can be sent. */
export interface RoutingJob {
  /** With the titles of areas, which lines go around too. */
  boxes: Rect[];
  areas: Rect[];
  routed: Way[];
  /** Taken from the end: families first, then the short lines, which have the fewest good ways, and quiet lines last. */
  waiting: Request[];
}

interface Way {
  points: Position[];
  bundle: number;
  /** Its bundle has one end, so it may join another line of it for the rest of the way. */
  converges: boolean;
}

/** Its points are those of the direct line. */
interface Request extends Way {
  linkId: string;
  starts: Port[];
  ends: Port[];
  effort: Effort;
}

/** The last bundle that the grid can hold. */
const BORDER = 0xffff;
const SHORT: Effort = { haste: 1, mostSteps: 20_000, mindsLines: true, sharedStep: 4 };
const LONG: Effort = { ...SHORT, haste: 1.6 };
/** A subclass goes well out of its way to join its siblings' line, so that a family has one trunk. */
const FAMILY: Effort = { ...SHORT, sharedStep: 1 };
const HURRY: Effort = { ...SHORT, haste: 3, mostSteps: 60_000, mindsLines: false };

/** Every line of a picture, routed at once. */
export function routedLines({ links, areas }: Picture, rects: ReadonlyMap<Id, Rect>): Line[] {
  const lines = linesOf(links, rects);
  return withRoutes(lines, new Router(routingJob({ rects, lines }, areas)).work(Infinity));
}

export function routingJob({ rects, lines }: Wiring, areas: readonly Area[]): RoutingJob {
  const bundles = new Map<string, number>();
  // Lines that end alike at the same point may share their way there, as may those that leave one hub or view.
  const wayOf = ({ link, toOffset, points }: Line): Way => {
    const isFromHub = link.kind !== "inheritance" && link.from.mark === "none";
    const key = isFromHub ? link.from.boxId : `${link.kind} ${link.quiet} ${link.to.boxId} ${toOffset}`;
    const bundle = bundles.get(key) ?? (bundles.size % (BORDER - 1)) + 1;
    bundles.set(key, bundle);
    return { points, bundle, converges: !isFromHub && link.from.boxId !== link.to.boxId };
  };
  const lengthOf = ({ from, to }: Line): number => distance(from, to);
  const effortOf = (line: Line): Effort =>
    line.link.kind === "inheritance" && lengthOf(line) < 3000 ? FAMILY : lengthOf(line) < 1200 ? SHORT : LONG;
  const order = (line: Line): number =>
    (line.link.kind === "inheritance" ? 0 : line.link.quiet ? 2e9 : 1e9) + lengthOf(line);
  return {
    boxes: [...rects.values(), ...titleRects(areas, rects)],
    areas: areas.flatMap((area) => areaRect(area, rects) ?? []),
    routed: lines.filter(({ routed, link }) => routed && !link.quiet).map(wayOf),
    waiting: lines
      .filter(({ routed }) => !routed)
      .sort((one, other) => order(other) - order(one))
      .map((line) => ({ linkId: line.link.id, effort: effortOf(line), ...wayOf(line), ...portsOf(line) })),
  };
}

/** Finds the waiting lines of a job their ways around the boxes, a few at a time. */
export class Router {
  private readonly grid = new Grid();
  /** By bundle, the lines that later ones may join. */
  private readonly trunks = new Map<number, Position[][]>();
  private waiting: Request[];
  /** The waiting lines that go before the others. */
  private urgent: Request[] = [];

  constructor({ boxes, areas, routed, waiting }: RoutingJob) {
    this.waiting = [...waiting];
    for (const rect of boxes) this.grid.addBox(rect);
    // A line along the border of an area would be lost in it.
    for (const rect of areas) this.grid.addLine(borderOf(rect), BORDER);
    for (const way of routed) this.lay(way);
  }

  get isDone(): boolean {
    return this.waiting.length === 0 && !this.hasUrgent;
  }

  get hasUrgent(): boolean {
    return this.urgent.length > 0;
  }

  /** Makes the lines that pass through `window` the urgent ones. */
  favour(window: Rect): void {
    const all = [...this.waiting, ...this.urgent];
    this.urgent = all.filter(({ points }) => crosses(points, window));
    this.waiting = all.filter(({ points }) => !crosses(points, window));
  }

  /** Routes lines for about this long, and gives their points by the id of the link. */
  work(milliseconds: number): Map<string, Position[]> {
    const routes = new Map<string, Position[]>();
    const deadline = performance.now() + milliseconds;
    do {
      const request = this.urgent.pop() ?? this.waiting.pop();
      if (!request) break;
      routes.set(request.linkId, this.route(request));
    } while (performance.now() < deadline);
    return routes;
  }

  private route({ starts, ends, bundle, converges, effort, points: direct }: Request): Position[] {
    const trunks = (converges && this.trunks.get(bundle)) || [];
    const goals = [...ends, ...joinsOf(trunks, starts, effort.sharedStep / COST.step)];
    const points =
      findRoute(this.grid, starts, goals, bundle, effort) ??
      findRoute(this.grid, starts, goals, bundle, HURRY) ??
      findRoute(this.grid, cramped(starts), cramped(ends), bundle, HURRY);
    this.lay({ points: points ?? direct, bundle, converges: converges && points !== undefined });
    return points ?? direct;
  }

  private lay({ points, bundle, converges }: Way): void {
    this.grid.addLine(points, bundle);
    if (converges) this.trunks.set(bundle, [...(this.trunks.get(bundle) ?? []), points]);
  }
}

function borderOf({ x, y, width, height }: Rect): Position[] {
  const [right, bottom] = [x + width, y + height];
  return [
    { x, y },
    { x: right, y },
    { x: right, y: bottom },
    { x, y: bottom },
    { x, y },
  ];
}
