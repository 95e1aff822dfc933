import type { Position } from "../../design/design";
import { GRID } from "../geometry";
import { BESIDE_BOX, GROUND, type Grid, IN_BOX, LEVEL, LONGEST, UPRIGHT } from "./grid";
import type { Join } from "./joins";
import { DX, DY, type Heading, type Port, straightened } from "./ports";

/** In tenths of a step. */
export const COST = { step: 10, turn: 50, besideBox: 12, crossing: 20, alongOtherBundle: 60 };
const HEADINGS = [0, 1, 2, 3] as const;

interface Step {
  column: number;
  row: number;
  heading: Heading;
  cost: number;
  /** The first step has a port, and the others the step before them. */
  from: Step | Port;
  arrival?: Port | Join;
}

export interface Effort {
  /** At 1 the search finds the cheapest way. Above, it hurries towards the end and takes a worse one. */
  haste: number;
  mostSteps: number;
  /** False lets it run over other lines at no cost. */
  mindsLines: boolean;
  /** What a step along its own bundle costs, where any other costs 10. */
  sharedStep: number;
}

/** A* from any start to any end, around the boxes. Lines of one bundle like to run together, and others keep apart. */
export function findRoute(
  grid: Grid,
  starts: Port[],
  ends: (Port | Join)[],
  bundle: number,
  effort: Effort,
): Position[] | undefined {
  const isOpen = ({ stub }: Port): boolean => grid.get(stub.x / GRID, stub.y / GRID, GROUND) !== IN_BOX;
  const goals = ends.filter(isOpen).map((port) => ({
    port,
    column: port.stub.x / GRID,
    row: port.stub.y / GRID,
    toll: "remainder" in port ? port.remainder * effort.sharedStep : 0,
  }));
  const origin = goals[0];
  if (!origin) return undefined;
  const cheapest = new Map<number, number>();
  const queue = new StepQueue();
  const keyOf = ({ column, row, heading }: Step): number =>
    (((column - origin.column + 8192) << 14) + (row - origin.row + 8192)) * 4 + heading;

  const offer = (step: Step): void => {
    const key = keyOf(step);
    if (step.cost >= (cheapest.get(key) ?? Infinity)) return;
    cheapest.set(key, step.cost);
    let estimate = Infinity;
    for (const goal of goals) {
      const [across, down] = [goal.column - step.column, goal.row - step.row];
      const turns =
        (across !== 0 && Math.sign(across) !== DX[step.heading] ? 1 : 0) +
        (down !== 0 && Math.sign(down) !== DY[step.heading] ? 1 : 0);
      const way = (Math.abs(across) + Math.abs(down)) * COST.step * effort.haste;
      estimate = Math.min(estimate, way + turns * COST.turn + goal.toll);
    }
    if (estimate < LONGEST * COST.step * effort.haste) queue.add(step, step.cost + estimate);
  };

  for (const port of starts.filter(isOpen))
    offer({ column: port.stub.x / GRID, row: port.stub.y / GRID, heading: port.heading, cost: 0, from: port });
  for (let count = 0, step = queue.take(); step && count < effort.mostSteps; count += 1, step = queue.take()) {
    if (step.arrival) return pointsOf(step, step.arrival);
    if (step.cost > (cheapest.get(keyOf(step)) ?? Infinity)) continue;
    for (const { port, column, row, toll } of goals) {
      if (column === step.column && row === step.row && port.heading !== step.heading)
        queue.add(
          { ...step, arrival: port },
          step.cost + toll + ((port.heading + 2) % 4 === step.heading ? 0 : COST.turn),
        );
    }
    // Of equal ways, the one that turns nearer its end wins, which leaves the room between boxes to other lines.
    let across = Infinity;
    for (const { column } of goals) across = Math.min(across, Math.abs(column - step.column));
    const turn = COST.turn + Math.min(COST.step, across / 2);
    for (const heading of HEADINGS) {
      if ((heading + 2) % 4 === step.heading) continue;
      const [column, row] = [step.column + DX[heading], step.row + DY[heading]];
      const ground = grid.get(column, row, GROUND);
      if (ground === IN_BOX) continue;
      const lines = effort.mindsLines ? lineCost(grid, column, row, heading, bundle, effort.sharedStep) : COST.step;
      const cost =
        step.cost + lines + (ground === BESIDE_BOX ? COST.besideBox : 0) + (heading === step.heading ? 0 : turn);
      offer({ column, row, heading, cost, from: step });
    }
  }
  return undefined;
}

function lineCost(
  grid: Grid,
  column: number,
  row: number,
  heading: Heading,
  bundle: number,
  sharedStep: number,
): number {
  const along = grid.get(column, row, heading % 2 === 0 ? LEVEL : UPRIGHT);
  if (along === bundle) return sharedStep;
  const across = grid.get(column, row, heading % 2 === 0 ? UPRIGHT : LEVEL);
  return (
    COST.step + (along === 0 ? 0 : COST.alongOtherBundle) + (across === 0 || across === bundle ? 0 : COST.crossing)
  );
}

function pointsOf(last: Step, arrival: Port | Join): Position[] {
  const points = [arrival.edge, ...("onward" in arrival ? arrival.onward : [])].reverse();
  let step: Step | Port = last;
  for (; "cost" in step; step = step.from) points.push({ x: step.column * GRID, y: step.row * GRID });
  return straightened([...points, step.edge].reverse());
}

/** A binary heap. */
class StepQueue {
  private readonly steps: Step[] = [];
  private readonly ranks: number[] = [];

  add(step: Step, rank: number): void {
    let place = this.steps.length;
    for (let parent = (place - 1) >> 1; place > 0 && rank <= this.rankAt(parent); parent = (place - 1) >> 1) {
      this.move(parent, place);
      place = parent;
    }
    this.steps[place] = step;
    this.ranks[place] = rank;
  }

  take(): Step | undefined {
    const first = this.steps[0];
    const [step, rank] = [this.steps.pop(), this.ranks.pop()];
    if (!step || rank === undefined || this.steps.length === 0) return first;
    let place = 0;
    for (;;) {
      const child = 2 * place + (this.rankAt(2 * place + 2) < this.rankAt(2 * place + 1) ? 2 : 1);
      if (this.rankAt(child) >= rank) break;
      this.move(child, place);
      place = child;
    }
    this.steps[place] = step;
    this.ranks[place] = rank;
    return first;
  }

  private rankAt(place: number): number {
    return place < this.ranks.length ? (this.ranks[place] as number) : Infinity;
  }

  private move(from: number, to: number): void {
    this.steps[to] = this.steps[from] as Step;
    this.ranks[to] = this.rankAt(from);
  }
}
