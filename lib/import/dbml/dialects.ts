import type { Dialect } from "../../design/dialect";
import { enumTypeSql, parseType, typeSql } from "../../design/field-type";
import { convertSql } from "../../schema/conversion/sql";
import { type Column, type Constraint, nameKey, type Schema, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { QUOTE } from "../../sql/dialect";
import { codeTokens } from "../../sql/tokens";
import { enumColumn } from "../database/dialect-fields";
import type { WholeTable } from "./partials";

/** The schema, which was read in PostgreSQL's terms, with the types as the file has them and the counters of SQLite or MySQL. */
export function inDialect(schema: Schema, blocks: WholeTable[], dialect: "sqlite" | "mysql"): Schema {
  const enums = new Map(schema.enums.map((type) => [enumTypeSql(type), type]));
  const written = new Map(blocks.map((block) => [nameKey(block), block.columns]));
  const types = new Map<string, string>();
  const columnOf = (table: Table, { generation, default: given, ...column }: Column): Column => {
    const line = written.get(nameKey(table))?.find(({ name }) => name === column.name);
    const [labels, spelled] = [
      enums.get(column.type)?.labels,
      line && !/serial/i.test(line.type.written) ? line.type.written : column.type,
    ];
    const type = generation && dialect === "sqlite" ? "integer" : typeIn(dialect, spelled);
    types.set(`${nameKey(table)} ${column.name}`, type);
    return {
      ...column,
      ...(labels ? enumColumn(labels, dialect) : { type }),
      ...sparse({ default: given && defaultIn(dialect, given, type), autoIncrement: generation !== undefined }),
    };
  };
  const ruleOf = (rule: Constraint): Constraint => {
    if (rule.kind === "primaryKey" && dialect === "mysql") return { ...rule, name: "PRIMARY" };
    // Nothing between DBML's backticks can be a backtick, so a name is in double quotes there.
    return rule.kind === "check" && dialect === "mysql" ? { ...rule, expression: requoted(rule.expression) } : rule;
  };
  const tables = schema.tables.map((table) => ({
    ...table,
    columns: table.columns.map((column) => columnOf(table, column)),
    constraints: table.constraints.map(ruleOf),
  }));
  // A join table has no lines, and its columns have the types of what they point at.
  for (const table of tables.filter((one) => !written.has(nameKey(one))))
    for (const key of table.constraints.filter((rule) => rule.kind === "foreignKey"))
      for (const column of table.columns)
        column.type =
          types.get(`${nameKey(key.target)} ${key.targetColumns[key.columns.indexOf(column.name)]}`) ?? column.type;
  return { ...schema, dialect, tables };
}

function typeIn(dialect: Dialect, written: string): string {
  const isOwn = dialect === "sqlite" && !/^(string|uuid)$/i.test(written);
  if (isOwn) return written.toLowerCase().replace(/\s*([(,)])\s*/g, "$1");
  return /^uuid$/i.test(written) && dialect === "mysql"
    ? "char(36)"
    : typeSql(parseType(written, dialect), [], dialect);
}

function defaultIn(dialect: Dialect, sql: string, type: string): string {
  const [only, next] = codeTokens(sql);
  if (only?.kind === "string" && !next) return QUOTE[dialect].text(only.value);
  if (/^(true|false)$/i.test(sql)) return String(Number(/^t/i.test(sql)));
  return /^now\(\)$/i.test(sql) ? `CURRENT_TIMESTAMP${(dialect === "mysql" && /\(\d\)/.exec(type)?.[0]) || ""}` : sql;
}

function requoted(sql: string): string {
  return convertSql(sql, "sqlite", "mysql", new Map()).sql;
}
