import { and, asc, count, desc, eq, is, isNull, or, SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { database } from "./connection";
import { RecordError } from "./errors";
import { pointsAt } from "./pointer";
import type { BaseRecord } from "./record";
import { blankRecord, columnOf, familyOf, isRecord, kindOf, type Model, modelOf, pointerOf } from "./registry";
import type { Row } from "./types";
import { anyOf, exact } from "./values";

export interface Selection {
  where?: object | undefined;
  orderBy?: object | undefined;
  limit?: number | undefined;
  offset?: number | undefined;
}

export async function select(model: Model, { where, orderBy, limit, offset }: Selection): Promise<BaseRecord[]> {
  const query = database().select().from(familyOf(model).table).where(conditionOf(model, where)).$dynamic();
  // The key settles ties, so that pages never overlap.
  if (orderBy || limit !== undefined || offset !== undefined)
    query.orderBy(...orderOf(model, orderBy), ...keyOrder(model));
  if (limit !== undefined) query.limit(wholeNumber("limit", limit));
  if (offset !== undefined) query.offset(wholeNumber("offset", offset));
  return instantiate(model, await query);
}

export async function countRows(model: Model, where: object | undefined): Promise<number> {
  const [row] = await database()
    .select({ total: count() })
    .from(familyOf(model).table)
    .where(conditionOf(model, where));
  return row?.total ?? 0;
}

/** Each row becomes a record of its own class. */
export function instantiate(model: Model, rows: readonly Row[]): BaseRecord[] {
  const family = familyOf(model);
  const { typeColumn, base } = family;
  return rows.map((row) => {
    const record = blankRecord(typeColumn ? kindOf(family, row[typeColumn]) : base);
    record.$state.stored = row;
    return record;
  });
}

/** Keeps a query to a subclass and its descendants. A base model needs no condition. */
export function scopeOf(model: Model): SQL | undefined {
  const family = familyOf(model);
  if (family.base === model || !family.typeColumn) return undefined;
  const stored = [model, ...model.descendants].flatMap((kind) => kind.stored ?? []);
  return anyOf(columnOf(family, family.typeColumn), stored);
}

export function keyOrder(model: Model): SQL[] {
  const family = familyOf(model);
  return family.key.map((name) => asc(columnOf(family, name)));
}

export function keyOf(model: Model): string[] {
  const { key } = familyOf(model);
  if (key.length === 0) throw new RecordError(`${model.name} has no key to find a row by. Use plain Drizzle for this.`);
  return key;
}

/** Holds for the row that a saved record came from. */
export function rowOf(record: BaseRecord): SQL | undefined {
  const model = modelOf(record);
  const { stored } = record.$state;
  if (!stored) throw new RecordError(`This ${model.name} has not been saved yet.`);
  return and(...keyOf(model).map((name) => equals(columnOf(familyOf(model), name), stored[name])));
}

export function equals(column: PgColumn, value: unknown): SQL {
  return value === null ? isNull(column) : eq(column, exact(column, value));
}

function conditionOf(model: Model, where: object | undefined): SQL | undefined {
  // The brackets keep an OR in a raw condition from escaping the scope.
  if (is(where, SQL)) return and(scopeOf(model), sql`(${where})`);
  return and(scopeOf(model), ...Object.entries(where ?? {}).map(([name, value]) => matches(model, name, value)));
}

function matches(model: Model, name: string, value: unknown): SQL | undefined {
  // Left out, it would widen the query: `findBy({ token: undefined })` must not find the first user.
  if (value === undefined)
    throw new RecordError(`${model.name}.${name} is compared with undefined. Use null, or leave it out.`);
  if (model.associations.has(name) && (value === null || isRecord(value)))
    return pointsAt(model, pointerOf(model, name), value);
  const family = familyOf(model);
  const column = columnOf(family, name);
  const isList = Array.isArray(value) && column.dataType !== "array" && column.dataType !== "json";
  const values: unknown[] = isList ? value : [value];
  const takesNull = values.includes(null) || (name === family.typeColumn && values.includes(family.base.stored));
  const present = isList
    ? anyOf(
        column,
        values.filter((item) => item !== null),
      )
    : equals(column, value);
  return takesNull && value !== null ? or(present, isNull(column)) : present;
}

function orderOf(model: Model, orderBy: object | undefined): SQL[] {
  if (is(orderBy, SQL)) return [orderBy];
  if (Array.isArray(orderBy)) return orderBy;
  return Object.entries(orderBy ?? {}).map(([name, direction]) =>
    (direction === "desc" ? desc : asc)(columnOf(familyOf(model), name)),
  );
}

/** Drizzle drops a limit that is negative or NaN, and would load every row. */
function wholeNumber(name: string, value: number): number {
  if (!Number.isInteger(value) || value < 0)
    throw new RecordError(`The ${name} must be a whole number from 0, not ${value}.`);
  return value;
}
