import type { Schema } from "../../../schema/schema";
import { creationScript } from "../../common/plan/creation";
import { mysqlSql } from "./engine-sql";
import { NO_SERVER } from "./server-facts";

/** A script that builds the schema in an empty database. It is pure, and asks no server. */
export function creationSql(schema: Schema): string {
  return creationScript(mysqlSql(NO_SERVER), schema);
}
