import type { Position } from "../design/design";
import { distance } from "./geometry";
import type { Link, LinkEnd } from "./picture";

const CORNER = 8;

export const DASHES: Partial<Record<Link["kind"], string>> = { polymorphic: "6 4", uses: "2 3" };

/** An SVG path through the points, with round corners. */
export function linePath(points: readonly Position[]): string {
  return points
    .map((point, place) => {
      const [before, after] = [points[place - 1], points[place + 1]];
      if (!before || !after) return `${before ? "L" : "M"}${point.x} ${point.y}`;
      const radius = Math.min(CORNER, distance(before, point) / 2, distance(point, after) / 2);
      return `L${pointAt(point, before, radius)}Q${point.x} ${point.y} ${pointAt(point, after, radius)}`;
    })
    .join("");
}

/** The crow's foot, bar, ring or arrowhead where a line that comes from `next` meets a box at `tip`. Closed shapes are to be filled. */
export function markPath(mark: LinkEnd["mark"], tip: Position | undefined, next: Position | undefined): string {
  if (!tip || !next) return "";
  const at = (along: number, aside = 0): string => pointAt(tip, next, along, aside);
  switch (mark) {
    case "many":
      return `M${at(12)}L${at(0, 6)}M${at(12)}L${at(0, -6)}`;
    case "one":
      return `M${at(8, 5)}L${at(8, -5)}`;
    case "optional":
      return `M${at(6, 5)}L${at(6, -5)}M${at(10)}A3.5 3.5 0 0 0 ${at(17)}A3.5 3.5 0 0 0 ${at(10)}Z`;
    case "parent":
      return `M${at(1)}L${at(14, 8)}L${at(14, -8)}Z`;
    case "arrow":
      return `M${at(7, 4.5)}L${at(1)}L${at(7, -4.5)}L${at(1)}M${at(1)}L${at(8)}`;
    case "dot":
      return `M${at(1)}A2.5 2.5 0 0 0 ${at(6)}A2.5 2.5 0 0 0 ${at(1)}Z`;
    case "none":
      return "";
  }
}

function pointAt(from: Position, towards: Position, along: number, aside = 0): string {
  const [x, y] = [Math.sign(towards.x - from.x), Math.sign(towards.y - from.y)];
  return `${from.x + x * along - y * aside} ${from.y + y * along + x * aside}`;
}
