import { type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { RecordError } from "./errors";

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
  if (typeof value === "number" && column.dataType === "string") return String(exact(column, value));
  if (typeof value === "string" && column.dataType === "number") return exact(column, Number(value));
  return exact(column, value);
}

/** One array parameter, since a statement can have only so many. */
export function anyOf(column: PgColumn, values: readonly unknown[]): SQL {
  const texts = new Set(values.map((value) => textOf(column.mapToDriverValue(exact(column, value)))));
  const items = [...texts].map((text) => `"${text.replace(/["\\]/g, "\\$&")}"`);
  return sql`${column} = any(${`{${items.join(",")}}`})`;
}

/** Past 2^53 a number is rounded, and as a key it would find another row. */
export function exact<Value>(column: PgColumn, value: Value): Value {
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER && column.getSQLType().startsWith("big"))
    throw new RecordError(`${column.name} is about ${value}, too large for a number to hold exactly. Use plain SQL.`);
  return value;
}

function textOf(value: unknown): string {
  if (value instanceof Uint8Array)
    return `\\x${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
