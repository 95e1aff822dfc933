import { GRID } from "../geometry";
import { ASPECT, type Block, GAP, type Placed, seededRandom } from "./blocks";

const STAGES = 30;
const MOST_SWAPS = 900_000;
const SWAPS_PER_BLOCK = 3000;
const MOST_LANES = 4;
/** Long lines need more room between the columns than short ones. */
const ACROSS = GAP.across + 2 * GRID;

/** A block's place in a table of equal cells, and what pulls on it. */
interface Cell {
  block: Block;
  column: number;
  row: number;
  ties: { other: Cell; weight: number }[];
}

/**
 * Deals blocks, in their order, into columns in the shape of a screen. They then trade places until linked ones are close.
 * It takes all blocks to be of one size, which makes it quick enough for a thousand.
 */
export function inCells(blocks: Block[], neighbours: ReadonlyMap<Block, ReadonlySet<Block>>): Placed[] {
  const mean = (side: "width" | "height"): number =>
    blocks.reduce((sum, block) => sum + block[side], 0) / blocks.length;
  const cell = { width: mean("width") + ACROSS, height: mean("height") + GAP.down };
  const rows = Math.max(2, Math.round(Math.sqrt((blocks.length * cell.width) / cell.height / ASPECT)));
  const table = dealt(blocks, rows, neighbours);
  anneal(table, cell.width / cell.height);
  return stacked(table);
}

type Table = (Cell | undefined)[][];

function dealt(blocks: Block[], rows: number, neighbours: ReadonlyMap<Block, ReadonlySet<Block>>): Table {
  const filled = new Map(
    blocks.map((block, place): [Block, Cell] => [
      block,
      { block, column: Math.floor(place / rows), row: place % rows, ties: [] },
    ]),
  );
  const degreeOf = (block: Block): number => neighbours.get(block)?.size ?? 1;
  const table: Table = Array.from({ length: Math.ceil(blocks.length / rows) }, () =>
    Array.from({ length: rows }, () => undefined),
  );
  for (const cell of filled.values()) {
    for (const block of neighbours.get(cell.block) ?? []) {
      const other = filled.get(block);
      // A link to a model that everything points at says little about what belongs together.
      if (other) cell.ties.push({ other, weight: 1 / Math.sqrt(Math.max(degreeOf(block), degreeOf(cell.block))) });
    }
    table[cell.column]?.splice(cell.row, 1, cell);
  }
  return table;
}

/** Swaps near cells at random, keeping the swaps that shorten the links and, less and less often, some that do not. */
function anneal(table: Table, stretch: number): void {
  const filled = table.flat().filter((cell) => cell !== undefined);
  const random = seededRandom();
  const strain = (cell: Cell | undefined): number => {
    let sum = 0;
    if (cell)
      for (const { other, weight } of cell.ties)
        sum += weight * (Math.abs(other.column - cell.column) * stretch + Math.abs(other.row - cell.row));
    return sum;
  };
  const swaps = Math.min(MOST_SWAPS, filled.length * SWAPS_PER_BLOCK) / STAGES;
  for (let stage = 0; stage < STAGES; stage += 1) {
    const heat = 2.5 * 0.89 ** stage;
    const stride = (): number => Math.round((random() - 0.5) * (14 - stage / 3));
    for (let swap = 0; swap < swaps; swap += 1) {
      const one = filled[Math.floor(random() * filled.length)] as Cell;
      const { column, row } = one;
      const [toColumn, toRow] = [column + stride(), row + stride()];
      const [cells, toCells] = [table[column], table[toColumn]];
      if (!cells || !toCells || toRow < 0 || toRow >= toCells.length) continue;
      const other = toCells[toRow];
      const before = strain(one) + strain(other);
      settle(one, toColumn, toRow);
      settle(other, column, row);
      if (random() < Math.exp((before - strain(one) - strain(other)) / heat)) {
        cells[row] = other;
        toCells[toRow] = one;
      } else {
        settle(other, toColumn, toRow);
        settle(one, column, row);
      }
    }
  }
}

function settle(cell: Cell | undefined, column: number, row: number): void {
  if (!cell) return;
  cell.column = column;
  cell.row = row;
}

/** How many more lines than usual should find room between a block and the one below it. */
function lanesOf(table: Table): number {
  const filled = table.flat().filter((cell) => cell !== undefined);
  let passes = 0;
  for (const { column, ties } of filled) for (const { other } of ties) passes += Math.max(0, other.column - column);
  return Math.max(1, Math.min(MOST_LANES, Math.round((1.5 * passes) / filled.length)));
}

/** Each column as wide as its widest block, and centred on one level line. */
function stacked(table: Table): Placed[] {
  const gap = GAP.down + GRID * lanesOf(table);
  let left = 0;
  return table.flatMap((cells) => {
    const blocks = cells.flatMap((cell) => cell?.block ?? []);
    const x = left;
    let y = -blocks.reduce((sum, { height }) => sum + height + gap, 0) / 2;
    return blocks.map((block) => {
      left = Math.max(left, x + block.width + ACROSS);
      const placed = { x, y, block };
      y += block.height + gap;
      return placed;
    });
  });
}
