import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { connect } from "../engines/postgres/connect";
import type { Database } from "../engines/postgres/connect/database";
import { runSql } from "./run-sql";
import { programOf } from "./server";

export interface ScratchDatabase {
  url: string;
  name: string;
  database: Database;
  /** Runs any number of statements, and gives the rows of the last. */
  sql(text: string): ReturnType<typeof runSql>;
  /** What the pg_dump of the server's own version prints. */
  dump(options: string[]): Promise<string>;
  /** An empty database on the same server. */
  sibling(): Promise<ScratchDatabase>;
  drop(): Promise<unknown>;
}

/** A new database on a test server, loaded with `sql`. */
export async function createDatabase(serverUrl: string, sql = ""): Promise<ScratchDatabase> {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await runSql(serverUrl, `CREATE DATABASE ${name}`);
  const url = serverUrl.replace(/\/postgres$/, `/${name}`);
  if (sql.trim()) await runSql(url, sql);
  let version: number | undefined;
  return {
    url,
    name,
    database: connect(url),
    sql: (text) => runSql(url, text),
    async dump(options) {
      version ??= Number.parseInt((await runSql(url, "SHOW server_version"))[0].server_version, 10);
      return (await promisify(execFile)(programOf(version, "pg_dump"), [...options, url], { maxBuffer: 1 << 28 }))
        .stdout;
    },
    sibling: () => createDatabase(serverUrl),
    drop: () => runSql(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`),
  };
}
