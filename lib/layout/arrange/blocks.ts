import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { boundsOf, type Rect, SCREEN, type Size, snap } from "../geometry";

/** Boxes whose places among each other are settled, and that move as one. */
export interface Block extends Size {
  /** From the block's top left corner. */
  boxes: Map<Id, Position>;
}

export type Placed = Position & { block: Block };

/** Wide enough for the marks at the ends of lines, and for a few lines between them. */
export const GAP = { across: 84, down: 48 };

/** The shape that fills a screen best. */
export const ASPECT = SCREEN.width / SCREEN.height;

function rectOf({ x, y, block }: Placed): Rect {
  return { x, y, width: block.width, height: block.height };
}

/** `frame` may add room around the contents. */
export function joined(parts: Placed[], frame: (contents: Rect) => Rect = (contents) => contents): Block {
  const snapped = parts.map(({ x, y, block }) => ({ x: snap(x), y: snap(y), block }));
  const bounds = frame(boundsOf(snapped.map(rectOf)));
  const boxes = new Map<Id, Position>();
  for (const { x, y, block } of snapped)
    for (const [id, offset] of block.boxes) boxes.set(id, { x: x - bounds.x + offset.x, y: y - bounds.y + offset.y });
  return { width: bounds.width, height: bounds.height, boxes };
}

/** Left to right in their order, starting a new row when one would get wider than `width`. */
export function inRows(blocks: Block[], width: number, gap = GAP): Placed[] {
  let [x, y, rowHeight] = [0, 0, 0];
  return blocks.map((block) => {
    if (x > 0 && x + block.width > width) [x, y, rowHeight] = [0, y + rowHeight + gap.down, 0];
    const placed = { x, y, block };
    x += block.width + gap.across;
    rowHeight = Math.max(rowHeight, block.height);
    return placed;
  });
}

/** How far one has to zoom out to see it all. A shape beyond 1:2 or 2:1 counts as far worse. */
function extentOf(parts: Placed[]): number {
  const { width, height } = boundsOf(parts.map(rectOf));
  const excess = Math.max(width / height, height / width) / 1.9;
  // Of two that fit equally, the smaller wins.
  return (Math.max(width / ASPECT, height) + (width + height) / 100) * (excess > 1 ? 10 * excess : 1);
}

function bestOf(layouts: Placed[][]): Placed[] {
  return layouts
    .map((parts) => ({ parts, extent: extentOf(parts) }))
    .reduce((best, next) => (next.extent < best.extent ? next : best)).parts;
}

/** Unrelated blocks: the largest first, and the others in columns beside it and in rows below. */
export function packed(blocks: Block[]): Placed[] {
  const sorted = blocks.toSorted((one, other) => other.height - one.height);
  const widths = sorted.map(({ width }) => width + GAP.across);
  const [least, most] = [
    widths.reduce((widest, width) => Math.max(widest, width), 1),
    widths.reduce((sum, width) => sum + width, 1),
  ];
  const tries = 24;
  return bestOf(
    Array.from({ length: tries + 1 }, (_, step) => onShelves(sorted, least * (most / least) ** (step / tries))),
  );
}

/** As `inRows`, but a block goes under the one before it where the row is tall enough for both. */
function onShelves(blocks: Block[], width: number): Placed[] {
  const shelf = { top: 0, height: 0 };
  const column = { left: 0, width: 0, bottom: 0 };
  return blocks.map((block, place) => {
    const fitsBelow =
      column.bottom + GAP.down + block.height <= shelf.top + shelf.height && column.left + block.width <= width;
    let y = column.bottom + GAP.down;
    if (!fitsBelow) {
      column.left += place === 0 ? 0 : column.width + GAP.across;
      column.width = 0;
      if (column.left > 0 && column.left + block.width > width) {
        shelf.top += shelf.height + GAP.across;
        shelf.height = 0;
        column.left = 0;
      }
      y = shelf.top;
    }
    shelf.height = Math.max(shelf.height, block.height);
    column.width = Math.max(column.width, block.width);
    column.bottom = y + block.height;
    return { x: column.left, y, block };
  });
}

/** Numbers from 0 to 1, always the same ones, so that a design always gets the same picture. */
export function seededRandom(): () => number {
  let seed = 1;
  return () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
}
