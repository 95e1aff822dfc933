import type { Column, Schema, Table } from "../../../../schema/schema";
import { nameKey } from "../../../../schema/schema";
import type { Alignment } from "./alignment";
/** A table of the database, with what it is to become. */
export interface TablePair {
  table: Table;
  /** In the new names. */
  live: Table;
  /** As the database has it. */
  original: Table;
  alignment: Alignment;
}

/** The wanted tables that the database has. */
export function pairsOf(alignment: Alignment, wanted: Schema): TablePair[] {
  const tables = new Map(wanted.tables.map((table) => [nameKey(table), table]));
  return alignment.schema.tables.flatMap((live) => {
    const table = tables.get(nameKey(live));
    return table ? { table, live, original: alignment.source(live), alignment } : [];
  });
}

/** The column as the database has it. */
export function originalOf({ live, original }: TablePair, { name }: Pick<Column, "name">): Column | undefined {
  return original.columns[live.columns.findIndex((column) => column.name === name)];
}
