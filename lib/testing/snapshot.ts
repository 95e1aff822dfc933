import { type Dumpable, dumpOf } from "./dump";
import type { ScratchDatabase } from "./scratch-database";

type Reachable = Pick<ScratchDatabase, "sql">;

/** All that a revert must bring back, as the server's own tools tell it. */
export async function snapshotOf(database: Reachable & Dumpable) {
  return { schema: await dumpOf(database), checksums: await checksumsOf(database) };
}

/** The count and the checksum of each table's rows, whatever the order of its rows and columns. */
export function checksumsOf(database: Reachable): Promise<Record<string, string>> {
  return askEachTable(database, (columns) => {
    const row = `ROW(${columns})::text`;
    return `count(*) || ' rows, ' || md5(coalesce(string_agg(${row}, '' ORDER BY ${row} COLLATE "C"), ''))`;
  });
}

/** The rows of each table, in one order. */
export function rowsOf(database: Reachable): Promise<Record<string, Record<string, unknown>[]>> {
  return askEachTable(database, () => "coalesce(jsonb_agg(to_jsonb(whole) ORDER BY to_jsonb(whole)::text), '[]')");
}

/** One aggregate of each table outside the journal, by its name: `pets`, or `billing.invoices`. */
async function askEachTable({ sql }: Reachable, aggregate: (columns: string) => string) {
  const tables = await sql(`SELECT concat_ws('.', nullif(nspname, 'public'), relname) AS name,
      format('%I.%I', nspname, relname) AS quoted,
      (SELECT string_agg(quote_ident(attname), ', ' ORDER BY attname) FROM pg_attribute
        WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped) AS columns
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p') AND nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'modelwright')`);
  const parts = tables.map(
    ({ quoted, columns }, place) => `(SELECT ${aggregate(columns ?? "")} FROM ONLY ${quoted} whole) AS "${place}"`,
  );
  const [answers] = await sql(`SELECT ${parts.join(", ")}`);
  return Object.fromEntries(tables.map(({ name }, place) => [name, answers[place]]));
}
