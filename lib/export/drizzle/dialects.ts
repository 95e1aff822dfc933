import type { Dialect } from "../../design/dialect";

/** What an export says differently for each database. Column types are in column-types.ts and dialect-types.ts. */
interface DrizzleDialect {
  /** As in `drizzle-orm/pg-core` and `pgTable`. */
  prefix: string;
  /** The type of a table's rules. */
  ruleType: string;
  /** What schema.ts may import beyond PostgreSQL's builders, which every export keeps clear of. */
  imports: string[];
  /** The files of the runtime that not every dialect needs. */
  runtime: string[];
}

const words = (text: string): string[] => text.split(/\s+/);

export const DRIZZLE_DIALECTS: Record<Dialect, DrizzleDialect> = {
  postgres: {
    prefix: "pg",
    ruleType: "PgTableExtraConfigValue",
    imports: [],
    runtime: words("postgres.ts postgres-values.ts returning.ts"),
  },
  sqlite: {
    prefix: "sqlite",
    ruleType: "SQLiteTableExtraConfigValue",
    imports: words("sqliteTable sqliteView blob bigintFromSqlite bytesFromSqlite dateFromSqlite dateToSqlite"),
    runtime: words("sqlite.ts sqlite-values.ts plain-values.ts returning.ts"),
  },
  mysql: {
    prefix: "mysql",
    ruleType: "MySqlTableExtraConfigValue",
    imports: words(
      "mysqlTable mysqlView mysqlEnum datetime decimal double float int longtext mediumint mediumtext tinyint tinytext year",
    ),
    runtime: words("mysql.ts mysql-writes.ts plain-values.ts"),
  },
};

/** The runtime's files for one dialect, with a `dialects.ts` that names it alone. */
export function runtimeFor(dialect: Dialect, sources: Record<string, string>): [name: string, text: string][] {
  const optional = Object.values(DRIZZLE_DIALECTS).flatMap(({ runtime }) => runtime);
  const choice = `import type { Dialect } from "./dialect";
import { ${dialect} } from "./${dialect}";

export type { Database, Database as AnyDatabase, TransactionConfig } from "./${dialect}";

export function dialectOf(_part: object): Dialect {
  return ${dialect};
}
`;
  return Object.entries({ ...sources, "dialects.ts": choice }).filter(
    ([name]) => !optional.includes(name) || DRIZZLE_DIALECTS[dialect].runtime.includes(name),
  );
}
