import { commonType, enumTypeSql, parseType, typeSql } from "../../../../design/field-type";
import type { Column, Schema } from "../../../../schema/schema";
import { quoteName } from "../../../../sql/quote";
import { domainBaseOf } from "./domain";

const WHOLE_NUMBERS = ["smallint", "integer", "bigint"];
const NUMBERS = [...WHOLE_NUMBERS, "numeric", "real", "float"];
const TEXTS = ["text", "varchar", "char"];
const MOMENTS = ["date", "timestamp", "timestamptz"];
/** The digits of each whole-number type's largest value. */
const DIGITS = [5, 10, 19];

/**
 * The USING clause that takes a column to another type, or nothing where PostgreSQL needs none.
 * An explicit cast to `varchar(3)` cuts strings without a word. So the cast stops at the type without its size,
 * and the rest is an assignment, which refuses what does not fit.
 */
export function conversionOf(from: Column, to: Column, schemas: Schema[]): string | undefined {
  const [had, has] = [parseType(from.type), parseType(to.type)];
  const isAssignable =
    withoutSize(from.type) === withoutSize(to.type) ||
    (TEXTS.includes(has.name) && !has.array) ||
    (had.array === has.array &&
      [NUMBERS, TEXTS, MOMENTS].some((family) => family.includes(had.name) && family.includes(has.name)));
  if (isAssignable) return undefined;
  const isEnum = (type: string): boolean =>
    schemas.some((schema) => schema.enums.some((candidate) => enumTypeSql(candidate) === elementOf(type)));
  const target = castTarget(to.type, schemas);
  const needsText = (isEnum(from.type) || isEnum(to.type)) && !TEXTS.includes(had.name);
  return `${quoteName(from.name)}${needsText ? (had.array && has.array ? "::text[]" : "::text") : ""}::${target}`;
}

/** What to cast to on the way to this type: no size, and no domain, which may hide one. */
export function castTarget(type: string, schemas: Schema[]): string {
  const base = domainBaseOf(elementOf(type), schemas);
  return withoutSize(base === undefined ? type : base + type.slice(elementOf(type).length));
}

function withoutSize(type: string): string {
  const { name, array } = parseType(type);
  // Alone, `character` and `bit` mean a length of one.
  const plain = name === "char" ? "bpchar" : /^bit\b/.test(name) ? "varbit" : undefined;
  const unsized = commonType(name) ? typeSql({ kind: "sql", name }, []) : name.replace(/\s*\([^"]*\)$/, "");
  return (plain ?? unsized) + (array ? "[]" : "");
}

/** Whether every value of one type is the same value in the other, so that no row need be asked. */
export function isWidening(from: string, to: string): boolean {
  if (from === to) return true;
  const [had, has] = [parseType(from), parseType(to)];
  if (had.array !== has.array) return false;
  const size = WHOLE_NUMBERS.indexOf(had.name);
  if (size >= 0 && WHOLE_NUMBERS.indexOf(has.name) >= size) return true;
  if (has.name === "numeric" && (size >= 0 || had.name === "numeric")) {
    if (has.precision === undefined) return true;
    const wholeDigits = DIGITS[size] ?? (had.precision ?? Infinity) - (had.scale ?? 0);
    return (has.scale ?? 0) >= (had.scale ?? 0) && has.precision - (has.scale ?? 0) >= wholeDigits;
  }
  if (["text", "varchar"].includes(had.name) && has.name === "citext") return true;
  if (["text", "varchar"].includes(had.name) && ["text", "varchar"].includes(has.name))
    return (has.limit ?? Infinity) >= (had.limit ?? Infinity);
  return (
    had.name === has.name &&
    commonType(had.name)?.modifiers === "precision" &&
    (has.precision ?? 6) >= (had.precision ?? 6)
  );
}

/** Whether PostgreSQL may have to write the whole table anew, as far as that shows without asking it. */
export function rewrites(from: string, to: string): boolean {
  if (from === to) return false;
  const [had, has] = [parseType(from), parseType(to)];
  const isStoredAlike =
    had.name === has.name || [had, has].every(({ name }) => ["text", "varchar", "citext"].includes(name));
  const isRescaled = has.precision !== undefined && (has.scale ?? 0) !== (had.scale ?? 0);
  return !(isStoredAlike && isWidening(from, to)) || isRescaled || had.array === true;
}

/** Whether a key, a check or an operator class that suits one type is sure to suit the other. */
export function isSameFamily(from: string, to: string): boolean {
  const [had, has] = [parseType(from), parseType(to)];
  return (
    withoutSize(from) === withoutSize(to) ||
    (had.array === has.array &&
      [WHOLE_NUMBERS, ["text", "varchar"]].some((family) => family.includes(had.name) && family.includes(has.name)))
  );
}

/** The type of an array's elements, or the type itself. */
export function elementOf(type: string): string {
  return type.replace(/(\[\])+$/, "");
}

export function isWholeNumber(type: string): boolean {
  return WHOLE_NUMBERS.includes(type);
}

/** Whether we can make up new keys of this type. */
export function isGeneratedKey(type: string): boolean {
  return type === "uuid" || isWholeNumber(type);
}
