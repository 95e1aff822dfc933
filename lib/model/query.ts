import { and, asc, count, desc, getTableName, is, isNull, or, SQL, sql } from "drizzle-orm";
import { anyOf, equals } from "./columns";
import { currentHome, database, run } from "./connection";
import type { RowLock } from "./dialect";
import { isTransaction, shapeOf } from "./drizzle";
import { MalformedKeyError, RecordError } from "./errors";
import { pointsAt } from "./pointer";
import type { BaseRecord } from "./record";
import { blankRecord, columnOf, familyOf, isRecord, kindOf, type Model, modelOf, pointerOf } from "./registry";
import { selectionsOf } from "./rows";
import { type Selection, scopingOf } from "./scopes";
import { typeFault } from "./type-check";
import type { Row } from "./types";
import { isAbsent } from "./values";

export async function select(model: Model, selection: Selection): Promise<BaseRecord[]> {
  const family = familyOf(model);
  const { limit, offset, lock, skipLocked, noWait } = selection;
  const [where, order] = [conditionOf(model, selection), orderOf(model, selection)];
  if (lock && !isTransaction(database()))
    throw new RecordError(`A lock on ${model.name} would end with its statement. Take it inside transaction().`);
  if (lock && lock !== true && !/^((no key )?update|(key )?share)$/.test(lock))
    throw new RecordError(`"${lock}" is no lock. Use "update" or "share".`);
  const rows = await run((queries, dialect) => {
    const query = queries.select(selectionsOf(dialect, family)).from(family.table).where(where);
    if (selection.orderBy || order.length > family.key.length || limit !== undefined || offset !== undefined)
      query.orderBy(...order);
    const most = limit ?? (offset === undefined ? undefined : dialect.noLimit);
    if (most !== undefined) query.limit(wholeNumber("limit", most));
    if (offset !== undefined) query.offset(wholeNumber("offset", offset));
    if (!lock) return query;
    const options: RowLock["options"] = skipLocked ? { skipLocked } : noWait ? { noWait } : {};
    return dialect.locked(queries, query, { strength: lock === true ? "update" : lock, options });
  });
  return instantiate(model, rows);
}

export async function countRows(model: Model, selection: Selection): Promise<number> {
  const where = conditionOf(model, selection);
  const [row] = await run((queries) =>
    queries.select<{ total: number }>({ total: count() }).from(familyOf(model).table).where(where),
  );
  return row?.total ?? 0;
}

/** Each row becomes a record of its own class. One of a class that only a later release knows is of the base model. */
export function instantiate(model: Model, rows: readonly Row[]): BaseRecord[] {
  const family = familyOf(model);
  const { typeColumn, base } = family;
  const home = currentHome();
  return rows.map((row) => {
    const record = blankRecord((typeColumn && kindOf(family, row[typeColumn])) || base);
    record.$state.stored = row;
    if (home) record.$state.home = home;
    return record;
  });
}

/** The model's own rows among those of a plain Drizzle query. A join gives each table's row under its name. */
export function ownRows(model: Model, rows: readonly Row[]): Row[] {
  const { table, key, typeColumn } = familyOf(model);
  const name = getTableName(table);
  const needed = [...key, ...(typeColumn ? [typeColumn] : [])];
  return rows.flatMap((row): Row[] => {
    const own = name in row && !model.fields.has(name) ? (row[name] as Row | null) : row;
    const missing = own && needed.find((each) => own[each] === undefined);
    if (missing) throw new RecordError(`A row for ${model.name} has no ${missing}. Select all the columns of ${name}.`);
    return own ? [own] : [];
  });
}

/** The values that `find` looks for. A malformed one is refused here, since the database would end the transaction. */
export function keyCondition(model: Model, key: unknown): Row {
  const names = keyOf(model);
  const where = Object.fromEntries(names.map((name) => [name, names.length === 1 ? key : (key as Row | null)?.[name]]));
  for (const [name, value] of Object.entries(where)) {
    const fault = isAbsent(value) ? "is missing" : typeFault(columnOf(familyOf(model), name), value);
    if (fault) throw new MalformedKeyError(`No ${model.name} has ${name} ${String(value)}: it ${fault}.`);
  }
  return where;
}

/** Keeps a query to a subclass and its descendants. A base model needs no condition. */
export function scopeOf(model: Model): SQL | undefined {
  const family = familyOf(model);
  if (family.base === model || !family.typeColumn) return undefined;
  const stored = [model, ...model.descendants].flatMap((kind) => kind.stored ?? []);
  return anyOf(columnOf(family, family.typeColumn), stored);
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

export function conditionOf(model: Model, { scope, where }: Selection): SQL | undefined {
  const conditions = [...scopingOf(model, scope).conditions, where ?? {}].flatMap((each) =>
    // The brackets keep an OR in a raw condition from escaping the scope.
    is(each, SQL) ? sql`(${each})` : Object.entries(each).map(([name, value]) => matches(model, name, value)),
  );
  return and(scopeOf(model), ...conditions);
}

function matches(model: Model, name: string, value: unknown): SQL | undefined {
  // Left out, it would widen the query: `findBy({ token: undefined })` must not find the first user.
  if (value === undefined)
    throw new RecordError(`${model.name}.${name} is compared with undefined. Use null, or leave it out.`);
  if (model.associations.has(name) && (value === null || isRecord(value)))
    return pointsAt(model, pointerOf(model, name), value);
  const family = familyOf(model);
  const column = columnOf(family, name);
  const isList =
    Array.isArray(value) && !shapeOf(column).isList && !["json", "array"].includes(shapeOf(column).valueType);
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

/** The key settles ties, so that pages never overlap. */
export function orderOf(model: Model, selection: Selection): SQL[] {
  const family = familyOf(model);
  const orderBy = selection.orderBy ?? scopingOf(model, selection.scope).orderBy ?? {};
  const byKey = family.key.map((name) => asc(columnOf(family, name)));
  if (is(orderBy, SQL) || Array.isArray(orderBy)) return [...[orderBy].flat(), ...byKey];
  const given = Object.entries(orderBy).filter(([, direction]) => direction !== undefined);
  const order = given.map(([name, direction]) => {
    if (!/^(asc|desc)$/i.test(direction))
      throw new RecordError(`${model.name} cannot be ordered by ${name} "${direction}". Use "asc" or "desc".`);
    return (/^d/i.test(direction) ? desc : asc)(columnOf(family, name));
  });
  return [...order, ...byKey];
}

/** Drizzle drops a limit that is negative or NaN, and would load every row. */
export function wholeNumber(name: string, value: number): number {
  if (!Number.isInteger(value) || value < 0)
    throw new RecordError(`The ${name} must be a whole number from 0, not ${value}.`);
  return value;
}
