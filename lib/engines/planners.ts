import type { Schema } from "../schema/schema";
import { creationScript } from "./common/plan/creation";
import type { EngineSql } from "./common/plan/engine-sql";
import { mysqlSql } from "./mysql/plan/engine-sql";
import { NO_SERVER } from "./mysql/plan/server-facts";
import { creationSql as postgresCreationSql } from "./postgres/plan/creation";
import { sqliteSql } from "./sqlite/plan";

/** The planner of SQLite or MySQL, for a plan that asks no server. It loads no driver. */
export function plannerOf(dialect: "sqlite" | "mysql"): EngineSql {
  return dialect === "sqlite" ? sqliteSql : mysqlSql(NO_SERVER);
}

/** A script that builds the schema in an empty database of its dialect. */
export function creationSql(schema: Schema): string {
  return schema.dialect ? creationScript(plannerOf(schema.dialect), schema) : postgresCreationSql(schema);
}
