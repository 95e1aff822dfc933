import { toCamelCase, toSnakeCase } from "drizzle-orm/casing";
import type { SequenceOptions } from "../../../design/field";
import type { Column, Generation } from "../../../schema/schema";
import { sequenceFor } from "../../../schema/sequence";
import { sparse } from "../../../schema/sparse";
import { quoteText } from "../../../sql/quote";
import { isKind, isPrimitive, optionsOf, type Step, Unreadable, unreadable, type Value } from "../code/value";
import { declaredType } from "./column-type";
import { addDialectValueSource, dialectColumn } from "./dialect-column";
import { plainData } from "./plain-data";
import { type Reading, stepNamed } from "./reading";
import { sqlOf } from "./sql";

export interface DeclaredColumn {
  column: Column;
  modifiers: Step[];
  isJson?: boolean;
}

const MODIFIERS = new Set(
  `array notNull primaryKey unique references default defaultNow defaultRandom generatedAlwaysAs
  generatedAlwaysAsIdentity generatedByDefaultAsIdentity`.split(/\s+/),
);

/** Its origin has its property, and its name before any casing. It lacks its default, whose SQL may name later columns. */
export function declaredColumn(
  reading: Reading,
  table: string,
  key: string,
  value: Value,
  casing: Value,
): DeclaredColumn {
  if (!isKind(value, "path")) throw unreadable(value, "its value");
  const cased = casing === "snake_case" ? toSnakeCase(key) : casing === "camelCase" ? toCamelCase(key) : key;
  const named = (given?: string) => ({ origin: { id: key, label: given ?? key }, name: reading.cut(given ?? cased) });
  if (reading.dialect !== "postgres") return dialectColumn(reading, reading.dialect, value.steps, named);
  const type = declaredType(reading, value.steps);
  // Before 1.0, `array()` starts a new builder, which forgets what came before it.
  const lastArray = type.modifiers.findLastIndex((step) => step.name === "array");
  // Those that start with `$` act in Drizzle alone.
  const modifiers = type.modifiers
    .slice(reading.release === 0 ? lastArray + 1 : 0)
    .filter((step) => !step.name.startsWith("$"));
  const strange = modifiers.find((step) => !MODIFIERS.has(step.name));
  if (strange) throw new Unreadable(`Drizzle's columns have no ${strange.name}`, strange.site);
  const plain = { ...named(type.name), type: lastArray < 0 ? type.sql : `${type.sql}[]` };
  const identity = stepNamed(modifiers, "generatedAlwaysAsIdentity", "generatedByDefaultAsIdentity");
  const generation: Generation | undefined = identity
    ? {
        kind: "identity",
        ...sparse({ always: identity.name === "generatedAlwaysAsIdentity" }),
        sequence: sequenceFor(table, plain, sequenceOptionsOf(identity.args?.[0])),
      }
    : type.isSerial
      ? { kind: "serial", sequence: sequenceFor(table, plain) }
      : undefined;
  const notNull = generation !== undefined || stepNamed(modifiers, "notNull", "primaryKey") !== undefined;
  return {
    column: { ...plain, ...sparse({ notNull, generation }) },
    modifiers,
  };
}

export function addValueSource(reading: Reading, declared: DeclaredColumn): void {
  if (reading.dialect === "postgres") addPostgresValueSource(reading, declared);
  else addDialectValueSource(reading, reading.dialect, declared);
}

function addPostgresValueSource(reading: Reading, { column, modifiers }: DeclaredColumn): void {
  const [computed] = stepNamed(modifiers, "generatedAlwaysAs")?.args ?? [];
  if (computed !== undefined)
    column.generation = {
      kind: "expression",
      expression: typeof computed === "string" ? computed : sqlOf(reading, computed),
    };
  const step = stepNamed(modifiers, "default", "defaultNow", "defaultRandom");
  const value = step?.args?.[0];
  if (step?.name === "defaultNow") column.default = "now()";
  else if (step?.name === "defaultRandom") column.default = "gen_random_uuid()";
  else if (isKind(value, "template") || isKind(value, "path")) column.default = sqlOf(reading, value);
  else if (value !== undefined && (value !== null || /^jsonb?$/.test(column.type)))
    column.default = constantSql(value, column.type);
}

export function sequenceOptionsOf(value: Value): SequenceOptions {
  const options = optionsOf(value);
  const text = (key: string): string | undefined => {
    const given = options.get(key);
    const isFit = key === "name" ? typeof given === "string" : isPrimitive(given) && /^-?\d+$/.test(String(given));
    if (given !== undefined && !isFit) throw unreadable(given, `the ${key} of its sequence`);
    return given?.toString();
  };
  const [name, start, increment, min, max, cache] = [
    "name",
    "startWith",
    "increment",
    "minValue",
    "maxValue",
    "cache",
  ].map(text);
  return sparse({ name, start, increment, min, max, cache, cycle: options.get("cycle") === true });
}

function constantSql(value: Value, type: string): string {
  const isBare =
    typeof value === "boolean" ? type === "boolean" : typeof value !== "string" && /^\d+(\.\d+)?$/.test(String(value));
  return isBare && isPrimitive(value) && !type.startsWith("json")
    ? String(value)
    : quoteText(constantText(value, type));
}

/** As PostgreSQL reads a value of the type. */
function constantText(value: Value, type: string): string {
  if (type.endsWith("[]") && Array.isArray(value)) {
    const item = (each: Value): string => {
      if (each === null) return "NULL";
      const isNested = Array.isArray(each) && !/^(json|point|line)/.test(type);
      return isNested
        ? constantText(each, type)
        : `"${constantText(each, type.slice(0, -2)).replace(/["\\]/g, "\\$&")}"`;
    };
    return `{${value.map(item).join(",")}}`;
  }
  if (type === "json" || type === "jsonb") return JSON.stringify(plainData(value));
  if (isPrimitive(value)) return String(value);
  const numbers = (value instanceof Map ? [...value.values()] : [value].flat()).map(plainData).join(",");
  if (type === "point") return `(${numbers})`;
  if (type === "line") return `{${numbers}}`;
  if (/^(vector|halfvec)/.test(type)) return `[${numbers}]`;
  throw unreadable(value, "its default");
}
