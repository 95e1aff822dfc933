import type { Position } from "../design/design";
import type { Id } from "../design/id";
import { titleRects } from "./areas";
import { crosses, distance, grown, overlaps, type Rect } from "./geometry";
import type { Area } from "./picture";
import type { Line } from "./routing/lines";
import { cutToWidth, monoWidth } from "./text";

/** The words on a line, in the monospace font. */
export interface Label {
  linkId: string;
  text: string;
  rect: Rect;
}

const HEIGHT = 14;
const CLEARANCE = 7;
/** A label that finds no room is tried again, cut to each of these widths. */
const WIDTHS = [Infinity, 160, 96, 64];

/** Each label beside its line, clear of the boxes, the titles of areas and the other labels, and if it can be of other lines. One that fits nowhere is left out. */
export function labelsOf(lines: readonly Line[], rects: ReadonlyMap<Id, Rect>, areas: readonly Area[]): Label[] {
  const taken = [...rects.values(), ...titleRects(areas, rects)];
  return lines.flatMap(({ link: { id, kind, label }, points }) => {
    if (!label) return [];
    for (const width of WIDTHS) {
      const text = kind === "bundle" ? label : cutToWidth(label, width, monoWidth);
      const free = placesBeside(points, monoWidth(text)).filter(
        (rect) => !taken.some((other) => overlaps(grown(rect, 2), other)),
      );
      const clear = free.find((rect) => !lines.some((line) => crosses(line.points, rect)));
      // A count of bundled links is not worth hiding a line for.
      const place = clear ?? (kind === "bundle" ? undefined : free[0]);
      if (!place) continue;
      taken.push(place);
      return { linkId: id, text, rect: place };
    }
    return [];
  });
}

/** On either side of the middle of each piece, the longest piece first. */
function placesBeside(points: readonly Position[], width: number): Rect[] {
  const pieces = points.slice(1).map((to, place) => {
    const from = points[place] ?? to;
    return { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, isLevel: from.y === to.y, length: distance(from, to) };
  });
  return pieces
    .sort((one, other) => other.length - one.length)
    .flatMap(({ x, y, isLevel }) =>
      isLevel
        ? [y - CLEARANCE - HEIGHT, y + CLEARANCE].map((top) => ({ x: x - width / 2, y: top }))
        : [x + CLEARANCE, x - CLEARANCE - width].map((left) => ({ x: left, y: y - HEIGHT / 2 })),
    )
    .map((corner) => ({ ...corner, width, height: HEIGHT }));
}
