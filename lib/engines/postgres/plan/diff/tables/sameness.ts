import { commonType, parseType } from "../../../../../design/field-type";
import type { Rule } from "../../../../../schema/rule";
import type { Column } from "../../../../../schema/schema";
import type { TablePair } from "../../live/pairs";
import { TEMPORARY_PREFIX } from "../../steps/change";
import type { Comparison } from "../comparison";
import { isSameData } from "../same-data";

export function isSameType({ speller, samples }: Comparison, from: Column, column: Column): boolean {
  if (from.type === column.type && from.collation === column.collation) return true;
  // Both sides write the common types as the server does.
  const areCommon = [from, column].every(({ type }) => commonType(parseType(type).name));
  if (areCommon && from.type !== column.type) return false;
  return speller.same(samples.type(from), samples.type(column));
}

export function isWrittenAlike(from: Column | undefined, to: Column): boolean {
  return (
    from?.name === to.name &&
    from.type === to.type &&
    from.notNull === to.notNull &&
    from.default === to.default &&
    from.collation === to.collation &&
    from.comment === to.comment &&
    isSameData(from.generation, to.generation)
  );
}

/** Whether a table is written as the database has it, and has no parent whose changes could reach it. */
export function isAsItWas({ table, live }: TablePair): boolean {
  const { columns } = table;
  const isColumnAlike = (column: Column, place: number): boolean =>
    isWrittenAlike(live.columns[place], column) && isSameData(live.columns[place]?.details, column.details);
  return (
    !table.inherits &&
    !live.inherits &&
    live.columns.length === columns.length &&
    columns.every(isColumnAlike) &&
    areRulesAlike(live.indexes, table.indexes) &&
    areRulesAlike(live.constraints, table.constraints)
  );
}

function areRulesAlike(live: Rule[], wanted: Rule[]): boolean {
  const isThere = (rule: Rule): boolean =>
    !rule.name.startsWith(TEMPORARY_PREFIX) && live.some((one) => one.name === rule.name && isSameData(one, rule));
  return live.length === wanted.length && wanted.every(isThere);
}
