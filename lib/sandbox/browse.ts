import type { Database } from "../engines/postgres/connect/database";
import { inTransaction } from "../engines/postgres/connect/transaction";
import { inspect } from "../engines/postgres/inspect";
import { displayName, primaryKeyOf } from "../schema/schema";
import { quoteName, quoteQualified } from "../sql/quote";

const ROWS_SHOWN = 100;
const LONGEST_VALUE = 200;

export interface Browsed {
  tables: string[];
  /** Absent where there is no table. `rows` are the first of `count`, as text. */
  shown?: { table: string; columns: string[]; rows: (string | null)[][]; count: number };
}

/** The first rows of the table named `wanted`, or else of the first table. */
export function browse(database: Database, wanted?: string): Promise<Browsed> {
  return database.withSession((session) =>
    inTransaction(session, "read", async () => {
      const { tables } = await inspect(session);
      const table = tables.find((candidate) => displayName(candidate) === wanted) ?? tables[0];
      if (!table) return { tables: [] };
      const columns = table.columns.map(({ name }) => name);
      const cells = columns.map((name) => `left(t.${quoteName(name)}::text, ${LONGEST_VALUE})`);
      const order = primaryKeyOf(table)?.columns.map((name) => `t.${quoteName(name)}`) ?? ["t.ctid"];
      const found = await session.query<{ cells: (string | null)[]; count: number }>(
        `SELECT to_json(ARRAY[${cells.join(", ")}]::text[]) AS cells, count(*) OVER ()::int AS count
         FROM ${quoteQualified(table)} t ORDER BY ${order.join(", ")} LIMIT ${ROWS_SHOWN}`,
      );
      return {
        tables: tables.map(displayName).sort(),
        shown: { table: displayName(table), columns, rows: found.map((row) => row.cells), count: found[0]?.count ?? 0 },
      };
    }),
  );
}
