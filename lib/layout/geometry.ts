import type { Position } from "../design/design";

/** Boxes stand on this grid, and the middles of their rows fall on it, so that lines can run along it. */
export const GRID = 12;

export interface Size {
  width: number;
  height: number;
}

export interface Rect extends Position, Size {}

/** The room for a picture in a window of 1440 by 900, between the sidebar and the toolbars. */
export const SCREEN: Size = { width: 1160, height: 720 };

/** The zoom at which something of this size fits that room. */
export function fittingZoom({ width, height }: Size): number {
  return Math.min(1, SCREEN.width / width, SCREEN.height / height);
}

export function snap(value: number): number {
  // Adding zero turns -0 into 0, which is what JSON would give back.
  return Math.round(value / GRID) * GRID + 0;
}

export function overlaps(one: Rect, other: Rect): boolean {
  return (
    one.x < other.x + other.width &&
    other.x < one.x + one.width &&
    one.y < other.y + other.height &&
    other.y < one.y + one.height
  );
}

export function contains(outer: Rect, { x, y, width = 0, height = 0 }: Position & Partial<Size>): boolean {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}

export function grown({ x, y, width, height }: Rect, across: number, down = across): Rect {
  return { x: x - across, y: y - down, width: width + 2 * across, height: height + 2 * down };
}

/** Along level and upright pieces. */
export function distance(one: Position, other: Position): number {
  return Math.abs(one.x - other.x) + Math.abs(one.y - other.y);
}

export function centreOf({ x, y, width, height }: Rect): Position {
  return { x: x + width / 2, y: y + height / 2 };
}

/** The smallest rectangle around rectangles or points. Of none, it is empty and at the origin. */
export function boundsOf(parts: Iterable<Position & Partial<Size>>): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of parts) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + width);
    bottom = Math.max(bottom, y + height);
  }
  return left === Infinity
    ? { x: 0, y: 0, width: 0, height: 0 }
    : { x: left, y: top, width: right - left, height: bottom - top };
}

/** Whether a line of level and upright pieces passes through the rectangle. */
export function crosses(points: readonly Position[], rect: Rect): boolean {
  return points.some((point, place) => {
    const next = points[place + 1];
    if (!next) return false;
    const [x, y] = [Math.min(point.x, next.x), Math.min(point.y, next.y)];
    return overlaps({ x, y, width: Math.abs(point.x - next.x), height: Math.abs(point.y - next.y) }, rect);
  });
}
