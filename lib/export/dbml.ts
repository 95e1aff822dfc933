import type { ReferentialAction } from "../design/association";
import type { Design } from "../design/design";
import { DIALECTS, dialectOf } from "../design/dialect";
import { enumTypeSql, shortType } from "../design/field-type";
import { defaultOf } from "../engines/postgres/clauses";
import { automaticName } from "../schema/automatic-name";
import { compile } from "../schema/compile";
import type {
  Column,
  Constraint,
  EnumType,
  ForeignKey,
  Index,
  KeyConstraint,
  QualifiedName,
  Schema,
  Table,
} from "../schema/schema";
import { codeTokens } from "../sql/tokens";
import { inDbmlTerms } from "./dbml-terms";

const ACTIONS: Record<ReferentialAction, string> = {
  restrict: "restrict",
  cascade: "cascade",
  setNull: "set null",
  setDefault: "set default",
};

const SERIALS: Record<string, string> = { smallint: "smallserial", integer: "serial", bigint: "bigserial" };

/** What a column, key or index may have that DBML cannot say. */
const UNSAID = {
  always: "generated always",
  collation: "the collation",
  deferrable: "deferrable",
  descending: "descending order",
  include: "the included columns",
  matchFull: "match full",
  notEnforced: "not enforced",
  notValid: "not valid",
  nulls: "the order of nulls",
  nullsNotDistinct: "nulls not distinct",
  onDeleteColumns: "the columns that a delete sets",
  operatorClass: "the operator class",
  charset: "the character set",
  columnOptions: "the options of its columns",
  invisible: "invisible",
  length: "the prefix length",
  onConflict: "on conflict",
  srid: "the SRID",
};

const TABLE_OPTIONS = ["strict", "withoutRowid", "engine", "charset", "collation", "rowFormat"] as const;

/** The tables as DBML. What DBML has no words for, and would misstate, is left out with a comment. */
export function exportDbml(design: Design): string {
  const schema = inDbmlTerms(compile(design), design);
  const references = schema.tables.flatMap((table) =>
    table.constraints.flatMap((key) => (key.kind === "foreignKey" && !key.period ? [{ table, key }] : [])),
  );
  // DBML refuses a second reference between the same columns, either way round.
  const joined = new Set<string>();
  const referenceLines = references.map(({ table, key }) => {
    const ends = endsOf(table, key).sort().join();
    if (joined.has(ends)) return leftOut(key.name);
    joined.add(ends);
    return referenceLine(table, key);
  });
  const enums = new Map(schema.enums.filter((type) => type.labels.length > 0).map((type) => [enumTypeSql(type), type]));
  const typeOf = typeWriter(enums, schema.dialect);
  const blocks = [
    block(`Project ${name(design.name || "Untitled")}`, [`database_type: '${DIALECTS[dialectOf(design)].label}'`]),
    ...Array.from(enums.values(), enumBlock),
    ...schema.tables.map((table) => tableBlock(table, typeOf)),
    referenceLines.join("\n"),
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

function tableBlock(table: Table, typeOf: (column: Column) => string): string {
  if (table.columns.length === 0) return leftOut(`table ${table.name}, which has no columns`);
  const rules = table.constraints
    .filter((rule): rule is KeyConstraint => rule.kind === "primaryKey" || rule.kind === "unique")
    .filter((rule) => !rule.withoutOverlaps);
  const inline = rules.filter((rule) => isInline(table, rule));
  const keys = rules
    .filter((rule) => !inline.includes(rule))
    .map(
      (rule) =>
        `${listOf(rule.columns.map(name))}${settings(wordFor(rule), `name: ${text(rule.name)}`)}${lacking(rule)}`,
    );
  const lineOf = (column: Column): string =>
    columnLine(table, column, typeOf(column), inline.filter(({ columns }) => columns[0] === column.name).map(wordFor));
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
    ...table.columns.map(lineOf),
    ...(indexes.length > 0 ? ["", block("indexes", indexes)] : []),
    ...(checks.length > 0 ? ["", block("checks", checks)] : []),
    ...(table.comment ? ["", `Note: ${text(table.comment)}`] : []),
    ...TABLE_OPTIONS.flatMap((key) => (table[key] ? leftOut(table[key] === true ? key : `${key} ${table[key]}`) : [])),
    ...omitted.map((rule) => leftOut(rule.name)),
  ]);
}

/** Whether a column's own setting says it all. */
function isInline(table: Table, rule: KeyConstraint): boolean {
  const usual =
    rule.kind === "unique" ? automaticName(table.name, rule.columns, "key") : automaticName(table.name, [], "pkey");
  return rule.columns.length === 1 && [usual, "PRIMARY"].includes(rule.name) && lacking(rule) === "";
}

function wordFor({ kind }: KeyConstraint): string {
  return kind === "unique" ? "unique" : "pk";
}

/** `enums` are by their SQL. */
function typeWriter(enums: Map<string, EnumType>, dialect: Schema["dialect"]): (column: Column) => string {
  const enumNames = new Set(Array.from(enums.values(), ({ schema, name: own }) => schema === "public" && own));
  return (column) => {
    const found = enums.get(column.type);
    if (found) return qualified(found);
    const isSerial = column.generation?.kind === "serial" && column.default === undefined;
    const short = (isSerial && SERIALS[column.type]) || shortType(column.type, dialect) || "blob";
    // DBML would take `text` for an enum of that name, and minds the case where PostgreSQL does not.
    const isShadowed = enumNames.has(short.replace(/\[\]$/, "")) && !enums.has(column.type.replace(/\[\]$/, ""));
    const type = isShadowed ? short.toUpperCase() : short;
    return /^[a-z]\w*(\(\d+(,\d+)?\))?$/i.test(type) ? type : name(type);
  };
}

function columnLine(table: Table, column: Column, type: string, keys: string[]): string {
  const { generation, comment } = column;
  const given = generation?.kind === "serial" && column.default === undefined ? undefined : defaultOf(table, column);
  const value = given === undefined ? undefined : defaultValue(given);
  const line = `${name(column.name)} ${type}${settings(
    ...keys,
    (generation?.kind === "identity" || column.autoIncrement) && "increment",
    column.notNull && !keys.includes("pk") && "not null",
    value && `default: ${value}`,
    comment && `note: ${text(comment)}`,
  )}${lacking({ ...column, ...generation })}`;
  if (generation?.kind === "expression") return `${line} ${leftOut(`generated as ${generation.expression}`)}`;
  if (column.onUpdate) return `${line} ${leftOut(`on update ${column.onUpdate}`)}`;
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
  const note = index.comment && `note: ${text(index.comment)}`;
  return (
    listOf(keys) +
    settings(index.unique && "unique", index.method && "type: hash", `name: ${text(index.name)}`, note) +
    lacking(index, ...index.keys)
  );
}

function checkLine(rule: Constraint): string | undefined {
  const written = rule.kind === "check" ? expression(rule.expression) : undefined;
  return written && written + settings(`name: ${text(rule.name)}`) + lacking(rule);
}

function referenceLine(table: Table, key: ForeignKey): string {
  const actions = settings(
    key.onDelete && `delete: ${ACTIONS[key.onDelete]}`,
    key.onUpdate && `update: ${ACTIONS[key.onUpdate]}`,
  );
  return `Ref ${name(key.name)}: ${endsOf(table, key).join(" > ")}${actions}${lacking(key)}`;
}

function endsOf(table: Table, key: ForeignKey): string[] {
  return [
    `${qualified(table)}.${listOf(key.columns.map(name))}`,
    `${qualified(key.target)}.${listOf(key.targetColumns.map(name))}`,
  ];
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
  const isKeyword = /^(note|indexes|checks|records|table|ref|enum|as|asc|desc|pk|unique|null|true|false)$/i.test(value);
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

/** A comment for the end of a line, or nothing. */
function lacking(...parts: object[]): string {
  const words = Object.entries(UNSAID).flatMap(([key, word]) => (parts.some((part) => key in part) ? word : []));
  return words.length > 0 ? ` ${leftOut(words.join(", "))}` : "";
}

function leftOut(what: string): string {
  return `// Left out: ${what.replace(/\s+/g, " ")}`;
}
