import type { Column, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { align, type Names, namesBetween, reversed } from "./alignment";
import { type ChangeOf, keyOfDefinition, type RowUpdate, type Step, stepsOf, type TableChange } from "./change";
import { patched } from "./diff-table";
import type { EngineSql, TableWork, Work } from "./engine-sql";
import { defaultValue, folded, replaceColumns } from "./expressions";
import type { Goal } from "./goal";

/** What these of a goal's steps make of the database. With each step, they have to hold all that it needs. */
export function workOf(sql: EngineSql, goal: Goal, steps: readonly Step[]): Work {
  const { original } = goal;
  const aligned = alignedBy(sql, goal, steps);
  const byTable = new Map<string, Step<TableChange>[]>();
  for (const step of steps.filter((one): one is Step<TableChange> => "table" in one.change))
    byTable.set(step.change.table.name, [...(byTable.get(step.change.table.name) ?? []), step]);

  const tables: TableWork[] = [];
  const staying = aligned.tables.flatMap((live, place) => {
    const own = byTable.get(live.name)?.filter(({ change }) => change.kind !== "createTable") ?? [];
    if (own.length === 0) return live;
    if (own.some(({ change }) => change.kind === "dropTable")) return [];
    const changes = own.map(({ change }) => change);
    const after = patched(live, changes);
    const values = valuesOf(sql, live, after, changes);
    tables.push({ original: original.tables[place] ?? live, aligned: live, after, steps: own, values });
    return after;
  });
  const dropped = new Set(stepsOf(steps, "dropDefinition").map(({ change }) => keyOfDefinition(change.definition)));
  const after = {
    ...aligned,
    tables: [...staying, ...stepsOf(steps, "createTable").map(({ change }) => change.table)],
    definitions: [
      ...aligned.definitions.filter((one) => !dropped.has(keyOfDefinition(one))),
      ...stepsOf(steps, "createDefinition").map(({ change }) => change.definition),
    ],
  };
  return { steps, original, aligned, after, tables };
}

/** On MySQL a run can stop between two renames. */
function alignedBy({ dialect }: EngineSql, goal: Goal, steps: readonly Step[]): Goal["aligned"] {
  const all = namesBetween(goal.original, goal.aligned);
  const renames = stepsOf(steps, "renameTable", "renameColumn").map(({ change }) => change);
  if (renames.length === all.tables.length + all.columns.flatMap(([, pairs]) => pairs).length) return goal.aligned;
  const oldNames = new Map(reversed(all).tables);
  const isMade = (table: string, from: string): boolean =>
    renames.some(
      (one) =>
        one.kind === "renameColumn" && one.from === from && (oldNames.get(one.table.name) ?? one.table.name) === table,
    );
  const made: Names = {
    tables: renames.flatMap((one): Names["tables"] => (one.kind === "renameTable" ? [[one.from, one.table.name]] : [])),
    columns: all.columns.map(([table, pairs]) => [table, pairs.filter(([from]) => isMade(table, from))]),
  };
  return align(dialect, goal.original, made);
}

const ORDER: RowUpdate["purpose"][] = ["carry", "move", "restore", "fill"];

function valuesOf(sql: EngineSql, live: Table, after: Table, changes: TableChange[]): Map<string, string> {
  const values = new Map<string, string>();
  for (const column of after.columns) {
    const own = changes.filter((change) => "column" in change && change.column.name === column.name);
    const value = valueAfter(sql, live, after, column, own, changes);
    if (value !== undefined && !column.generation) values.set(column.name, value);
  }
  return values;
}

/** The value of a column after the changes `own`, or nothing if none of them gives it one. */
export function valueAfter(
  sql: EngineSql,
  live: Table,
  after: Table,
  column: Column,
  own: TableChange[],
  all: TableChange[],
): string | undefined {
  const updates = own
    .filter((change): change is ChangeOf<"updateRows"> => change.kind === "updateRows")
    .sort((one, other) => ORDER.indexOf(one.purpose) - ORDER.indexOf(other.purpose));
  const [using] = own.flatMap((change) => (change.kind === "alterColumn" ? (change.using ?? []) : []));
  if (updates.length === 0) return using;
  const startOf = (one: Column): string =>
    live.columns.some(({ name }) => name === one.name)
      ? QUOTE[sql.dialect].name(one.name)
      : `(${defaultValue(sql.dialect, one.default)})`;
  // A fill may name a column that is new too, which the old row lacks.
  const overOldRow = (text: string): string =>
    replaceColumns(sql.dialect, text, (name) => {
      const isNew = !live.columns.some((one) => folded(one.name) === name);
      const other = isNew ? after.columns.find((one) => folded(one.name) === name) : undefined;
      const carry = all.find(
        (one) => one.kind === "updateRows" && one.purpose === "carry" && one.column.name === other?.name,
      );
      return other && (carry?.kind === "updateRows" ? updated(startOf(other), carry) : startOf(other));
    });
  return updates.reduce((value, update) => {
    if (update.purpose !== "fill") return updated(value, update);
    const where = update.where === undefined ? undefined : overOldRow(update.where);
    return `COALESCE(${value}, ${updated("NULL", { value: overOldRow(update.value), where })})`;
  }, using ?? startOf(column));
}

function updated(before: string, { value, where }: Pick<RowUpdate, "value" | "where">): string {
  return where === undefined ? value : `CASE WHEN ${where} THEN ${value} ELSE ${before} END`;
}

/** The rows of a table that has not been touched yet, in the new names, as all that follows FROM. */
export function oldRows(sql: EngineSql, { original, aligned }: Pick<TableWork, "original" | "aligned">): string {
  const { name } = QUOTE[sql.dialect];
  const isRenamed = aligned.columns.some((column, place) => column.name !== original.columns[place]?.name);
  if (!isRenamed) return `${name(original.name)} AS ${name(aligned.name)}`;
  const [from, to] = [sql.rowId(original), sql.rowId(aligned)];
  const columns = [
    ...(from && to ? [`${from} AS ${to}`] : []),
    ...aligned.columns.map((column, place) => `${name(original.columns[place]?.name ?? "")} AS ${name(column.name)}`),
  ];
  return `(SELECT ${columns.join(", ")} FROM ${name(original.name)}) AS ${name(aligned.name)}`;
}
