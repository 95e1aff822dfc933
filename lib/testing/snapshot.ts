import { quoteName } from "../sql/quote";
import { comparable } from "./comparable";
import { schemaOf } from "./everything";
import type { ScratchDatabase } from "./scratch-database";

type Reachable = Pick<ScratchDatabase, "database" | "sql">;

/**
 * A database's schema, without the order of columns. Brackets and casts to text are left out,
 * since PostgreSQL respells them when it reads its own output.
 */
export async function shapeOf({ database }: Reachable) {
  const schema = comparable(await schemaOf(database));
  const tables = schema.tables.map((table) => ({
    ...table,
    columns: table.columns.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
  }));
  return JSON.parse(JSON.stringify({ ...schema, tables }), (key, value) =>
    ["sql", "expression", "where"].includes(key) ? value.replace(/::(character varying|text)(\[\])?|[()]/g, "") : value,
  );
}

/** The rows of every table outside the journal, in one order. */
export async function rowsOf({ sql }: Reachable) {
  const tables = await sql(`SELECT schemaname AS schema, tablename AS name FROM pg_tables
    WHERE schemaname NOT IN ('pg_catalog', 'information_schema', 'modelwright')`);
  const parts = tables.map(({ schema, name }, place) => {
    const table = `${quoteName(schema)}.${quoteName(name)}`;
    return `(SELECT coalesce(jsonb_agg(to_jsonb(whole) ORDER BY to_jsonb(whole)::text), '[]') FROM ONLY ${table} whole) AS "${place}"`;
  });
  const [all] = await sql(`SELECT ${parts.join(", ")}`);
  return Object.fromEntries(
    tables.map(({ schema, name }, place) => [schema === "public" ? name : `${schema}.${name}`, all[place]]),
  );
}

export async function snapshotOf(reachable: Reachable) {
  return { shape: await shapeOf(reachable), rows: await rowsOf(reachable) };
}
