import type { TableRows } from "../schema/data/reference-rows";
import type { Schema } from "../schema/schema";
import type { EngineSql } from "./common/plan/engine-sql";
import { creationSql as mysqlCreationSql } from "./mysql/plan/creation";
import { mysqlSql } from "./mysql/plan/engine-sql";
import { NO_SERVER } from "./mysql/plan/server-facts";
import { creationSql as postgresCreationSql } from "./postgres/plan/creation";
import { creationSql as sqliteCreationSql, sqliteSql } from "./sqlite/plan";

/** The planner of SQLite or MySQL, for a plan that asks no server. It loads no driver. */
export function plannerOf(dialect: "sqlite" | "mysql"): EngineSql {
  return dialect === "sqlite" ? sqliteSql : mysqlSql(NO_SERVER);
}

/** A script that builds the schema in an empty database of its dialect. Only a design for PostgreSQL has reference rows. */
export function creationSql(schema: Schema, rows: TableRows[]): string {
  const { dialect } = schema;
  if (!dialect) return postgresCreationSql(schema, rows);
  return dialect === "sqlite" ? sqliteCreationSql(schema) : mysqlCreationSql(schema);
}
