import { displayName, findByName, nameKey, type Schema } from "../../../../schema/schema";
import type { Kept, Undo } from "../../journal/entry";
import { keptName } from "../../journal/kept/names";
import type { Answers } from "../../plan/goal/answers";
import { fillsOf } from "../../plan/goal/moves";
import type { Alignment } from "../../plan/live/alignment";
import { inverseOf, type Move, type PlannedMove, sourceOf, targetOf, writtenBy } from "../../plan/steps/move";

export interface MovesBack {
  moves: PlannedMove[];
  /** What is left for a revert to bring back from its copies. */
  kept: Kept[];
  obstacles: string[];
}

/** An entry's refactorings are undone by their inverses, so that the rows which were written since go back too. */
export function movesBack(
  { moves = [], kept }: Undo,
  { alignment, wanted, answers }: { alignment: Alignment; wanted: Schema; answers: Answers },
  isAtHand: (item: Kept) => boolean,
): MovesBack {
  const planned = moves.toReversed().map(({ place, move: done }): PlannedMove => {
    const move = inverseOf(done);
    const [keys, rows] = (["keys", "rows"] as const).map((stage) => {
      const item = kept.find((one) => one.move?.place === place && one.move.stage === stage && isAtHand(one));
      return item && keptName(item);
    });
    const table = findByName(wanted.tables, targetOf(move));
    const fills = table ? fillsOf({ table, live: table, original: table, alignment }, answers) : new Map();
    return { move, fills, ...(keys && { kept: { keys, rows } }) };
  });
  const isRedundant = ({ table, column }: Kept): boolean =>
    moves.some(
      ({ move, isWhole }) =>
        move.kind === "fields" &&
        isWhole &&
        nameKey(move.from) === nameKey(table) &&
        (column === undefined || move.columns.some(([name]) => name === column)),
    );
  return {
    moves: planned,
    kept: kept.filter((item) => !item.move && !isRedundant(item)),
    obstacles: planned.flatMap(({ move }) => missingParts(move, alignment.schema, wanted).slice(0, 1)),
  };
}

function missingParts(move: Move, live: Schema, wanted: Schema): string[] {
  const source = sourceOf(move);
  const read = move.kind === "key" ? [move.key] : move.columns.map(([name]) => name);
  const places = [
    ...read.map((column) => ({ table: source, column, schemas: [live] })),
    ...writtenBy(move).map((one) => ({ ...one, schemas: [live, wanted] })),
  ];
  return places
    .filter(
      ({ table, column, schemas }) =>
        !schemas.some(({ tables }) => findByName(tables, table)?.columns.some(({ name }) => name === column)),
    )
    .map(
      ({ table, column }) =>
        `The rows cannot move back, since ${displayName(table)}.${column} has been renamed or dropped by hand. Give it that name again first.`,
    );
}
