import { dialectDefault } from "../schema/compile/dialects";
import type { TableRows } from "../schema/data/reference-rows";
import type { Schema } from "../schema/schema";
import { type Dialect, QUOTE } from "../sql/dialect";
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

/** A script that builds the schema, with its reference rows, in an empty database of its dialect. */
export function creationSql(schema: Schema, rows: TableRows[]): string {
  const { dialect } = schema;
  if (!dialect) return postgresCreationSql(schema, rows);
  const tables = dialect === "sqlite" ? sqliteCreationSql(schema) : mysqlCreationSql(schema);
  if (rows.length === 0) return tables;
  // A row may point at one that comes later.
  const [start, end] =
    dialect === "sqlite"
      ? ["BEGIN;\nPRAGMA defer_foreign_keys = ON", "COMMIT"]
      : ["SET foreign_key_checks = 0", "SET foreign_key_checks = 1"];
  return `${tables}\n${[start, ...rows.map((own) => insertion(own, dialect)), end].join(";\n")};\n`;
}

function insertion({ table, set }: TableRows, dialect: Dialect): string {
  const { name: quote } = QUOTE[dialect];
  const types = set.columns.map((name) => table.columns.find((column) => column.name === name)?.type ?? "");
  const valueSql = (value: string | null, place: number): string | undefined =>
    value === null ? "NULL" : dialectDefault({ default: { kind: "value", value } }, types[place] ?? "", dialect);
  const lines = set.rows.map((row) => `  (${row.map(valueSql).join(", ")})`);
  return `INSERT INTO ${quote(table.name)} (${set.columns.map(quote).join(", ")}) VALUES\n${lines.join(",\n")}`;
}
