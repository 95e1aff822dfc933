// Lists, JSON, timestamps and bigints travel as text, since Drizzle and its drivers each misread some of their values.
import { type Column, type SQL, sql } from "drizzle-orm";
import { type ColumnShape, readBy, shapeOf } from "./drizzle";
import { exact, hexOf, wholeNumberOf } from "./values";

type Reader = (text: string) => unknown;

/** The furthest that a `Date` goes, which stands for PostgreSQL's infinity. */
const END_OF_TIME = 8.64e15;
const TIMESTAMP = /^(\d+)(-\d\d-\d\d) ([\d:.]+)(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?( BC)?$/;

export function selectionOf(column: Column, expression?: SQL): Column | SQL {
  const shape = shapeOf(column);
  const reader = readerOf(shape);
  const isMisread = /^(json|big|timestamp)/.test(shape.sqlType) && shape.valueType !== "string";
  if (!reader || !(isMisread || shape.isList || expression)) return expression?.mapWith(column) ?? column;
  const standIn = !expression && !shape.isList && shape.valueType !== "json" && readBy(column, reader);
  if (standIn) return standIn;
  const read = shape.isList ? (text: string): unknown => readList(text, reader) : reader;
  return sql`${expression ?? column}::text`.mapWith(read as (text: unknown) => unknown);
}

export function parameterOf(column: Column, value: unknown): unknown {
  const { sqlType, valueType, isList } = shapeOf(column);
  if (isList && Array.isArray(value) && (readerOf(shapeOf(column)) || sqlType === "bytea"))
    return sql`${listText(column, value)}`;
  if (valueType === "json") return sql`${textFor(column, value)}::text::${sql.raw(sqlType)}`;
  // Some drivers would pass a timestamp's text through a `Date` again.
  if (value instanceof Date && valueType === "date")
    return sql`${textFor(column, value)}::text::${sql.raw(sqlType.includes("with time") ? "timestamptz" : "timestamp")}`;
  return typeof value === "bigint" ? sql`${String(value)}` : exact(column, value);
}

/** The values as PostgreSQL writes an array. */
export function listText(column: Column, values: readonly unknown[]): string {
  const isNesting = shapeOf(column).isList && shapeOf(column).valueType !== "json";
  const items = values.map((value) => {
    if (value === null || value === undefined) return "NULL";
    if (isNesting && Array.isArray(value)) return listText(column, value);
    return `"${textFor(column, value).replace(/["\\]/g, "\\$&")}"`;
  });
  return `{${items.join(",")}}`;
}

function readerOf({ sqlType, valueType }: ColumnShape): Reader | undefined {
  if (valueType === "json") return JSON.parse;
  if (valueType === "bigint") return BigInt;
  if (valueType === "number") return /int|serial/.test(sqlType) ? wholeNumberOf : Number;
  if (valueType === "date")
    return sqlType.startsWith("timestamp") ? timestampReader(sqlType.includes("with time")) : undefined;
  if (valueType === "boolean") return (text) => text === "t";
  return valueType === "string" ? String : undefined;
}

function textFor(column: Column, value: unknown): string {
  const { valueType, isList } = shapeOf(column);
  if (valueType === "json") return JSON.stringify(value);
  if (value instanceof Uint8Array) return `\\x${hexOf(value)}`;
  if (value instanceof Date) return timestampText(value);
  return String(valueType === "custom" && !isList ? column.mapToDriverValue(value) : exact(column, value));
}

/** `Date` itself is much quicker, but misreads early years, and refuses an offset with seconds. */
function timestampReader(hasZone: boolean): Reader {
  return (text) => {
    const date = text.startsWith("20") && !text.endsWith("BC") ? new Date(hasZone ? text : `${text}+00`) : undefined;
    return date && !Number.isNaN(date.getTime()) ? date : readTimestamp(text);
  };
}

function readTimestamp(text: string): Date {
  const [, year, day, time, sign, hours = 0, minutes = 0, seconds = 0, era] = TIMESTAMP.exec(text) ?? [];
  if (!year) return new Date(text === "infinity" ? END_OF_TIME : text === "-infinity" ? -END_OF_TIME : text);
  const number = era ? 1 - Number(year) : Number(year);
  const written = era || year.length > 4 ? (number < 0 ? "-" : "+") + String(Math.abs(number)).padStart(6, "0") : year;
  const offset = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * (sign === "-" ? -1000 : 1000);
  return new Date(Date.parse(`${written}${day}T${time}Z`) - offset);
}

function timestampText(date: Date): string {
  if (Math.abs(date.getTime()) === END_OF_TIME) return date.getTime() > 0 ? "infinity" : "-infinity";
  const year = date.getUTCFullYear();
  const rest = date.toISOString().slice(-20);
  return `${String(year > 0 ? year : 1 - year).padStart(4, "0")}${rest}${year > 0 ? "" : " BC"}`;
}

function readList(text: string, reader: Reader): unknown {
  const open: unknown[][] = [[]];
  // Bounds other than the usual ones come first, as in `[0:1]={a,b}`.
  for (const [token, quoted] of text.slice(text.indexOf("{")).matchAll(/"([^"\\]*(?:\\.[^"\\]*)*)"|[{}]|[^{},]+/gs)) {
    if (token === "{") open.push([]);
    else if (token === "}") open.at(-2)?.push(open.pop());
    else open.at(-1)?.push(token === "NULL" ? null : reader(quoted?.replace(/\\(.)/gs, "$1") ?? token));
  }
  return open[0]?.[0];
}
