import type { ReferentialAction } from "../design/association";
import type { Design } from "../design/design";
import { enumTypeSql, shortType } from "../design/field-type";
import { codeTokens } from "../design/sql/tokens";
import { defaultOf } from "../postgres/clauses";
import { compile } from "../schema/compile";
import {
  type Column,
  type Constraint,
  type EnumType,
  type ForeignKey,
  type Index,
  primaryKeyOf,
  type QualifiedName,
  type Schema,
  type Table,
} from "../schema/schema";

const ACTIONS: Record<ReferentialAction, string> = {
  restrict: "restrict",
  cascade: "cascade",
  setNull: "set null",
  setDefault: "set default",
};

/** The tables as DBML. What DBML has no words for, and would misstate, is left out with a comment. */
export function exportDbml(design: Design): string {
  const schema = compile(design);
  const references = schema.tables.flatMap((table) =>
    table.constraints.flatMap((key) => (key.kind === "foreignKey" && !key.period ? [{ table, key }] : [])),
  );
  // DBML refuses a second reference between the same columns.
  const distinct = new Map(references.map(({ table, key }) => [endsOf(table, key), referenceLine(table, key)]));
  const blocks = [
    block(`Project ${name(design.name || "Untitled")}`, ["database_type: 'PostgreSQL'"]),
    ...schema.enums.filter((type) => type.labels.length > 0).map(enumBlock),
    ...schema.tables.map((table) => tableBlock(schema, table)),
    [...distinct.values()].join("\n"),
    schema.definitions
      .filter(({ kind }) => kind !== "schema")
      .map(({ kind, name: label }) => leftOut(`${kind} ${label}`))
      .join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function enumBlock(type: EnumType): string {
  return block(
    `Enum ${qualified(type)}`,
    type.labels.map((label) => name(label.name)),
  );
}

function tableBlock(schema: Schema, table: Table): string {
  if (table.columns.length === 0) return leftOut(`table ${table.name}, which has no columns`);
  const key = primaryKeyOf(table);
  const isInline = key?.columns.length === 1 && key.name === `${table.name}_pkey`;
  const keys = table.constraints.flatMap((rule) => {
    if ((rule.kind !== "primaryKey" && rule.kind !== "unique") || rule.withoutOverlaps || (rule === key && isInline))
      return [];
    return [
      listOf(rule.columns.map(name)) + settings(rule.kind === "unique" ? "unique" : "pk", `name: ${text(rule.name)}`),
    ];
  });
  const indexes = [...keys, ...table.indexes.flatMap((index) => indexLine(index) ?? [])];
  const checks = table.constraints.flatMap((rule) => checkLine(rule) ?? []);
  const omitted = [
    ...table.indexes.filter((index) => !indexLine(index)),
    ...table.constraints.filter((rule) =>
      rule.kind === "check"
        ? !checkLine(rule)
        : rule.kind === "exclusion" || "period" in rule || "withoutOverlaps" in rule,
    ),
  ];
  return block(`Table ${qualified(table)}`, [
    ...table.columns.map((column) => columnLine(schema, table, column, isInline && key.columns[0] === column.name)),
    ...(indexes.length > 0 ? ["", block("indexes", indexes)] : []),
    ...(checks.length > 0 ? ["", block("checks", checks)] : []),
    ...(table.comment ? ["", `Note: ${text(table.comment)}`] : []),
    ...omitted.map((rule) => leftOut(rule.name)),
  ]);
}

function columnLine({ enums }: Schema, table: Table, column: Column, isKey: boolean): string {
  const { generation, comment } = column;
  const found = enums.find((type) => enumTypeSql(type) === column.type && type.labels.length > 0);
  const short = shortType(column.type);
  const type = found ? qualified(found) : /^[a-z]\w*(\(\d+(,\d+)?\))?$/.test(short) ? short : name(short);
  const increments = generation?.kind === "identity" || (generation?.kind === "serial" && column.default === undefined);
  const given = increments ? undefined : defaultOf(table, column);
  const value = given === undefined ? undefined : defaultValue(given);
  const line = `${name(column.name)} ${type}${settings(isKey && "pk", increments && "increment", column.notNull && !isKey && "not null", value && `default: ${value}`, comment && `note: ${text(comment)}`)}`;
  if (generation?.kind === "expression") return `${line} ${leftOut(`generated as ${generation.expression}`)}`;
  return given !== undefined && !value ? `${line} ${leftOut(`default ${given}`)}` : line;
}

function defaultValue(sql: string): string | undefined {
  if (/^(true|false|\d+(\.\d+)?)$/.test(sql)) return sql;
  const [only, next] = codeTokens(sql);
  return only?.kind === "string" && !next && sql.startsWith("'") ? text(only.value) : expression(sql);
}

/** Nothing for one with a condition, which would read as a rule for all rows, or with a method that DBML lacks. */
function indexLine(index: Index): string | undefined {
  const keys = index.keys.map((key) => ("column" in key ? name(key.column) : expression(key.expression)));
  if (index.where || (index.method && index.method !== "hash") || !keys.every((key) => key !== undefined))
    return undefined;
  return listOf(keys) + settings(index.unique && "unique", index.method && "type: hash", `name: ${text(index.name)}`);
}

function checkLine(rule: Constraint): string | undefined {
  const written = rule.kind === "check" ? expression(rule.expression) : undefined;
  return written && written + settings(`name: ${text(rule.name)}`);
}

function referenceLine(table: Table, key: ForeignKey): string {
  const actions = settings(
    key.onDelete && `delete: ${ACTIONS[key.onDelete]}`,
    key.onUpdate && `update: ${ACTIONS[key.onUpdate]}`,
  );
  return `Ref ${name(key.name)}: ${endsOf(table, key)}${actions}`;
}

function endsOf(table: Table, key: ForeignKey): string {
  return `${qualified(table)}.${listOf(key.columns.map(name))} > ${qualified(key.target)}.${listOf(key.targetColumns.map(name))}`;
}

function block(head: string, lines: string[]): string {
  const body = lines.flatMap((line) => line.split("\n")).map((line) => line && `  ${line}`);
  return [`${head} {`, ...body, "}"].join("\n");
}

function settings(...all: (string | false | undefined)[]): string {
  const given = all.filter(Boolean);
  return given.length > 0 ? ` [${given.join(", ")}]` : "";
}

function listOf(items: string[]): string {
  return items.length === 1 ? items.join() : `(${items.join(", ")})`;
}

function qualified({ schema, name: own }: QualifiedName): string {
  return schema === "public" ? name(own) : `${name(schema)}.${name(own)}`;
}

function name(value: string): string {
  const isKeyword = /^(note|indexes|checks|records|table|ref|enum|as|null|true|false)$/i.test(value);
  return /^[A-Za-z_]\w*$/.test(value) && !isKeyword ? value : `"${escaped(value, '"')}"`;
}

function text(value: string): string {
  return `'${escaped(value, "'")}'`;
}

function escaped(value: string, quote: string): string {
  return value.replaceAll("\\", "\\\\").replaceAll(quote, `\\${quote}`).replaceAll("\n", "\\n").replaceAll("\r", "\\r");
}

/** Nothing between backticks can be escaped. */
function expression(sql: string): string | undefined {
  const spansLines = codeTokens(sql).some((token) => /[\r\n]/.test(token.value));
  return sql.includes("`") || spansLines ? undefined : `\`${sql.replace(/\s*[\r\n]\s*/g, " ")}\``;
}

function leftOut(what: string): string {
  return `// Left out: ${what.replace(/\s+/g, " ")}`;
}
