import { eq, is, isNull, SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { exact, hexOf, listText, parameterOf, wholeNumberOf } from "./codec";
import { shapeOf } from "./drizzle";

export function isAbsent(value: unknown): value is null | undefined {
  return value === null || value === undefined;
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
export function valueFor(column: PgColumn, value: unknown): unknown {
  const { valueType } = shapeOf(column);
  if (!["string", "number", "bigint"].includes(typeof value) || typeof value === valueType) return exact(column, value);
  if (valueType === "number") return wholeNumberOf(String(value));
  if (valueType === "bigint") return BigInt(String(value));
  return valueType === "string" ? String(value) : value;
}

/** One array parameter, since a statement can have only so many. */
export function anyOf(column: PgColumn, values: readonly unknown[]): SQL {
  return sql`${column} = any(${listText(column, [...new Set(values)])})`;
}

export function equals(column: PgColumn, value: unknown): SQL {
  return value === null ? isNull(column) : eq(column, parameterOf(column, value));
}

function textOf(value: unknown): string {
  if (value instanceof Uint8Array) return hexOf(value);
  if (is(value, SQL) || typeof value !== "object") return String(value);
  return JSON.stringify(value, (_key, item: unknown) => (typeof item === "bigint" ? `${item}n` : item));
}
