import { parseType } from "../../design/field-type";
import { defaultObjectName } from "../../design/naming";
import { defaultOf } from "../../engines/postgres/clauses";
import { type Column, primaryKeyOf, type Sequence, type Table } from "../../schema/schema";
import { sequenceOptionsOf } from "../../schema/sequence";
import { codeTokens, isSymbol } from "../../sql/tokens";
import { arrow, type Call, call, chain, type Expression, object, sqlTemplate, text } from "../typescript/expression";
import type { ColumnType } from "./column-types";
import { dataExpression } from "./data";
import { kitDefault } from "./kit";

const SERIALS = new Map([
  ["smallint", "smallserial"],
  ["integer", "serial"],
  ["bigint", "bigserial"],
]);

export function columnExpression(table: Table, column: Column, type: ColumnType): Expression {
  const { generation } = column;
  const isSerial = generation?.kind === "serial" && column.default === undefined && column.notNull;
  const serial = isSerial ? SERIALS.get(column.type) : undefined;
  const isKey = inlineKeyOf(table) === column.name;
  const given = serial ? undefined : defaultOf(table, column);
  return chain(
    call(serial ?? type.builder, text(column.name), type.options && dataExpression(type.options)),
    type.array && call("array"),
    ...codeOnlyCalls(type),
    isKey && call("primaryKey"),
    column.notNull && !isKey && !serial && generation?.kind !== "identity" && call("notNull"),
    given !== undefined && defaultCall(given, column, type),
    generation?.kind === "expression" && call("generatedAlwaysAs", sqlTemplate(generation.expression)),
    generation?.kind === "identity" &&
      call(
        generation.always ? "generatedAlwaysAsIdentity" : "generatedByDefaultAsIdentity",
        sequenceOptions(table, column, generation.sequence),
      ),
  );
}

/** What acts in Drizzle alone. */
export function codeOnlyCalls({ typescript, defaultFn }: ColumnType): Call[] {
  return [
    ...(typescript === undefined ? [] : [call(`$type<${typescript}>`)]),
    ...(defaultFn ? [call("$defaultFn", arrow("()", defaultFn))] : []),
  ];
}

/** The column that carries `.primaryKey()`, which cannot name the key or join several columns. */
export function inlineKeyOf(table: Table): string | undefined {
  const key = primaryKeyOf(table);
  return key?.columns.length === 1 && key.name === defaultObjectName(table.name, [], "pkey")
    ? key.columns[0]
    : undefined;
}

/** A default that is a constant, as TypeScript. */
export function literalOf(sql: string, type: ColumnType): string | undefined {
  const [first, ...cast] = codeTokens(sql);
  const isOnlyCast =
    isSymbol(cast[0], "::") &&
    cast.slice(1).every((token) => token.kind === "word" || token.kind === "name" || token.value === ".");
  const isConstant = first && (cast.length === 0 || isOnlyCast) && /^['\dtf]/.test(sql);
  if (!isConstant || type.array || type.custom || type.typescript) return undefined;
  const { kind, value } = first;
  if (type.value === "boolean") return /^(true|false)$/.test(value) ? value : undefined;
  if (kind === "word") return undefined;
  if (type.value === "number") return String(Number(value)) === value && /^-?[\d.]+$/.test(value) ? value : undefined;
  // drizzle-kit puts a string into SQL without escaping all of it.
  if (/['\\]/.test(value)) return undefined;
  if (type.labels) return type.labels.includes(value) ? text(value) : undefined;
  // A cast to another type may change the value, as `'5.5'::integer` does.
  const keepsValue =
    cast.length === 0 ||
    ["text", "varchar", "bpchar", type.builder].includes(parseType(sql.slice(cast[1]?.start)).name);
  return keepsValue && ["text", "varchar", "char", "numeric", "uuid"].includes(type.builder) ? text(value) : undefined;
}

function defaultCall(sql: string, column: Column, type: ColumnType): Call {
  if (sql === "now()" && type.builder === "timestamp" && !type.array) return call("defaultNow");
  if (sql === "gen_random_uuid()" && column.type === "uuid") return call("defaultRandom");
  return call("default", (!isQuotedNumber(sql, type) && literalOf(sql, type)) || sqlTemplate(kitDefault(sql, type)));
}

/** The server keeps a negative or a large number in quotes, and drizzle-kit takes it for another than the bare one. */
export function isQuotedNumber(sql: string, type: ColumnType): boolean {
  const number = type.value === "number" ? Number(literalOf(sql, type)) : 0;
  return number < 0 || (Number.isInteger(number) && number >= 2 ** 31);
}

function sequenceOptions(table: Table, column: Column, sequence: Sequence): Expression | undefined {
  const { name, start, increment, min, max, cache, cycle } = sequenceOptionsOf(table.name, column, sequence);
  const whole = (digits: string | undefined): string | undefined =>
    digits === undefined || Number.isSafeInteger(Number(digits)) ? digits : text(digits);
  const options = {
    name: name === undefined ? undefined : text(name),
    startWith: whole(start),
    increment: whole(increment),
    minValue: whole(min),
    maxValue: whole(max),
    cache: whole(cache),
    cycle: cycle && "true",
  };
  return Object.values(options).some(Boolean) ? object(options) : undefined;
}
