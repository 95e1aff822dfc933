import { nameStep } from "../../../design/data";
import { isSame } from "../../../design/same";
import { type Column, displayName, findByName, nameKey, type QualifiedName } from "../../../schema/schema";
import type { KnownStep } from "../../../upgrade/data/known-steps";
import type { Blocker } from "../../../upgrade/plan";
import type { Goal } from "../plan/goal/goal";
import { carriedBy, type Move, sourceOf } from "../plan/steps/move";

/**
 * Only the last leg carries the rows of a refactoring. A stop at a waypoint from after one would make its tables without
 * them. `goal` is the one that leads straight to the design.
 */
export function refactoredBefore(step: KnownStep, { moves = [], wanted }: Goal): Blocker[] {
  const pairOf = (name: QualifiedName) => {
    const table = findByName(wanted.tables, name);
    const shape = table && step.waypoint.tables.find(({ tableId }) => tableId === table.origin?.id);
    return table && shape && { table, shape };
  };
  const isAsWanted = (owner: QualifiedName, name: string): boolean => {
    const { table, shape } = pairOf(owner) ?? {};
    const column = table?.columns.find((one) => one.name === name);
    return (
      shape?.columns.some(({ columnId, type }) => columnId === column?.origin?.id && type === column?.type) ?? false
    );
  };
  const hasModelsAsWanted = (owner: QualifiedName): boolean => {
    const pair = pairOf(owner);
    const then = pair?.shape.columns.flatMap(({ stored = [] }) => stored.map(({ valueId }) => valueId));
    const now = pair?.table.columns.flatMap(({ storedValues = [] }) => storedValues.map(({ origin }) => origin.id));
    return pair !== undefined && isSame(then, now);
  };
  const isEarlier = (move: Move): boolean => {
    if (move.kind === "rows") return hasModelsAsWanted(move.to.table) || hasModelsAsWanted(move.from.table);
    if (move.kind === "fields") return move.columns.some(([, name]) => isAsWanted(move.to, name));
    return isAsWanted(move.table, move.key) || move.pointers.some(({ table, column }) => isAsWanted(table, column));
  };
  return moves
    .filter(({ move }) => isEarlier(move))
    .map(({ move }) => ({
      message: `This database is still to have a refactoring of ${displayName(sourceOf(move))}, and then ${nameStep(step)}, whose tables have changed again since. First upgrade it to a release that has the refactoring, and not that later change.`,
    }));
}

/** Tells the columns of the database whose values the goal's refactorings take elsewhere. */
export function carriedIn({ moves = [], alignment }: Goal): (table: QualifiedName, column: Column) => boolean {
  return (table, { name }) =>
    moves.some(
      ({ move }) => nameKey(sourceOf(move)) === nameKey(alignment.table(table)) && carriedBy(move).includes(name),
    );
}
