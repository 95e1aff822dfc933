import { randomUUID } from "node:crypto";
import pg from "pg";
import { connect } from "../engines/postgres/connect";

/** Runs any number of statements, and gives the rows of the last. */
export async function runSql(url: string, sql: string) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    return [await client.query(sql)].flat().at(-1)?.rows ?? [];
  } finally {
    await client.end();
  }
}

/** A new database on a test server, loaded with `sql`. */
export async function createDatabase(serverUrl: string, sql = "") {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await runSql(serverUrl, `CREATE DATABASE ${name}`);
  const url = serverUrl.replace(/\/postgres$/, `/${name}`);
  if (sql.trim()) await runSql(url, sql);
  return {
    url,
    name,
    database: connect(url),
    sql: (text: string) => runSql(url, text),
    drop: () => runSql(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`),
  };
}

export type ScratchDatabase = Awaited<ReturnType<typeof createDatabase>>;
