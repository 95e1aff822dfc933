import { type Column, is, SQL } from "drizzle-orm";
import { shapeOf } from "./drizzle";
import { RecordError } from "./errors";

export function isAbsent(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

/** Neither absent nor SQL. */
export function isPlainValue(value: unknown): boolean {
  return !isAbsent(value) && !is(value, SQL);
}

export function copyOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value);
  if (Array.isArray(value)) return value.map(copyOf);
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]));
}

export function isSame(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || typeof other !== "object") return Object.is(one ?? null, other ?? null);
  return one === other || textOf(one) === textOf(other);
}

/** Equal for equal keys, also where one column is text and the other a number. */
export function signatureOf(values: unknown[]): string {
  return JSON.stringify(values.map((value) => (isAbsent(value) ? null : textOf(value))));
}

/** The key of one table as a value for a column of another, which may be of another type. */
export function valueFor(column: Column, value: unknown): unknown {
  const { valueType } = shapeOf(column);
  if (!["string", "number", "bigint"].includes(typeof value) || typeof value === valueType) return exact(column, value);
  if (valueType === "number") return wholeNumberOf(String(value));
  if (valueType === "bigint") return BigInt(String(value));
  return valueType === "string" ? String(value) : value;
}

/** Past 2^53 a number is rounded, and as a key it would find another row. */
export function exact<Value>(column: Column, value: Value): Value {
  if (
    typeof value === "number" &&
    Math.abs(value) > Number.MAX_SAFE_INTEGER &&
    shapeOf(column).sqlType.startsWith("big")
  )
    throw new RecordError(`${column.name} is about ${value}, too large for a number to hold exactly. Give a bigint.`);
  return value;
}

/** A number where one holds it exactly, and else a bigint: it is never rounded. */
export function wholeNumberOf(text: string): number | bigint {
  const number = Number(text);
  return Math.abs(number) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(text) ? BigInt(text) : number;
}

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function textOf(value: unknown): string {
  if (value instanceof Uint8Array) return `\\x${hexOf(value)}`;
  if (is(value, SQL) || typeof value !== "object") return String(value);
  return JSON.stringify(value, (_key, item: unknown) => (typeof item === "bigint" ? `${item}n` : item));
}
