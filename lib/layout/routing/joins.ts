import type { Position } from "../../design/design";
import { distance, GRID, snap } from "../geometry";
import { DX, DY, type Heading, type Port, STUB } from "./ports";

/** A point of an earlier line, from which a later one to the same end can run with it. */
export interface Join extends Port {
  /** The earlier line's points after `edge`, which is its next corner. */
  onward: Position[];
  /** The steps from `stub` to the end. */
  remainder: number;
}

/** Each further one slows every step of the search. */
const MOST_JOINS = 3;

/** The best places for a line to join one of `trunks`, if a shared step counts as the part `share` of a step alone. */
export function joinsOf(trunks: readonly Position[][], starts: readonly Port[], share: number): Join[] {
  const found = new Map<string, { join: Omit<Join, "onward">; trunk: Position[]; place: number; length: number }>();
  for (const trunk of trunks) {
    let beyond = 0;
    for (let place = trunk.length - 1; place > 0; place -= 1) {
      const [from, edge] = [trunk[place - 1], trunk[place]] as [Position, Position];
      const heading: Heading = from.x > edge.x ? 0 : from.y > edge.y ? 1 : from.x < edge.x ? 2 : 3;
      // The marks at both ends stay clear, and a corner belongs to the piece that follows it.
      const least = place === trunk.length - 1 ? STUB : GRID;
      const most = distance(from, edge) - (place === 1 ? STUB : 0);
      for (const { stub: start } of least <= most ? starts : []) {
        const abreast = (start.x - edge.x) * DX[heading] + (start.y - edge.y) * DY[heading];
        const back = Math.max(least, Math.min(most, abreast));
        const stub = { x: snap(edge.x + DX[heading] * back), y: snap(edge.y + DY[heading] * back) };
        const [key, length] = [`${stub.x} ${stub.y}`, distance(start, stub) + (beyond + back) * share];
        if (length < (found.get(key)?.length ?? Infinity))
          found.set(key, { join: { edge, stub, heading, remainder: (beyond + back) / GRID }, trunk, place, length });
      }
      beyond += distance(from, edge);
    }
  }
  return [...found.values()]
    .sort((one, other) => one.length - other.length)
    .slice(0, MOST_JOINS)
    .map(({ join, trunk, place }) => ({ ...join, onward: trunk.slice(place + 1) }));
}
