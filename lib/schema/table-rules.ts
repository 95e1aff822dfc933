import type { Constraint, Index, Table } from "./schema";

export type Rule = Index | Constraint;

/** A table's constraints and indexes, as the very objects that it holds. */
export function rulesOf({ constraints, indexes }: Table): Rule[] {
  return [...constraints, ...indexes];
}
