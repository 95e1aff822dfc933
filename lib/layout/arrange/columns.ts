import { SCREEN } from "../geometry";
import { ASPECT, type Block, GAP, type Placed, seededRandom } from "./blocks";

/** A link between two blocks. */
export interface Tie {
  from: TieEnd;
  to: TieEnd;
  /** Below 1 for a line that is not drawn, which crosses nothing. */
  weight: number;
}

/** The row at which a line meets a box, from the block's top left corner. */
export interface TieEnd {
  block: Block;
  left: number;
  right: number;
  y: number;
}

/** Each in pixels of line that it is worth avoiding. */
const COST = { crossing: 130, bend: 50, loop: 110, backwards: 40, shrinking: 0.75, growing: 0.1 };
const STEPS_PER_BLOCK = 900;
/** With more lines than this, counting their crossings takes too long. */
const MOST_CROSSERS = 70;

interface Wire {
  tie: Tie;
  from: Placed;
  to: Placed;
  /** The ends of a straight line for it, as last measured. */
  x1: number;
  y1: number;
  x2: number;
  y2: number;
}

/**
 * Stacks blocks in columns, and moves them about until the whole fills a screen at the largest zoom and its lines are
 * short and seldom cross. It keeps each move that helps and, less and less often, one that does not.
 * `effort` is the share of the usual time to spend, and `isWhole` says that the blocks have the screen to themselves.
 */
export function inColumns(blocks: Block[], ties: Tie[], effort: number, isWhole: boolean): Placed[] {
  const spots = new Map(blocks.map((block) => [block, { x: 0, y: 0, block }]));
  const wires = ties.flatMap((tie): Wire[] => {
    const [from, to] = [spots.get(tie.from.block), spots.get(tie.to.block)];
    return from && to ? [{ tie, from, to, x1: 0, y1: 0, x2: 0, y2: 0 }] : [];
  });
  const drawn = wires.filter(({ tie }) => tie.weight >= 1);
  const crossers = drawn.length > MOST_CROSSERS ? [] : drawn;
  const weight = Math.max(blocks.length, drawn.length);
  const costOf = (columns: Placed[][]): number => {
    const { width, height } = stack(columns);
    const extent = Math.max(width / ASPECT, height);
    const size = COST.shrinking * Math.max(0, extent - SCREEN.height) + COST.growing * (extent + (width + height) / 2);
    return weight * size + lengthOf(wires) + COST.crossing * crossingsOf(crossers);
  };

  const random = seededRandom();
  const below = (count: number): number => Math.floor(random() * count);
  let columns = dealt([...spots.values()]);
  let cost = costOf(columns);
  let best = { columns, cost };
  const steps = blocks.length < 2 ? 0 : Math.ceil(effort * STEPS_PER_BLOCK * blocks.length);
  for (let step = 0; step < steps; step += 1) {
    const heat = 320 * 0.03 ** (step / steps);
    const next = varied(columns, below);
    const nextCost = costOf(next);
    if (random() >= Math.exp((cost - nextCost) / heat)) continue;
    [columns, cost] = [next, nextCost];
    if (cost < best.cost) best = { columns, cost };
  }
  // Room that the screen has to spare goes to the lines and their labels.
  const { width, height } = stack(best.columns);
  const spare = Math.max(SCREEN.width, height * ASPECT) - width - GAP.across;
  stack(best.columns, isWhole ? Math.max(0, Math.min(GAP.across, spare / best.columns.length)) : 0);
  return [...spots.values()];
}

function dealt(spots: Placed[]): Placed[][] {
  const rows = Math.ceil(Math.sqrt(spots.length));
  return Array.from({ length: Math.ceil(spots.length / rows) }, (_, place) =>
    spots.slice(place * rows, (place + 1) * rows),
  );
}

/** Two blocks trade places, or one moves to another place or to a column of its own, or two columns trade places. */
function varied(columns: Placed[][], below: (count: number) => number): Placed[][] {
  const next = columns.map((column) => [...column]);
  const [here, there] = [below(next.length), below(next.length)];
  const [one, other] = [next[here], next[there]] as [Placed[], Placed[]];
  const [place, otherPlace, kind] = [below(one.length), below(other.length), below(40)];
  if (kind === 0) [next[here], next[there]] = [other, one];
  else if (kind === 1) next.splice(below(next.length + 1), 0, one.splice(place, 1));
  else if (kind < 20) other.splice(below(other.length + 1), 0, ...one.splice(place, 1));
  else [one[place], other[otherPlace]] = [other[otherPlace] as Placed, one[place] as Placed];
  return next.filter((column) => column.length > 0);
}

/** Sets the positions. Columns are centred on one level line, and blocks stand side by side where a wide one has made room. */
function stack(columns: Placed[][], widening = 0): { width: number; height: number } {
  let [left, tallest] = [0, 0];
  for (const column of columns) {
    let width = 0;
    for (const { block } of column) width = Math.max(width, block.width);
    let [x, y, bottom] = [0, 0, -GAP.down];
    for (const spot of column) {
      if (x === 0 || x + spot.block.width > width) [x, y] = [0, bottom + GAP.down];
      spot.x = left + x;
      spot.y = y;
      x += spot.block.width + GAP.across;
      bottom = Math.max(bottom, y + spot.block.height);
    }
    for (const spot of column) spot.y -= bottom / 2;
    left += width + GAP.across + widening;
    tallest = Math.max(tallest, bottom);
  }
  return { width: left - GAP.across, height: tallest };
}

/** What a model points at is best to its left. Boxes above each other are joined by a loop at their side. */
function lengthOf(wires: Wire[]): number {
  let sum = 0;
  for (const wire of wires) {
    const { tie, from, to } = wire;
    const isLeftwards = to.x + tie.to.right < from.x + tie.from.left;
    const isRightwards = from.x + tie.from.right < to.x + tie.to.left;
    wire.x1 = from.x + (isRightwards ? tie.from.right : tie.from.left);
    wire.x2 = to.x + (isLeftwards ? tie.to.right : tie.to.left);
    wire.y1 = from.y + tie.from.y;
    wire.y2 = to.y + tie.to.y;
    const [across, down] = [Math.abs(wire.x1 - wire.x2), Math.abs(wire.y1 - wire.y2)];
    const toll = isLeftwards ? 0 : isRightwards ? COST.backwards : COST.loop;
    sum += tie.weight * (across + down + toll + (down > 6 ? COST.bend : 0) + (across * across) / 500);
  }
  return sum;
}

function crossingsOf(wires: Wire[]): number {
  let count = 0;
  for (let place = 1; place < wires.length; place += 1) {
    const one = wires[place] as Wire;
    for (let earlier = 0; earlier < place; earlier += 1) {
      const other = wires[earlier] as Wire;
      if (parts(one, other) && parts(other, one)) count += 1;
    }
  }
  return count;
}

/** Whether the ends of `other` lie on either side of the straight line through `one`. */
function parts({ x1, y1, x2, y2 }: Wire, other: Wire): boolean {
  const [across, down] = [x2 - x1, y2 - y1];
  return (across * (other.y1 - y1) - down * (other.x1 - x1)) * (across * (other.y2 - y1) - down * (other.x2 - x1)) < 0;
}
