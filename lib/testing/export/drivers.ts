import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { createClient } from "@libsql/client";
import { drizzle as overLibsql } from "drizzle-orm/libsql";
import { drizzle as overMysql } from "drizzle-orm/mysql2";
import { drizzle as overPg } from "drizzle-orm/node-postgres";
import { drizzle as overPglite } from "drizzle-orm/pglite";
import { createPool } from "mysql2/promise";
import pg from "pg";
import type { Dialect } from "../../design/dialect";
import { serverUrl } from "../database";
import { mysqlServerUrl } from "../mysql/database";
import { createMysqlDatabase } from "../mysql/scratch-database";
import type { Flavour } from "../mysql/server";
import { createDatabase } from "../scratch-database";

/** A Drizzle database on new tables. */
export interface Connected {
  db: object;
  rows(sql: string): Promise<unknown>;
  /** Also starts the ids again. */
  empty(tables: { schema: string; name: string }[]): Promise<unknown>;
  close(): unknown;
}

type Driver = (sql: string, options: object) => Promise<Connected>;

function postgres(db: { execute(sql: string): Promise<{ rows: unknown }> }, close: Connected["close"]): Connected {
  const rows = async (sql: string) => (await db.execute(sql)).rows;
  const empty: Connected["empty"] = (tables) =>
    rows(`TRUNCATE ${tables.map(({ schema, name }) => `${schema}.${name}`)} RESTART IDENTITY`);
  return { db, rows, empty, close };
}

const mysql =
  (flavour: Flavour): Driver =>
  async (sql, options) => {
    const created = await createMysqlDatabase(flavour, await mysqlServerUrl(flavour), sql);
    const client = createPool({ uri: created.url, allowPublicKeyRetrieval: true });
    return {
      db: overMysql(client, { mode: "default", ...options }),
      rows: async (text) => (await client.query(text))[0],
      empty: (tables) =>
        created.sql(`SET foreign_key_checks = 0; ${tables.map(({ name }) => `TRUNCATE \`${name}\``).join(";")}`),
      close: () => client.end().then(created.drop),
    };
  };

export const DRIVERS: Record<Dialect, Record<string, Driver>> = {
  postgres: {
    async pg(sql, options) {
      const { url, drop } = await createDatabase(serverUrl(), sql);
      const pool = new pg.Pool({ connectionString: url });
      // The pool reports its end before its sockets have closed, and dropping the database then cuts them.
      pool.on("error", () => undefined);
      return postgres(overPg(pool, options), () => pool.end().then(drop));
    },
    async PGlite(sql, options) {
      const client = new PGlite();
      await client.exec(sql);
      return postgres(overPglite(client, options), () => client.close());
    },
  },
  sqlite: {
    async libsql(sql, options) {
      const folder = mkdtempSync(join(tmpdir(), "modelwright-sqlite-"));
      const client = createClient({ url: `file:${join(folder, "db.sqlite")}` });
      await client.executeMultiple(`PRAGMA journal_mode = WAL; ${sql}`);
      return {
        db: overLibsql(client, options),
        rows: async (text) => (await client.execute(text)).rows.map((row) => ({ ...row })),
        empty: (tables) =>
          client.migrate([...tables, { name: "sqlite_sequence" }].map(({ name }) => `DELETE FROM "${name}"`)),
        close() {
          client.close();
          rmSync(folder, { recursive: true });
        },
      };
    },
  },
  mysql: { MySQL: mysql("mysql"), MariaDB: mysql("mariadb") },
};
