import type { Position } from "../../design/design";
import { GRID, type Rect, snap } from "../geometry";
import { isManyToMany, type LinkEnd } from "../picture";
import type { Span } from "./spans";

/** Right, down, left, up. */
export type Heading = 0 | 1 | 2 | 3;
export const DX = [1, 0, -1, 0] as const;
export const DY = [0, 1, 0, -1] as const;

/** Where a line may leave a box. It runs straight from `edge` to `stub`, which leaves room for its mark. */
export interface Port {
  edge: Position;
  stub: Position;
  /** Away from the box. */
  heading: Heading;
}

export const STUB = 2 * GRID;

export function portsOf({ link, from, to, fromOffset, toOffset }: Span): { starts: Port[]; ends: Port[] } {
  if (link.kind === "inheritance") {
    const [start, end] = [upright(from, 3), upright(to, 1)];
    // Siblings just below their parent all turn at one height.
    const isNear = start.stub.y > end.stub.y && start.stub.y - end.stub.y <= STUB;
    return { starts: [isNear ? { ...start, stub: { x: start.stub.x, y: end.stub.y } } : start], ends: [end] };
  }
  const [starts, ends] = [level(from, fromOffset), level(to, toOffset)];
  if (link.from.boxId === link.to.boxId) {
    // A loop stays on one side: the left for a many-to-many, whose ends no row holds.
    const side = isManyToMany(link) ? 1 : 0;
    const isFlat = starts[0]?.edge.y === ends[0]?.edge.y;
    const apart = isFlat ? level(to, starts[0]?.edge.y === to.y + GRID ? 3 * GRID : GRID) : ends;
    return { starts: starts.slice(side, side + 1), ends: apart.slice(side, side + 1) };
  }
  // An end that no row holds, that of a hub or of a many-to-many, may also leave by the top or the bottom.
  const uprights = ({ mark }: LinkEnd, rect: Rect, offset: number): Port[] => {
    if ((mark !== "none" || link.kind === "uses") && !isManyToMany(link)) return [];
    // The middle of a model's top and bottom belongs to inheritance.
    const along = mark === "none" ? rect.width / 2 : Math.min(3 * GRID + offset, rect.width / 2 - GRID);
    return [upright(rect, 1, along), upright(rect, 3, along)];
  };
  return {
    starts: [...starts, ...uprights(link.from, from, fromOffset)],
    ends: [...ends, ...uprights(link.to, to, toOffset)],
  };
}

/** The same ports with the shortest stubs, for boxes that stand too close for the usual ones. */
export function cramped(ports: Port[]): Port[] {
  return ports.map((port) => {
    const { edge, heading } = port;
    return { ...port, stub: { x: edge.x + DX[heading] * GRID, y: snap(edge.y) + DY[heading] * GRID } };
  });
}

/** A line of three pieces that minds no box: for the time of a drag, and until the real route is found. */
export function directRoute(span: Span): Position[] {
  const { starts, ends } = portsOf(span);
  const pairs = starts
    .slice(0, 2)
    .flatMap((start) => ends.slice(0, 2).map((end) => ({ start, end, length: Math.abs(start.stub.x - end.stub.x) })));
  const { start, end } = pairs.reduce((best, pair) => (pair.length < best.length ? pair : best));
  const [a, b] = [start.stub, end.stub];
  if (span.link.kind === "inheritance") return straightened([start.edge, a, { x: a.x, y: b.y }, b, end.edge]);
  const x =
    start.heading !== end.heading ? snap((a.x + b.x) / 2) : (start.heading === 0 ? Math.max : Math.min)(a.x, b.x);
  return straightened([start.edge, { x, y: a.y }, { x, y: b.y }, end.edge]);
}

/** Without the points at which the line does not turn. */
export function straightened(points: Position[]): Position[] {
  const kept: Position[] = [];
  for (const point of points) {
    const [before, last] = [kept.at(-2), kept.at(-1)];
    if (last && last.x === point.x && last.y === point.y) continue;
    if (before && last && ((before.x === last.x && last.x === point.x) || (before.y === last.y && last.y === point.y)))
      kept.pop();
    kept.push(point);
  }
  return kept;
}

function level({ x, y, width, height }: Rect, offset: number): Port[] {
  const row = y + Math.min(offset, Math.floor((height - 4) / GRID) * GRID);
  return [
    { edge: { x: x + width, y: row }, stub: { x: x + width + STUB, y: row }, heading: 0 },
    { edge: { x, y: row }, stub: { x: x - STUB, y: row }, heading: 2 },
  ];
}

function upright({ x, y, width, height }: Rect, heading: 1 | 3, along = width / 2): Port {
  const edge = { x: x + along, y: heading === 1 ? y + height : y };
  return { edge, stub: { x: edge.x, y: snap(edge.y) + DY[heading] * (heading === 1 ? STUB + GRID : STUB) }, heading };
}
