import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Database from "libsql";
import { onTestFinished } from "vitest";
import type { TrialDatabase } from "./trial";

const OWN = "t.name NOT LIKE 'sqlite%' AND t.name NOT LIKE 'modelwright%'";
const TABLES = `sqlite_schema t WHERE t.type = 'table' AND ${OWN}`;
const each = (pragma: string): string => TABLES.replace(" WHERE", `, pragma_${pragma}(t.name) p WHERE`);
const FACTS = [
  `SELECT 'table', name, type, wr, strict FROM pragma_table_list t WHERE schema = 'main' AND ${OWN}`,
  `SELECT 'counter', name FROM ${TABLES} AND sql LIKE '%AUTOINCREMENT%'`,
  `SELECT 'checks', name, length(sql) - length(replace(upper(sql), 'CHECK', 'CHEC')) FROM ${TABLES}`,
  `SELECT 'column', t.name, p.name, lower(replace(p.type, ' ', '')), "notnull", lower(dflt_value), pk, hidden FROM ${each("table_xinfo")}`,
  `SELECT 'key', t.name, "from", "table", "to", on_update, on_delete FROM ${each("foreign_key_list")}`,
  `SELECT 'index', t.name, iif(origin = 'c', p.name, origin), "unique", partial,
     (SELECT group_concat(ifnull(name, '?') || "desc" || upper(coll)) FROM pragma_index_xinfo(p.name) WHERE key) FROM ${each("index_list")}`,
  `SELECT type, name, tbl_name, replace(lower(sql), '"', '') FROM sqlite_schema WHERE type IN ('view', 'trigger')`,
  "SELECT 'integrity', * FROM pragma_integrity_check",
];

/** A folder that goes when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-sqlite-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function sqliteFile(sql = ""): Promise<TrialDatabase & { path: string; connection: Database.Database }> {
  const path = join(scratchFolder(), "trial.db");
  const connection = new Database(path);
  onTestFinished(() => void connection.close());
  connection.exec(`PRAGMA synchronous = OFF; PRAGMA foreign_keys = ON; VACUUM; ${sql}`);
  const ask = (query: string): unknown[][] => {
    // Only a statement that reads a table notices that another connection has changed the schema.
    connection.exec("SELECT count(*) FROM sqlite_schema");
    return connection.prepare(query).raw(true).all() as unknown[][];
  };
  const quoted = (name: unknown): string => `"${String(name).replaceAll('"', '""')}"`;
  const rowsOf = ([table]: unknown[]): string[] => {
    const values = ask(`PRAGMA table_info(${quoted(table)})`).map(([, name]) => quoted(name));
    const exact = values.map((name) => `iif(typeof(${name}) = 'text', 'text ' || hex(${name}), quote(${name}))`);
    return ask(`SELECT ${exact.join(", ")} FROM ${quoted(table)}`).map((row) => `${table}: ${row.join(", ")}`);
  };
  return {
    url: `sqlite:${path}`,
    path,
    connection,
    run: async (statements) => connection.exec(statements),
    value: async (query) => String(ask(query)[0]?.[0]),
    facts: async () => FACTS.flatMap((query) => ask(query).map((row) => row.join(" "))).sort(),
    rows: async () => ask(`SELECT name FROM ${TABLES}`).flatMap(rowsOf).sort(),
  };
}
