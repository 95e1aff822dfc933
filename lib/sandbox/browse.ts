import { displayName, primaryKeyOf } from "../schema/schema";
import { QUOTE } from "../sql/dialect";
import { asTexts, type RowStore } from "./row-store";

const ROWS_SHOWN = 100;
const LONGEST_VALUE = 200;

export interface Browsed {
  tables: string[];
  /** Absent where there is no table. `rows` are the first of `count`, as text. */
  shown?: { table: string; columns: string[]; rows: (string | null)[][]; count: number };
}

/** The first rows of the table named `wanted`, or else of the first table. */
export function browse(store: RowStore, wanted?: string): Promise<Browsed> {
  return store("read", async (session) => {
    const { tables } = await session.inspect();
    const table = tables.find((candidate) => displayName(candidate) === wanted) ?? tables[0];
    if (!table) return { tables: [] };
    const isSqlite = session.dialect === "sqlite";
    const columnOf = (name: string): string => `t.${QUOTE[session.dialect].name(name)}`;
    const textOf = (column: string): string =>
      isSqlite ? `iif(typeof(${column}) = 'blob', quote(${column}), ${column})` : `${column}::text`;
    const columns = table.columns.map(({ name }) => name);
    const cells = columns.map((name) => `substr(${textOf(columnOf(name))}, 1, ${LONGEST_VALUE})`);
    const order = primaryKeyOf(table)?.columns.map(columnOf) ?? [isSqlite ? "t.rowid" : "t.ctid"];
    const found = await session.query(
      `SELECT ${asTexts(["count(*) OVER ()", ...cells])}
       FROM ${session.table(table)} t ORDER BY ${order.join(", ")} LIMIT ${ROWS_SHOWN}`,
    );
    const rows = found.map((row) => row.slice(1));
    return {
      tables: tables.map(displayName).sort(),
      shown: { table: displayName(table), columns, rows, count: Number(found[0]?.[0] ?? 0) },
    };
  });
}
