import type { RowSet } from "../../../../design/data";
import { keyValuesOf } from "../../../../schema/data/reference-rows";
import type { Column, Table } from "../../../../schema/schema";
import { statementsIn } from "../../../../sql/data-statements";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { sequenceOf } from "../parts/sequence";
import type { DataChange, PutRows, RemoveRows } from "../steps/data-change";

export function dataStatements(change: DataChange): string[] {
  if (change.kind === "runSql") return statementsIn(change.step.sql);
  const table = quoteQualified(change.table);
  if (change.kind === "removeRows") return [`DELETE FROM ${table} stored WHERE ${isRemoved(change)}`];
  const { set, ifStill } = change;
  const { values, isSameRow, differs, newValue } = comparing(change);
  const others = set.columns.filter((name) => !set.key.includes(name));
  const update = `UPDATE ${table} stored SET ${others.map((name) => `${quoteName(name)} = ${newValue(name)}`).join(", ")}
FROM ${values}
WHERE ${isSameRow} AND ${differs}`;
  const columns = change.table.columns.filter(({ name }) => set.columns.includes(name));
  const overriding = columns.some(({ generation }) => generation?.kind === "identity")
    ? " OVERRIDING SYSTEM VALUE"
    : "";
  const rows = change.isEmpty
    ? `VALUES\n  ${set.rows.map((row) => `(${row.map(literal).join(", ")})`).join(",\n  ")}`
    : `SELECT * FROM ${values}\nWHERE NOT EXISTS (SELECT FROM ${table} stored WHERE ${isSameRow})`;
  const insert = `INSERT INTO ${table} (${set.columns.map(quoteName).join(", ")})${overriding}\n${rows}`;
  return [
    ...(others.length > 0 && !change.isEmpty ? [update] : []),
    ...(ifStill ? [] : [insert, ...columns.flatMap((column) => movePast(change.table, column))]),
  ];
}

/** The pieces of SQL that hold the rows `wanted` against the table's, `stored`. `typeSql` gives a type as a probe can name it. */
export function comparing({ table, set, casts, ifStill }: PutRows, typeSql = (type: string): string => type) {
  const still = (name: string): string => `modelwright_still_${set.columns.indexOf(name)}`;
  const names = [...set.columns.map(quoteName), ...(ifStill ? set.columns.map(still) : [])];
  const types = set.columns.map((name) => typeSql(casts[name] ?? "text"));
  const lines = set.rows.map((row, place) => {
    const cells = [...row, ...(ifStill?.[place] ?? [])].map(literal);
    return `(${cells.map((cell, at) => (place === 0 ? `${cell}::${types[at] ?? "text"}` : cell)).join(", ")})`;
  });
  const newValue = (name: string): string =>
    ifStill
      ? `CASE WHEN stored.${quoteName(name)}::text IS NOT DISTINCT FROM wanted.${still(name)} THEN wanted.${quoteName(name)} ELSE stored.${quoteName(name)} END`
      : `wanted.${quoteName(name)}`;
  // Some types have no equality, and a number is stored with its column's scale.
  const asStored = (name: string, value = newValue(name)): string =>
    `${value}::${typeSql(table.columns.find((column) => column.name === name)?.type ?? "text")}::text`;
  const others = set.columns.filter((name) => !set.key.includes(name));
  return {
    values: `(VALUES\n  ${lines.join(",\n  ")}\n) wanted (${names.join(", ")})`,
    isSameRow: set.key.map((name) => `stored.${quoteName(name)} = wanted.${quoteName(name)}`).join(" AND "),
    differs: `ROW(${textsOf(others)}) IS DISTINCT FROM ROW(${others.map((name) => asStored(name)).join(", ")})`,
    newValue,
    asStored,
  };
}

export function isRemoved({ keys, spared }: RemoveRows): string {
  return `${hasKeyIn(keys)}${spared ? ` AND ${hasKeyIn([spared])} IS NOT TRUE` : ""}`;
}

/** Keys are compared as text, since their type may have changed since they were recorded. */
export function hasKeyIn(sets: RowSet[]): string {
  const tests = sets.flatMap((set) => {
    const keys = keyValuesOf(set).map((key) =>
      key.length === 1 ? literal(key[0] ?? null) : `(${key.map(literal).join(", ")})`,
    );
    return keys.length > 0 ? `(${textsOf(set.key)}) IN (${keys.join(", ")})` : [];
  });
  return `(${tests.join(" OR ") || "false"})`;
}

export function textsOf(columns: string[]): string {
  return columns.map((name) => `stored.${quoteName(name)}::text`).join(", ");
}

function literal(value: string | null): string {
  return value === null ? "NULL" : quoteText(value);
}

/** It only ever moves a sequence on. One that the column is still to get starts after the rows by itself. */
function movePast(table: Table, column: Column): string[] {
  const own = sequenceOf(column);
  const sequence = own
    ? `pg_get_serial_sequence(${quoteText(quoteQualified(table))}, ${quoteText(column.name)})`
    : /^nextval\(('(?:[^']|'')*')(?:::regclass)?\)$/i.exec(column.default ?? "")?.[1];
  if (sequence === undefined) return [];
  const [furthest, reaches] = own?.increment.startsWith("-") ? ["min", "<="] : ["max", ">="];
  return [
    `SELECT setval(seqrelid, last) FROM pg_sequence, (SELECT ${furthest}(${quoteName(column.name)}) AS last FROM ${quoteQualified(table)}) given
WHERE seqrelid = ${sequence}::regclass AND last BETWEEN seqmin AND seqmax AND last ${reaches} coalesce(pg_sequence_last_value(seqrelid), seqstart)`,
  ];
}
