import type { Column, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { stepsOf } from "../plan/change";
import type { EngineSql, TableWork, Work } from "../plan/engine-sql";
import { columnsIn, defaultValue, folded, replaceColumns } from "../plan/expressions";
import { oldRows } from "../plan/work";
import type { Rows } from "./asker";

/** Whether a column will hold other values, or compare them in another way. */
export function isRewritten(sql: EngineSql, work: TableWork, column: Column, seen = new Set<Column>()): boolean {
  if (seen.has(column)) return false;
  const isOwn = work.steps.some(
    ({ change }) =>
      "column" in change &&
      change.column.name === column.name &&
      (change.kind === "alterColumn"
        ? change.aspect === "type" || (change.aspect === "generation" && change.column.generation !== undefined)
        : change.kind !== "renameColumn"),
  );
  if (isOwn || column.generation?.kind !== "expression") return isOwn;
  const inputs = columnsIn(sql.dialect, column.generation.expression);
  seen.add(column);
  return work.after.columns.some((other) => inputs.has(folded(other.name)) && isRewritten(sql, work, other, seen));
}

/** What a column will be given, from the row as it is now. `seen` stops generated columns that read each other. */
export function givenTo(sql: EngineSql, work: TableWork, column: Column, seen: Column[] = []): string {
  if (column.generation?.kind === "expression" && isRewritten(sql, work, column)) {
    const expression = replaceColumns(sql.dialect, column.generation.expression, (name) => {
      const input = work.after.columns.find((other) => folded(other.name) === name);
      return input && (seen.includes(input) ? "NULL" : `(${heldBy(sql, work, input, [...seen, column])})`);
    });
    return `(${expression})`;
  }
  const exists = work.aligned.columns.some(({ name }) => name === column.name);
  return (
    work.values.get(column.name) ??
    (exists ? QUOTE[sql.dialect].name(column.name) : `(${defaultValue(sql.dialect, column.default)})`)
  );
}

/** What it will then hold. */
export function heldBy(sql: EngineSql, work: TableWork, column: Column, seen: Column[] = []): string {
  const value = givenTo(sql, work, column, seen);
  return isRewritten(sql, work, column) ? sql.asStored(value, column, work.after) : value;
}

/** The rows that a table will have, read from the database as it is. A new table has none. */
export function newRows(sql: EngineSql, work: Work, name: string, alias = name): Rows | undefined {
  const quote = QUOTE[sql.dialect].name;
  const rowsOf = (table: Table, sqlOf: (column: Column) => string, from: string): Rows => {
    const columns = table.columns.map((column) => `${sqlOf(column)} AS ${quote(column.name)}`);
    return { table, from: `(SELECT ${columns.join(", ")} FROM ${from}) AS ${quote(alias)}` };
  };
  const changed = work.tables.find(({ after }) => after.name === name);
  if (changed) return rowsOf(changed.after, (column) => heldBy(sql, changed, column), oldRows(sql, changed));
  const { table, source } =
    stepsOf(work.steps, "createTable").find(({ change }) => change.table.name === name)?.change ?? {};
  if (table) return source && rowsOf(table, (column) => quote(column.name), quote(source.name));
  const untouched = work.aligned.tables.find((one) => one.name === name);
  return untouched && { table: untouched, from: `${quote(name)} AS ${quote(alias)}` };
}
