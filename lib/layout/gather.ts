import { ASPECT, type Block, bestOf, GAP, type Placed } from "./blocks";
import { GRID } from "./geometry";

const STAGES = 30;
const MOST_SWAPS = 900_000;
const SWAPS_PER_BLOCK = 3000;
const MOST_LANES = 4;

/** A block's place in a table of equal cells, and what pulls on it. */
interface Tenant {
  block: Block;
  column: number;
  row: number;
  ties: { other: Tenant; weight: number }[];
}

/**
 * Deals blocks, in their order, into columns in the shape of a screen. They then trade places until linked ones are close.
 * This serves where layers do not: they make a tower of a model that many point at, and a ribbon of a long chain.
 */
export function gathered(blocks: Block[], neighbours: ReadonlyMap<Block, ReadonlySet<Block>>): Placed[] {
  const mean = (side: "width" | "height"): number =>
    blocks.reduce((sum, block) => sum + block[side], 0) / blocks.length;
  const cell = { width: mean("width") + GAP.across, height: mean("height") + GAP.down };
  const rows = Math.max(2, Math.round(Math.sqrt((blocks.length * cell.width) / cell.height / ASPECT)));
  const layouts: Placed[][] = [];
  // A few blocks of very different sizes may fit better another way, and cost little to try.
  for (const count of blocks.length > 30 ? [rows] : [rows, rows - 1, rows + 1]) {
    const table = dealt(blocks, count, neighbours);
    anneal(table, cell.width / cell.height);
    layouts.push(stacked(table));
  }
  return bestOf(layouts);
}

type Table = (Tenant | undefined)[][];

function dealt(blocks: Block[], rows: number, neighbours: ReadonlyMap<Block, ReadonlySet<Block>>): Table {
  const tenants = new Map(
    blocks.map((block, place): [Block, Tenant] => [
      block,
      { block, column: Math.floor(place / rows), row: place % rows, ties: [] },
    ]),
  );
  const degreeOf = (block: Block): number => neighbours.get(block)?.size ?? 1;
  const table: Table = Array.from({ length: Math.ceil(blocks.length / rows) }, () =>
    Array.from({ length: rows }, () => undefined),
  );
  for (const tenant of tenants.values()) {
    for (const block of neighbours.get(tenant.block) ?? []) {
      const other = tenants.get(block);
      // A link to a model that everything points at says little about what belongs together.
      if (other) tenant.ties.push({ other, weight: 1 / Math.sqrt(Math.max(degreeOf(block), degreeOf(tenant.block))) });
    }
    table[tenant.column]?.splice(tenant.row, 1, tenant);
  }
  return table;
}

/** Swaps near cells at random, keeping the swaps that shorten the links and, less and less often, some that do not. It is seeded, so a design always gets the same picture. */
function anneal(table: Table, stretch: number): void {
  const tenants = table.flat().filter((tenant) => tenant !== undefined);
  let seed = 1;
  const random = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const strain = (tenant: Tenant | undefined): number => {
    let sum = 0;
    if (tenant)
      for (const { other, weight } of tenant.ties)
        sum += weight * (Math.abs(other.column - tenant.column) * stretch + Math.abs(other.row - tenant.row));
    return sum;
  };
  const swaps = Math.min(MOST_SWAPS, tenants.length * SWAPS_PER_BLOCK) / STAGES;
  for (let stage = 0; stage < STAGES; stage += 1) {
    const heat = 2.5 * 0.89 ** stage;
    const stride = (): number => Math.round((random() - 0.5) * (14 - stage / 3));
    for (let swap = 0; swap < swaps; swap += 1) {
      const one = tenants[Math.floor(random() * tenants.length)] as Tenant;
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

function settle(tenant: Tenant | undefined, column: number, row: number): void {
  if (!tenant) return;
  tenant.column = column;
  tenant.row = row;
}

/** How many more lines than usual should find room between a block and the one below it. */
function lanesOf(table: Table): number {
  const tenants = table.flat().filter((tenant) => tenant !== undefined);
  let passes = 0;
  for (const { column, ties } of tenants) for (const { other } of ties) passes += Math.max(0, other.column - column);
  return Math.max(1, Math.min(MOST_LANES, Math.round((1.5 * passes) / tenants.length)));
}

/** Each column as wide as its widest block, and centred on one level line. */
function stacked(table: Table): Placed[] {
  const gap = GAP.down + GRID * lanesOf(table);
  let left = 0;
  return table.flatMap((cells) => {
    const blocks = cells.flatMap((tenant) => tenant?.block ?? []);
    const x = left;
    let y = -blocks.reduce((sum, { height }) => sum + height + gap, 0) / 2;
    return blocks.map((block) => {
      left = Math.max(left, x + block.width + GAP.across);
      const placed = { x, y, block };
      y += block.height + gap;
      return placed;
    });
  });
}
