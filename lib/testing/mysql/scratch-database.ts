import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { leaveOutFor } from "../left-out";
import { resultsOf, runMysql } from "./run-sql";
import { type Flavour, findMysqlProgram } from "./server";

export interface MysqlDatabase {
  url: string;
  name: string;
  /** Runs any number of statements, and gives the rows of the last. */
  sql(text: string): ReturnType<typeof runMysql>;
  /** The same, with the rows of each. */
  results(text: string): ReturnType<typeof resultsOf>;
  /** Runs a script through the server's own client, which knows DELIMITER. */
  load(script: string): Promise<unknown>;
  drop(): Promise<unknown>;
}

/** A new database on a test server, loaded with `sql`. */
export async function createMysqlDatabase(flavour: Flavour, serverUrl: string, sql = ""): Promise<MysqlDatabase> {
  const name = `test_${randomUUID().replaceAll("-", "").slice(0, 16)}`;
  await runMysql(serverUrl, `CREATE DATABASE ${name}; USE ${name}; ${sql}`);
  const url = `${serverUrl}/${name}`;
  return {
    url,
    name,
    sql: (text) => runMysql(url, text),
    results: (text) => resultsOf(url, text),
    load(script) {
      const { hostname, port, username, password } = new URL(url);
      const signIn = [`-h${hostname}`, `-P${port}`, `-u${username}`, `--password=${password}`];
      const client = findMysqlProgram(flavour, flavour) ?? leaveOutFor(flavour);
      const run = promisify(execFile)(client, ["--no-defaults", ...signIn, "--default-character-set=utf8mb4", name]);
      run.child.stdin?.end(script);
      return run;
    },
    drop: () => runMysql(serverUrl, `DROP DATABASE ${name}`),
  };
}
