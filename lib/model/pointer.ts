import { and, eq, isNull, type SQL } from "drizzle-orm";
import { RecordError } from "./errors";
import type { BaseRecord } from "./record";
import { columnOf, familyOf, isKindOf, type Model, modelOf, type Pointer, type Route } from "./registry";
import { type Link, read, readAll, setLink, write } from "./state";
import { anyOf, isAbsent, signatureOf, valueFor } from "./values";

/** The columns of all its routes, and its type column. */
export function columnsOfPointer({ routes, typeColumn }: Pointer): string[] {
  return [...new Set([...routes.flatMap((route) => route.columns), ...(typeColumn ? [typeColumn] : [])])];
}

/** The route that a record's columns take, or nothing while they are empty. */
export function routeTaken(record: BaseRecord, pointer: Pointer): Route | undefined {
  const filled = pointer.routes.filter((route) => !readAll(record, route.columns).some(isAbsent));
  if (!pointer.typeColumn) return filled[0];
  const stored = read(record, pointer.typeColumn);
  if (isAbsent(stored) || stored === "" || filled.length === 0) return undefined;
  // Some apps store the base class here and some the subclass, so any name of the family leads to its table.
  const route = filled.find(({ target }) => familyOf(target).kinds.has(String(stored)));
  if (route) return route;
  throw new RecordError(
    `${modelOf(record).name}.${pointer.typeColumn} holds "${stored}", which is no target of ${pointer.name}. Add that target in the design, or correct the value.`,
  );
}

/** The route to records of this model: that of its nearest class. */
export function routeTo(pointer: Pointer, model: Model): Route | undefined {
  const routes = pointer.routes.filter(({ target }) => isKindOf(model, target));
  return routes.sort((one, other) => other.target.ancestors.length - one.target.ancestors.length)[0];
}

/** What the pointer's type column gets for a record of this model. */
export function storedFor(pointer: Pointer, model: Model): string | undefined {
  return (pointer.storesSubclass ? model : familyOf(model).base).stored;
}

/** Makes the record point at the target, in memory. The key of a target that is still new is filled in on save. */
export function point(record: BaseRecord, pointer: Pointer, target: BaseRecord | null): void {
  const family = familyOf(modelOf(record));
  const route = target && requireRoute(pointer, modelOf(target));
  const all = columnsOfPointer(pointer);
  // A column that cannot be null, such as a tenant's id in a composite key, serves other ends too.
  const optional = all.filter((name) => !columnOf(family, name).notNull);
  for (const name of optional.length > 0 ? optional : all) write(record, name, null);
  if (target && route) {
    const values = readAll(target, route.references);
    for (const [place, name] of route.columns.entries())
      write(record, name, valueFor(columnOf(family, name), values[place]));
    const { typeColumn } = pointer;
    if (typeColumn)
      write(record, typeColumn, valueFor(columnOf(family, typeColumn), storedFor(pointer, modelOf(target))));
  }
  linkPointer(record, pointer, target, true);
}

export function linkPointer(record: BaseRecord, pointer: Pointer, target: BaseRecord | null, isPending = false): void {
  const signature = signatureOf(readAll(record, columnsOfPointer(pointer)));
  setLink(record, pointer.name, { records: target ? [target] : [], isPending, signature });
}

/** What is in memory for an association, unless it is a pointer whose columns have changed since. */
export function linkOf(record: BaseRecord, name: string): Link | undefined {
  const link = record.$state.links?.get(name);
  const association = link && modelOf(record).associations.get(name);
  if (association?.kind !== "pointer") return link;
  return link?.signature === signatureOf(readAll(record, columnsOfPointer(association))) ? link : undefined;
}

/** Holds for the rows of `holder` that point at the target, or at nothing. */
export function pointsAt(holder: Model, pointer: Pointer, target: BaseRecord | null): SQL | undefined {
  const family = familyOf(holder);
  if (!target) {
    const optional = columnsOfPointer(pointer).filter(
      (name) => name !== pointer.typeColumn && !columnOf(family, name).notNull,
    );
    return and(
      ...(optional.length > 0 ? optional : columnsOfPointer(pointer)).map((name) => isNull(columnOf(family, name))),
    );
  }
  const route = requireRoute(pointer, modelOf(target));
  const values = readAll(target, route.references);
  const keys = route.columns
    .map((name) => columnOf(family, name))
    .map((column, place) => eq(column, valueFor(column, values[place])));
  return and(...keys, typeCondition(holder, pointer, route));
}

export function typeCondition(holder: Model, { typeColumn }: Pointer, route: Route): SQL | undefined {
  if (!typeColumn) return undefined;
  const column = columnOf(familyOf(holder), typeColumn);
  return anyOf(
    column,
    [...familyOf(route.target).kinds.keys()].filter((stored) => column.enumValues?.includes(stored) ?? true),
  );
}

function requireRoute(pointer: Pointer, model: Model): Route {
  const route = routeTo(pointer, model);
  if (route) return route;
  const targets = pointer.routes.map(({ target }) => target.name).join(" or ");
  throw new RecordError(`${pointer.name} takes ${targets || "no model"}, not ${model.name}.`);
}
