import type { Position } from "../../design/design";
import { GRID, type Rect } from "../geometry";

/** What lies on a point of the grid. */
const FREE = 0;
export const BESIDE_BOX = 1;
export const IN_BOX = 2;

/** Each point has three numbers: what lies there, and the bundles that run through it level and upright. */
export const GROUND = 0;
export const LEVEL = 1;
export const UPRIGHT = 2;
type Layer = typeof GROUND | typeof LEVEL | typeof UPRIGHT;

const TILE_BITS = 5;
const TILE_MASK = (1 << TILE_BITS) - 1;

/** The plane in grid points, kept in tiles so that boxes may stand any distance apart. */
export class Grid {
  private readonly tiles = new Map<number, Uint16Array>();
  // A search looks at neighbours, which mostly share a tile.
  private lastKey = Number.NaN;
  private lastTile: Uint16Array | undefined;

  get(column: number, row: number, layer: Layer): number {
    return this.tileAt(column, row)?.[indexOf(column, row, layer)] ?? FREE;
  }

  addBox({ x, y, width, height }: Rect): void {
    const [left, top, right, bottom] = [
      x / GRID,
      y / GRID,
      Math.round((x + width) / GRID),
      Math.floor((y + height) / GRID),
    ];
    for (let row = top - 1; row <= bottom + 1; row += 1) {
      for (let column = left - 1; column <= right + 1; column += 1) {
        const isInside = row >= top && row <= bottom && column >= left && column <= right;
        if (isInside || this.get(column, row, GROUND) === FREE)
          this.set(column, row, GROUND, isInside ? IN_BOX : BESIDE_BOX);
      }
    }
  }

  addLine(points: readonly Position[], bundle: number): void {
    points.forEach((from, place) => {
      const to = points[place + 1] ?? from;
      const [left, right] = [Math.round(Math.min(from.x, to.x) / GRID), Math.round(Math.max(from.x, to.x) / GRID)];
      const [top, bottom] = [Math.round(Math.min(from.y, to.y) / GRID), Math.round(Math.max(from.y, to.y) / GRID)];
      if (to === from || right - left + bottom - top > LONGEST) return;
      for (let row = top; row <= bottom; row += 1)
        for (let column = left; column <= right; column += 1)
          this.set(column, row, top === bottom ? LEVEL : UPRIGHT, bundle);
    });
  }

  private set(column: number, row: number, layer: Layer, value: number): void {
    let tile = this.tileAt(column, row);
    if (!tile) {
      tile = new Uint16Array(3 << (2 * TILE_BITS));
      this.tiles.set(this.lastKey, tile);
      this.lastTile = tile;
    }
    tile[indexOf(column, row, layer)] = value;
  }

  private tileAt(column: number, row: number): Uint16Array | undefined {
    const key = (column >> TILE_BITS) * 32768 + (row >> TILE_BITS);
    if (key !== this.lastKey) {
      this.lastKey = key;
      this.lastTile = this.tiles.get(key);
    }
    return this.lastTile;
  }
}

/** In grid steps. A longer line is not routed. */
export const LONGEST = 7000;

function indexOf(column: number, row: number, layer: Layer): number {
  return (((row & TILE_MASK) << TILE_BITS) | (column & TILE_MASK)) * 3 + layer;
}
