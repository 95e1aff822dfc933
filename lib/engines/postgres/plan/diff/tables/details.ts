import { type ColumnDetails, isMadeUpName } from "../../../../../design/details";
import { enumTypeSql } from "../../../../../design/field-type";
import { automaticName } from "../../../../../schema/automatic-name";
import { type Column, nameKey, type Table } from "../../../../../schema/schema";
import { originalOf, type TablePair } from "../../live/pairs";
import { domainBaseOf } from "../../parts/domain";
import { sequenceOf } from "../../parts/sequence";
import type { Comparison } from "../comparison";
import { addStep, type Draft } from "../draft";

const FIXED_LENGTH =
  /^(smallint|integer|bigint|real|double precision|boolean|date|time|timestamp|interval|uuid|money)\b/;

/** Call it when the table's other steps are known, since those may undo a detail. A new table has no `pair`. */
export function diffDetails(comparison: Comparison, table: Table, pair?: TablePair): void {
  const hasDetails = ({ details }: Column): boolean => details !== undefined;
  if (!table.columns.some(hasDetails) && !pair?.live.columns.some(hasDetails)) return;
  for (const column of table.columns.filter(({ inherited }) => !inherited)) {
    const live = pair?.live.columns.find(({ name }) => name === column.name);
    if (!column.details && !live?.details) continue;
    const needs = comparison.steps.filter(
      ({ change }) =>
        "column" in change && change.column.name === column.name && nameKey(change.table) === nameKey(table),
    );
    const had = surviving(live, needs);
    const has = possible(comparison, column);
    const usual = usualStorage(comparison, column);
    const from = { ...had, storage: had.storage ?? usual };
    const to = { ...has, storage: has.storage ?? usual };
    // Where the constraint is new, it is made under its name. Names that PostgreSQL made up mean nothing.
    const isRenamed =
      (live?.notNull ? column.notNull : had.notNullNotValid && (column.notNull || has.notNullNotValid)) &&
      !(isMadeUpName(had.notNullName) && isMadeUpName(has.notNullName));
    if (isRenamed && pair && live) {
      from.notNullName ??= automaticName(pair.original.name, [originalOf(pair, live)?.name ?? ""], "not_null");
      to.notNullName ??= automaticName(table.name, [column.name], "not_null");
    } else from.notNullName = to.notNullName;
    // SET NOT NULL validates the constraint that is there.
    if (column.notNull) from.notNullNotValid = undefined;

    const changed = (Object.keys({ ...from, ...to }) as (keyof ColumnDetails)[]).filter((key) => from[key] !== to[key]);
    const only = (all: ColumnDetails): ColumnDetails =>
      Object.fromEntries(changed.flatMap((key) => (all[key] === undefined ? [] : [[key, all[key]]])));
    if (changed.length > 0)
      addStep(
        comparison,
        { kind: "setDetails", table, column, from: only(from), to: only(to) },
        { origin: column.origin, needs },
      );
  }
}

/** The details that a column still has after these steps. */
function surviving(live: Column | undefined, steps: Draft[]): ColumnDetails {
  let details = live?.details ?? {};
  for (const { change } of steps) {
    if (change.kind === "addColumn") return {};
    if (change.kind === "retype") details = { ...details, storage: undefined, compression: undefined };
    if (change.kind === "setGeneration" && change.from?.kind !== change.column.generation?.kind)
      details = { ...details, sequenceComment: undefined };
  }
  return details;
}

/** Without the details that an edit of the field has left no place for. */
function possible({ wanted }: Comparison, column: Column): ColumnDetails {
  const type = domainBaseOf(column.type, [wanted]) ?? column.type;
  const isFixed =
    (FIXED_LENGTH.test(type) && !type.endsWith("[]")) || wanted.enums.some((one) => enumTypeSql(one) === type);
  return {
    ...column.details,
    ...(isFixed && { storage: undefined, compression: undefined }),
    ...(!sequenceOf(column) && { sequenceComment: undefined }),
    ...(column.notNull && { notNullNotValid: undefined }),
  };
}

/** Before PostgreSQL 16 there is no SET STORAGE DEFAULT. */
function usualStorage({ wanted }: Comparison, column: Column): ColumnDetails["storage"] {
  const type = domainBaseOf(column.type, [wanted]) ?? column.type;
  if (/^(numeric|inet|cidr|geometry|geography)(\(.*\))?$/.test(type)) return "main";
  return /^(vector|halfvec|sparsevec)(\(.*\))?$/.test(type) ? "external" : "extended";
}
