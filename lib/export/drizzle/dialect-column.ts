// A column of SQLite or MySQL as code.
import type { Dialect } from "../../design/dialect";
import { type Column, primaryKeyOf, type Table } from "../../schema/schema";
import { QUOTE } from "../../sql/dialect";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { call, chain, type Expression, object, sqlTemplate, text, texts } from "../typescript/expression";
import { codeOnlyCalls } from "./column";
import type { ColumnType } from "./column-types";
import { dataExpression } from "./data";

export function dialectColumn(dialect: Dialect, table: Table, column: Column, type: ColumnType): Expression {
  const { generation, autoIncrement, onUpdate } = column;
  const isKey = dialectKeyOf(dialect, table) === column.name;
  const given = defaultIn(dialect, column, type);
  const settings =
    type.builder === "mysqlEnum" ? texts(type.labels ?? []) : type.options && dataExpression(type.options);
  return chain(
    call(type.builder, text(column.name), settings),
    ...codeOnlyCalls(type),
    isKey && call("primaryKey", dialect === "sqlite" && autoIncrement && object({ autoIncrement: "true" })),
    column.notNull && !isKey && call("notNull"),
    dialect === "mysql" && autoIncrement && call("autoincrement"),
    given && call("default", "sql" in given ? sqlTemplate(given.sql) : dataExpression(given.value)),
    type.builder === "timestamp" && /^(current_timestamp|now)(\(\))?$/i.test(onUpdate ?? "") && call("onUpdateNow"),
    generation?.kind === "expression" &&
      call(
        "generatedAlwaysAs",
        sqlTemplate(generation.expression),
        object({ mode: text(generation.virtual ? "virtual" : "stored") }),
      ),
  );
}

/** The column that carries `.primaryKey()`. On an `integer()` of SQLite, Drizzle takes that for the rowid. */
export function dialectKeyOf(dialect: Dialect, table: Table): string | undefined {
  const [name, second] = primaryKeyOf(table)?.columns ?? [];
  const column = table.columns.find((each) => each.name === name);
  if (!column || second !== undefined) return undefined;
  return dialect === "sqlite" && column.type.includes("int") && !isCounted(dialect, table, column) ? undefined : name;
}

/** Whether the database numbers the rows in this column. */
export function isCounted(dialect: Dialect, table: Table, { name, type, autoIncrement }: Column): boolean {
  if (dialect !== "sqlite") return autoIncrement === true;
  return type === "integer" && !table.withoutRowid && primaryKeyOf(table)?.columns.join("\0") === name;
}

/** On SQLite, Drizzle writes this into each insert, so it has to be right as an expression too. */
export function defaultIn(
  dialect: Dialect,
  { default: sql, type: sqlType }: Column,
  type: ColumnType,
): { value: string | number | boolean } | { sql: string } | undefined {
  if (sql === undefined || sql.toUpperCase() === "NULL") return undefined;
  const [only, second] = codeTokensIn(dialect, sql);
  const isKeyword = /^(true|false|current_(time|date|timestamp)(\(\d?\))?)$/i.test(sql);
  const isNumber = /^-?\d+(\.\d+)?$/.test(sql);
  // To SQLite a lone name in a default is text.
  const isText = !second && (/^['"]/.test(sql) || (dialect === "sqlite" && only?.kind === "word" && !isKeyword));
  const value = isText && only?.kind !== "word" ? (only?.value ?? "") : sql;
  if ((isText || isNumber || isKeyword) && !type.typescript && !type.custom) {
    if (type.value === "boolean" && /^(1|0|true|false)$/i.test(value)) return { value: /^[1t]/i.test(value) };
    if (type.value === "number" && String(Number(value)) === value) return { value: Number(value) };
    // drizzle-kit puts a string into SQL without escaping all of it.
    const isFit = type.labels?.includes(value) ?? type.value === "string";
    if (isFit && !isKeyword && !/['\\]/.test(value)) return { value };
  }
  const written = isText ? QUOTE[dialect].text(value) : sql;
  const isBare = (isText || isNumber || isKeyword) && !(dialect === "mysql" && /text|blob|json/.test(sqlType));
  return { sql: isBare ? written : `(${written})` };
}
