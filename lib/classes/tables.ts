// The Drizzle tables that an export would declare, without their keys and indexes, which only an upgrade needs.
import { type Table as DrizzleTable, type SQL, sql } from "drizzle-orm";
import * as mysql from "drizzle-orm/mysql-core";
import * as pg from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import { literalOf } from "../export/drizzle/column";
import type { ColumnType, ColumnTypes } from "../export/drizzle/column-types";
import { defaultIn, isCounted } from "../export/drizzle/dialect-column";
import type { Names } from "../export/drizzle/names";
import * as sqliteValues from "../model/sqlite-values";
import type { Column, Table } from "../schema/schema";

/** Each dialect's builders have only some of these. Each but `array` changes the builder that it is called on. */
type Builder = Record<
  "notNull" | "primaryKey" | "autoincrement" | "generatedAlwaysAsIdentity" | "generatedByDefaultAsIdentity",
  () => void
> &
  Record<"default" | "$defaultFn" | "generatedAlwaysAs", (value: unknown) => void> & { array(): Builder };

const CORES = { postgres: pg, sqlite, mysql };
const DEFAULT_FUNCTIONS = {
  "crypto.randomUUID()": () => crypto.randomUUID(),
  "new Date()": () => new Date(),
  "Date.now()": Date.now,
};
const CONVERTERS: Record<string, unknown> = { ...sqliteValues, String };

export function drizzleTable(names: Names, types: ColumnTypes, table: Table): DrizzleTable {
  const columns = Object.fromEntries(
    table.columns.map((column) => [
      names.ofColumn(table, column),
      drizzleColumn(names, table, column, types.of(table, column)) as never,
    ]),
  );
  if (names.dialect === "sqlite") return sqlite.sqliteTable(table.name, columns);
  if (names.dialect === "mysql") return mysql.mysqlTable(table.name, columns);
  return table.schema === "public"
    ? pg.pgTable(table.name, columns)
    : pg.pgSchema(table.schema).table(table.name, columns);
}

function drizzleColumn({ dialect }: Names, table: Table, column: Column, type: ColumnType): Builder {
  const { name, generation, notNull } = column;
  const item = builderOf(CORES[dialect], column, type)(name, type.builder === "mysqlEnum" ? type.labels : type.options);
  const built = type.array ? item.array() : item;
  if (notNull) built.notNull();
  if (type.defaultFn) built.$defaultFn(DEFAULT_FUNCTIONS[type.defaultFn]);
  if (generation?.kind === "expression") built.generatedAlwaysAs(sql.raw(generation.expression));
  else if (generation?.kind === "identity")
    built[generation.always ? "generatedAlwaysAsIdentity" : "generatedByDefaultAsIdentity"]();
  else if (isCounted(dialect, table, column)) built[dialect === "sqlite" ? "primaryKey" : "autoincrement"]();
  else if (dialect !== "postgres") {
    const given = defaultIn(dialect, column, type);
    if (given) built.default("sql" in given ? sql.raw(given.sql) : given.value);
  } else if (generation || column.default !== undefined) built.default(postgresDefault(column, type));
  return built;
}

function postgresDefault(column: Column, type: ColumnType): SQL | string | number | boolean {
  const literal = literalOf(column.default ?? "", type);
  return literal === undefined || literal.startsWith("'") ? sql`default` : JSON.parse(literal);
}

function builderOf(core: object, column: Column, type: ColumnType): (name: string, options?: object) => Builder {
  if (type.enum) return pg.pgEnum(type.enum.name, type.labels as [string]) as never;
  if (!type.custom) return Reflect.get(core, type.builder);
  const sqlType = type.array ? column.type.replace(/(\[\d*\])+$/, "") : column.type;
  const conversions = Object.entries(type.conversions ?? {}).map(([key, name]) => [key, CONVERTERS[name]]);
  return Reflect.get(core, "customType")({ dataType: () => sqlType, ...Object.fromEntries(conversions) });
}
