import { is, SQL } from "drizzle-orm";
import { RecordError } from "./errors";
import { type Model, modelOfClass } from "./registry";
import type { Row } from "./types";

/** What `where` and `unscoped` have added to a class. */
export interface Scoping {
  /** Each is values or a Drizzle condition, and all must hold. */
  conditions: object[];
  orderBy?: object | undefined;
  isUnscoped?: boolean | undefined;
}

/** Which records a query is about. */
export interface Selection {
  /** A class that `where` gave. */
  scope?: object | undefined;
  where?: object | undefined;
  orderBy?: object | undefined;
  limit?: number | undefined;
  offset?: number | undefined;
  lock?: true | "update" | "share" | "no key update" | "key share" | undefined;
  skipLocked?: boolean | undefined;
  noWait?: boolean | undefined;
}

const SCOPING = Symbol("scoping");

/** For the runtime's own queries, which must see every row. */
export const UNSCOPED: object = { [SCOPING]: { conditions: [], isUnscoped: true } };

/** Stands in for the class, so that all its static methods, named scopes among them, can follow. */
export function narrowed<Class extends object>(Class: Class, added: Scoping): Class {
  return Object.create(Class, { [SCOPING]: { value: joined(scopingOn(Class), added) } });
}

/** With the model's default scope, which is asked for each time, since it may name the tenant of the request. */
export function scopingOf(model: Model, scope: object | undefined): Scoping {
  const own = scopingOn(scope);
  if (own.isUnscoped) return own;
  const given: unknown = Reflect.get(model.Class, "defaultScope").call(narrowed(model.Class, scopingOn(UNSCOPED)));
  if (typeof given !== "object" || given === null || !(SCOPING in given))
    throw new RecordError(`${model.name}.defaultScope must return this.where(…), or this.`);
  return joined(scopingOn(given), own);
}

/** What a new record takes from the scope: the fields that it holds to one value. */
export function scopeValues(model: Model, scope: object | undefined): Row {
  const entries = scopingOf(model, scope).conditions.flatMap((each) => (is(each, SQL) ? [] : Object.entries(each)));
  const isOneValue = ([name, value]: [string, unknown]): boolean =>
    !Array.isArray(value) && name !== model.family?.typeColumn;
  return Object.fromEntries(entries.filter(isOneValue));
}

/** One selection that keeps to both. The later one's order and limit win. */
export function bothOf(model: Model, first: Selection, second: Selection): Selection {
  if (second.scope && second.scope !== UNSCOPED && modelOfClass(second.scope).family !== model.family)
    throw new RecordError(`A scope of ${modelOfClass(second.scope).name} cannot be used on ${model.name}.`);
  const scoping = joined(scopingOn(first.scope), {
    conditions: first.where ? [first.where] : [],
    orderBy: first.orderBy,
  });
  const scope = { [SCOPING]: joined(scoping, scopingOn(second.scope)) };
  return { ...second, scope, limit: second.limit ?? first.limit };
}

function scopingOn(scope: object | undefined): Scoping {
  return (scope && Reflect.get(scope, SCOPING)) ?? { conditions: [] };
}

function joined(first: Scoping, second: Scoping): Scoping {
  return {
    conditions: [...first.conditions, ...second.conditions],
    orderBy: second.orderBy ?? first.orderBy,
    isUnscoped: second.isUnscoped || first.isUnscoped,
  };
}
