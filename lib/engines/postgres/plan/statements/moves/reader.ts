import type { Column, QualifiedName, Table } from "../../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../../sql/quote";
import { keysTable } from "../../parts/new-keys";
import type { MoveRows } from "../../steps/change";

/** How a move's SQL reaches the rows. An upgrade reads the tables, and a preview reads them as they will be by then. */
export interface Reader {
  /** An item of FROM that has at least these columns. */
  rows(table: QualifiedName, columns: string[], alias: string): string;
  /** The move's keys, as texts named `before` and `after`. */
  keys(alias: string): string;
  /** Some SQL that may name a type which the upgrade is still to make. */
  sql(text: string): string;
  isPreview: boolean;
}

/** What a move does to one table. In a condition that table is `target`, and in an insert the row that arrives is `source`. */
export type Write =
  | { kind: "insert"; table: Table; values: [Column, sql: string][]; from: string }
  /** At most one row of `from` meets `on`, which reads `reads` of the target and is never true without such a row. */
  | { kind: "update"; table: Table; values: [Column, sql: string][]; from: string; on: string; reads: string[] }
  | { kind: "delete"; table: Table; where: string; reads: string[] };

export function tableReader(change: MoveRows): Reader {
  return {
    rows: (table, _columns, alias) => `${quoteQualified(table)} ${alias}`,
    keys: (alias) => `${keysTable(change)} ${alias}`,
    sql: (text) => text,
    isPreview: false,
  };
}

export function of(alias: string, column: string): string {
  return `${alias}.${quoteName(column)}`;
}

/** Some columns as one text, which every type can be compared by. */
export function textOf(alias: string, columns: string[]): string {
  return `ROW(${columns.map((name) => of(alias, name)).join(", ")})::text`;
}

export function columnIn(table: Table, name: string): Column {
  const column = table.columns.find((one) => one.name === name);
  if (!column) throw new Error(`A move names the column ${name}, which ${table.name} lacks.`);
  return column;
}

/** A text as a value of the column. */
export function fromText({ casts }: MoveRows, read: Reader, column: Column, text: string): string {
  const type = casts.get(column.type) ?? column.type;
  const plain = /^[\w."]+(::text)?$/.test(text) ? text : `(${text})`;
  return type === "text" ? plain : plain + read.sql(`::${type}`);
}
