import type { Rule } from "../../../schema/rule";
import type { Column, IndexKey, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { needsBracketedDefault } from "../ddl/column";
import { ACTIONS } from "../ddl/rules";
import { asCurrentTimestamp, literalValue, unbracketed } from "../sql/expressions";
import { keysOfPrimary } from "../sql/tables";
import { hasCharset, parseSqlType } from "../sql/types";

export const { name: quoteName, text: quoteText } = QUOTE.mysql;

/** A character set, an engine and the like are words. One that is not is quoted, so that it stays one word. */
function word(text: string): string {
  return /^\w+$/.test(text) ? text : quoteText(text);
}

export function typeSql(column: Column, table?: Table): string {
  if (!hasCharset(parseSqlType(column.type))) return column.type;
  const { charset, collation } = column;
  if (collation ? collation === table?.collation : !charset || (charset === table?.charset && !table.collation))
    return column.type;
  return [
    column.type,
    ...(charset ? ["CHARACTER SET", word(charset)] : []),
    ...(collation ? ["COLLATE", word(collation)] : []),
  ].join(" ");
}

/** All that follows the column's name. Its collation goes unsaid where it is that of `table`. */
export function columnSql(column: Column, table: Table | undefined, isMariadb: boolean): string {
  const { generation, comment } = column;
  const computed = generation?.kind === "expression" ? generation : undefined;
  const check = table?.constraints.find((rule) => rule.kind === "check" && rule.name === column.ownCheck);
  return [
    typeSql(column, table),
    computed && `AS (${unbracketed(computed.expression)}) ${computed.virtual ? "VIRTUAL" : "STORED"}`,
    // MariaDB's generated columns cannot be required. Some servers make a TIMESTAMP required unless they are told otherwise.
    !(computed && isMariadb) && (column.notNull ? "NOT NULL" : column.type.startsWith("timestamp") && "NULL"),
    column.srid !== undefined && `SRID ${column.srid}`,
    column.default !== undefined && `DEFAULT ${defaultSql(column.default, column)}`,
    column.onUpdate && `ON UPDATE ${column.onUpdate}`,
    column.autoIncrement && "AUTO_INCREMENT",
    column.invisible && "INVISIBLE",
    comment && `COMMENT ${quoteText(comment)}`,
    check?.kind === "check" && `CHECK (${check.expression})`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Whether the server keeps the default as an expression, which has to stand in brackets. */
export function isExpressionDefault(sql: string, column: Column): boolean {
  const type = parseSqlType(column.type);
  if (/^null$/i.test(sql)) return false;
  if (needsBracketedDefault(type)) return true;
  const now = `CURRENT_TIMESTAMP${type.sizes.length > 0 ? `(${type.sizes[0]})` : ""}`;
  if (/^(datetime|timestamp)$/.test(type.name) && /^current/i.test(sql) && asCurrentTimestamp(sql) === now)
    return false;
  return literalValue(sql) === undefined && !/^(true|false|0x[\da-f]+|0b[01]+|[xb]'[\da-f]*')$/i.test(sql);
}

function defaultSql(sql: string, column: Column): string {
  return isExpressionDefault(sql, column) ? `(${unbracketed(sql)})` : sql;
}

function keysSql(keys: IndexKey[]): string {
  const one = (key: IndexKey): string =>
    ("column" in key ? quoteName(key.column) : `(${unbracketed(key.expression)})`) +
    (key.length ? `(${key.length})` : "") +
    (key.descending ? " DESC" : "");
  return `(${keys.map(one).join(", ")})`;
}

/** As it stands in CREATE TABLE, or after ADD. */
export function ruleSql(rule: Rule, isMariadb: boolean): string {
  const names = (all: string[]): string => `(${all.map(quoteName).join(", ")})`;
  const name = quoteName(rule.name);
  switch (rule.kind) {
    case "primaryKey":
      return `PRIMARY KEY ${keysSql(keysOfPrimary(rule))}${rule.comment ? ` COMMENT ${quoteText(rule.comment)}` : ""}`;
    case "index": {
      const { method = "", parameters, comment } = rule;
      const kind = /^(fulltext|spatial)$/.test(method) ? `${method.toUpperCase()} ` : rule.unique ? "UNIQUE " : "";
      return [
        `${kind}KEY ${name} ${keysSql(rule.keys)}`,
        method === "hash" && "USING HASH",
        parameters?.parser && `WITH PARSER ${quoteName(parameters.parser)}`,
        comment && `COMMENT ${quoteText(comment)}`,
        rule.invisible && (isMariadb ? "IGNORED" : "INVISIBLE"),
      ]
        .filter(Boolean)
        .join(" ");
    }
    case "check":
      return `CONSTRAINT ${name} CHECK (${unbracketed(rule.expression)})${rule.notEnforced ? " NOT ENFORCED" : ""}`;
    case "foreignKey": {
      // Left unsaid, an action is NO ACTION to MySQL and RESTRICT to MariaDB.
      const unsaid = isMariadb ? "restrict" : undefined;
      const on = (event: string, action: typeof rule.onDelete): string =>
        action === unsaid ? "" : ` ON ${event} ${[...ACTIONS].find(([, one]) => one === action)?.[0].toUpperCase()}`;
      const target = `${quoteName(rule.target.name)} ${names(rule.targetColumns)}`;
      return `CONSTRAINT ${name} FOREIGN KEY ${names(rule.columns)} REFERENCES ${target}${on("DELETE", rule.onDelete)}${on("UPDATE", rule.onUpdate)}`;
    }
    default:
      throw new Error(`A MySQL schema has no ${rule.kind} constraint.`);
  }
}

/** The indexes and constraints that stand on their own, and not as a part of a column. */
export function tableRules(table: Table): Rule[] {
  const rank = ({ kind }: Rule): number => ["primaryKey", "index", "foreignKey", "check"].indexOf(kind);
  return [...table.indexes, ...table.constraints]
    .filter((rule) => rule.kind !== "check" || !table.columns.some(({ ownCheck }) => ownCheck === rule.name))
    .sort((one, other) => rank(one) - rank(other));
}

/** The options in which `table` differs from `old`. */
export function optionsSql(table: Table, old?: Table): string[] {
  const parameters = Object.keys({ ...old?.parameters, ...table.parameters }).filter(
    (name) => table.parameters?.[name] !== old?.parameters?.[name],
  );
  const isRecoded = table.charset !== old?.charset || table.collation !== old?.collation;
  return [
    table.engine && table.engine !== old?.engine && `ENGINE=${word(table.engine)}`,
    isRecoded &&
      [table.charset && `DEFAULT CHARSET=${word(table.charset)}`, table.collation && `COLLATE=${word(table.collation)}`]
        .filter(Boolean)
        .join(" "),
    table.rowFormat !== old?.rowFormat && `ROW_FORMAT=${word(table.rowFormat ?? "default").toUpperCase()}`,
    ...parameters.map((name) => parameterSql(name, table.parameters?.[name])),
    table.comment !== old?.comment && `COMMENT=${quoteText(table.comment ?? "")}`,
  ].filter((option): option is string => Boolean(option));
}

function parameterSql(name: string, value: string | undefined): string {
  const isText = name === "compression" || name === "encryption";
  const unset = isText
    ? name === "encryption"
      ? "N"
      : ""
    : /^(stats|pack|page|transactional|encrypted)/.test(name)
      ? "DEFAULT"
      : "0";
  return `${/^\w+$/.test(name) ? name.toUpperCase() : quoteName(name)}=${isText ? quoteText(value ?? unset) : word(value ?? unset)}`;
}

export function createTableSql(table: Table, isMariadb: boolean, kind = "TABLE"): string {
  const items = [
    ...table.columns.map((column) => `${quoteName(column.name)} ${columnSql(column, table, isMariadb)}`),
    ...tableRules(table).map((rule) => ruleSql(rule, isMariadb)),
  ];
  const options = [...optionsSql(table), ...(table.partitionBy ? [`PARTITION BY ${table.partitionBy}`] : [])];
  return [`CREATE ${kind} ${quoteName(table.name)} (\n  ${items.join(",\n  ")}\n)`, ...options].join(" ");
}
