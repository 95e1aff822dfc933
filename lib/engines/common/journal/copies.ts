import { rulesOf, uniqueColumnsOf } from "../../../schema/rule";
import type { Column, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { columnLabel } from "../../../upgrade/names";
import { withoutAsides } from "../plan/alignment";
import { type Step, stepsOf } from "../plan/change";
import type { EngineSql, KeptColumn, TableWork, Work } from "../plan/engine-sql";
import { namesIn } from "../plan/expressions";
import { COUNTER, OWN_PREFIX, ROW_ID, VALUE } from "../plan/own-names";
import { oldRows } from "../plan/work";
import { heldBy, isRewritten } from "../probe/projection";
import type { Kept } from "./entry";

export function keptPrefix(entryId: number): string {
  return `${OWN_PREFIX}kept_${entryId}_`;
}

/** How the values that some steps destroy or overwrite are kept. */
export interface Copy {
  kept: Kept;
  steps: Step[];
  /** They run before the first statement that touches the table, and after the last. */
  before: string[];
  after: string[];
}

export function planCopies(sql: EngineSql, work: Work, entryId: number): Copy[] {
  let count = 0;
  const nextName = (): string => `${keptPrefix(entryId)}${++count}`;
  const columns = work.tables.flatMap((table) =>
    [...table.aligned.columns, ...stepsOf(table.steps, "addColumn").map(({ change }) => change.column)].flatMap(
      (column) => copyOfColumn(sql, table, column, nextName) ?? [],
    ),
  );
  const tables = stepsOf(work.steps, "dropTable").map((step): Copy => {
    const { table } = step.change;
    const original = work.original.tables[work.aligned.tables.findIndex(({ name }) => name === table.name)] ?? table;
    const [name, rowId, counter] = [nextName(), sql.rowId(table), sql.counterOf?.(original)];
    const copied = [
      ...table.columns.map((source) => ({ name: source.name, sql: QUOTE[sql.dialect].name(source.name), source })),
      ...(rowId ? [{ name: ROW_ID, sql: rowId }] : []),
      ...(counter ? [{ name: COUNTER, sql: counter }] : []),
    ];
    const summary = `The rows of ${withoutAsides(table.name)}`;
    return {
      kept: {
        summary,
        table: table.name,
        before: name,
        columns: table.columns.map(bare),
        ...(rowId && { hasRowId: true }),
        ...(counter && { hasCounter: true }),
      },
      steps: [step],
      before: sql.keep(name, copied, oldRows(sql, { original, aligned: table }), []),
      after: [],
    };
  });
  return [...columns, ...tables];
}

function copyOfColumn(sql: EngineSql, work: TableWork, column: Column, nextName: () => string): Copy | undefined {
  const quote = QUOTE[sql.dialect].name;
  const { aligned, after } = work;
  const [isNew, next] = [!aligned.columns.includes(column), after.columns.find(({ name }) => name === column.name)];
  // A default such as the time gives values that no later look could work out.
  const hasUnknownValues =
    isNew && (namesIn(sql.dialect, column.default ?? "").size > 0 || sql.isCounter(column, after));
  const steps = stepsOf(work.steps, "dropColumn", "alterColumn", "updateRows", "addColumn").filter(
    ({ change, destructive }) =>
      change.column.name === column.name &&
      (destructive ||
        change.kind === "updateRows" ||
        (change.kind === "addColumn" && hasUnknownValues && column.default !== "NULL")),
  );
  const [first] = steps;
  if (!first || (column.generation && (!next || next.generation))) return undefined;

  const { key, isAmbiguous } = keyOf(sql, work, column);
  const rowIds = isAmbiguous ? [sql.rowId(aligned), sql.rowId(after)] : [];
  const hasRowId = rowIds.length > 0 && rowIds.every(Boolean);
  const copy = (
    name: string,
    source: Column,
    sqlOf: (one: Column) => string,
    rowId: string | undefined,
    from: string,
  ): string[] => {
    const copied: KeptColumn[] = [
      ...key.map((one) => ({ name: one.name, sql: sqlOf(one), source: one })),
      { name: VALUE, sql: quote(column.name), source },
      ...(hasRowId && rowId ? [{ name: ROW_ID, sql: rowId }] : []),
    ];
    return sql.keep(name, copied, from, key.length === 0 && hasRowId ? [ROW_ID] : key.map(({ name: one }) => one));
  };
  const name = nextName();
  const kept: Kept = {
    summary: withoutAsides(
      `The ${next ? "old " : ""}values of ${columnLabel(first.change.table, first.change.column)}`,
    ),
    table: after.name,
    column: column.name,
    ...(!isNew && { before: name }),
    ...(next && { written: `${name}_written` }),
    columns: [...key, column].map(bare),
    ...(isAmbiguous && { isAmbiguous }),
    ...(hasRowId && { hasRowId }),
  };
  const conditions = steps.map(({ change }) =>
    change.kind !== "updateRows"
      ? "1 = 1"
      : change.purpose === "fill"
        ? `${quote(column.name)} IS NULL`
        : `(${change.where})`,
  );
  const overwritten = `${oldRows(sql, work)}${conditions.includes("1 = 1") ? "" : ` WHERE ${conditions.join(" OR ")}`}`;
  const written = `${quote(after.name)}${kept.before ? ` WHERE EXISTS (SELECT 1 ${lookUp(sql, kept, kept.before, after)})` : ""}`;
  return {
    kept,
    steps,
    before: kept.before ? copy(kept.before, column, (one) => heldBy(sql, work, one), rowIds[0], overwritten) : [],
    after: kept.written && next ? copy(kept.written, next, (one) => quote(one.name), rowIds[1], written) : [],
  };
}

/** A unique key that the table has before and after, at best one whose values stay. Else all that stays of the row. */
function keyOf(sql: EngineSql, work: TableWork, kept: Column): { key: Column[]; isAmbiguous?: true } {
  const { aligned, after } = work;
  const old = after.columns.filter(
    ({ name, generation }) => !generation && aligned.columns.some((one) => one.name === name),
  );
  const staying = old.filter((column) => !isRewritten(sql, work, column));
  const keys = rulesOf(after)
    .map((rule) => uniqueColumnsOf(rule)?.map((name) => old.find((column) => column.name === name)) ?? [undefined])
    .filter((key): key is Column[] => key.every((column) => column !== undefined));
  const isSure = (key: Column[]): boolean => key.every((column) => column.notNull || sql.isCounter(column, after));
  const stays = (key: Column[]): boolean => key.every((column) => staying.includes(column));
  const sure = keys.find((key) => isSure(key) && stays(key)) ?? keys.find(isSure);
  if (sure) return { key: sure };
  return { key: keys.find(stays) ?? staying.filter(({ name }) => name !== kept.name), isAmbiguous: true };
}

function bare({ name, type, charset, collation }: Column): Column {
  return { name, type, charset, collation };
}

/**
 * FROM and WHERE of a query for the row of a copy that stands for the row of `table` at hand.
 * `renames` lead from the names in the copy to those that the table has now.
 */
export function lookUp(
  sql: EngineSql,
  kept: Kept,
  copy: string,
  table: Table,
  renames?: ReadonlyMap<string, string>,
): string {
  const quote = QUOTE[sql.dialect].name;
  const matches = (alias: string): string =>
    kept.columns
      .slice(0, -1)
      .map(({ name }) =>
        sql.isIdentical(`${alias}.${quote(name)}`, `${quote(table.name)}.${quote(renames?.get(name) ?? name)}`),
      )
      .join(" AND ") || "1 = 1";
  const found = `FROM ${quote(copy)} WHERE ${matches(quote(copy))}`;
  if (!kept.isAmbiguous) return found;
  const rowId = kept.hasRowId && sql.rowId(table);
  const isSameRow = rowId && sql.isIdentical(`${quote(copy)}.${ROW_ID}`, `${quote(table.name)}.${rowId}`);
  if (isSameRow && kept.columns.length === 1) return `FROM ${quote(copy)} WHERE ${isSameRow}`;
  // A VACUUM may give rows other rowids, so one only tells apart the rows that are alike.
  const alike = `${OWN_PREFIX}alike`;
  const isSure = `NOT EXISTS (SELECT 1 FROM ${quote(copy)} AS ${alike} WHERE ${matches(alike)} AND NOT (${sql.isIdentical(`${alike}.${VALUE}`, `${quote(copy)}.${VALUE}`)}))`;
  return `${found} AND (${isSameRow ? `${isSameRow} OR ` : ""}${isSure})`;
}
