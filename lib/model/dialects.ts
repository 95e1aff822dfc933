// Model files run on all three. An export has a file of this name that names its own dialect alone.
import { type Column, entityKind } from "drizzle-orm";
import type { Dialect } from "./dialect";
import { type TransactionConfig as MysqlConfig, type Database as MysqlDatabase, mysql } from "./mysql";
import { type Database, type TransactionConfig as PostgresConfig, postgres } from "./postgres";
import { type TransactionConfig as SqliteConfig, type Database as SqliteDatabase, sqlite } from "./sqlite";

export type { Database };
export type AnyDatabase = Database | SqliteDatabase | MysqlDatabase;
export type TransactionConfig = PostgresConfig | SqliteConfig | MysqlConfig;

/** Of a column, or of a Drizzle database. */
export function dialectOf(part: Column | object): Dialect {
  const kind = String(Reflect.get((Reflect.get(part, "dialect") ?? part).constructor, entityKind));
  return kind.startsWith("SQLite") ? sqlite : kind.startsWith("MySql") ? mysql : postgres;
}
