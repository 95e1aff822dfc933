import { and, isNull, type SQL } from "drizzle-orm";
import { anyOf, equals } from "./columns";
import { RecordError } from "./errors";
import type { BaseRecord } from "./record";
import { columnOf, familyOf, isKindOf, type Model, modelOf, type Pointer, type Route } from "./registry";
import { type Link, read, readAll, setLink, write } from "./state";
import { isAbsent, signatureOf, valueFor } from "./values";

/** The columns of all its routes, and its type column. */
export function columnsOfPointer({ routes, typeColumn }: Pointer): string[] {
  return [...new Set([...routes.flatMap((route) => route.columns), ...(typeColumn ? [typeColumn] : [])])];
}

/** The columns that are emptied when it points at nothing. */
export function ownColumns(pointer: Pointer): string[] {
  return columnsOfPointer(pointer).filter((name) => !pointer.shared.includes(name));
}

/** The route that a record's columns take, or nothing while they are empty. */
export function routeTaken(record: BaseRecord, pointer: Pointer): Route | undefined {
  const route = routeIfKnown(record, pointer);
  if (route !== "unknown") return route;
  throw new RecordError(
    `${modelOf(record).name}.${pointer.typeColumn} holds "${read(record, pointer.typeColumn ?? "")}", which is no target of ${pointer.name}. Add that target in the design, or correct the value.`,
  );
}

export function routeIfKnown(record: BaseRecord, pointer: Pointer): Route | "unknown" | undefined {
  const filled = pointer.routes.filter((route) => !readAll(record, route.columns).some(isAbsent));
  if (!pointer.typeColumn) return filled[0];
  const stored = read(record, pointer.typeColumn);
  if (isAbsent(stored) || stored === "" || filled.length === 0) return undefined;
  // Some apps store the base class here and some the subclass, so any name of the family leads to its table.
  return filled.find(({ target }) => familyOf(target).kinds.has(String(stored))) ?? "unknown";
}

/** The shared columns in which the record differs from the target that it was given. */
export function mismatchesOf(record: BaseRecord, pointer: Pointer, target: BaseRecord): string[] {
  const { columns, references } = requireRoute(pointer, modelOf(target));
  return columns.filter((name, place) => {
    const [own, other] = [read(record, name), read(target, references[place] ?? "")];
    return (
      pointer.shared.includes(name) && !isAbsent(own) && !isAbsent(other) && signatureOf([own]) !== signatureOf([other])
    );
  });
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
  for (const name of ownColumns(pointer)) write(record, name, null);
  if (target && route) {
    const values = readAll(target, route.references);
    for (const [place, name] of route.columns.entries())
      if (isAbsent(read(record, name)) && !(pointer.shared.includes(name) && isAbsent(values[place])))
        write(record, name, valueFor(columnOf(family, name), values[place]));
    const { typeColumn } = pointer;
    if (typeColumn)
      write(record, typeColumn, valueFor(columnOf(family, typeColumn), storedFor(pointer, modelOf(target))));
  }
  linkPointer(record, pointer, target, true);
}

export function linkPointer(record: BaseRecord, pointer: Pointer, target: BaseRecord | null, isPending = false): void {
  const signature = signatureFor(record, pointer, isPending);
  setLink(record, pointer.name, { records: target ? [target] : [], isPending, signature });
}

/** What is in memory for an association, unless it is a pointer whose columns have changed since. */
export function linkOf(record: BaseRecord, name: string): Link | undefined {
  const link = record.$state.links?.get(name);
  const association = link && modelOf(record).associations.get(name);
  if (association?.kind !== "pointer") return link;
  return link?.signature === signatureFor(record, association, link?.isPending) ? link : undefined;
}

/** A target that was assigned stays so when a shared column is set afterwards, and is then held against it. */
function signatureFor(record: BaseRecord, pointer: Pointer, isPending = false): string {
  return signatureOf(readAll(record, isPending ? ownColumns(pointer) : columnsOfPointer(pointer)));
}

/** Holds for the rows of `holder` that point at the target, or at nothing. */
export function pointsAt(holder: Model, pointer: Pointer, target: BaseRecord | null): SQL | undefined {
  const family = familyOf(holder);
  if (!target) {
    const keys = ownColumns(pointer).filter((name) => name !== pointer.typeColumn);
    return and(...keys.map((name) => isNull(columnOf(family, name))));
  }
  const route = requireRoute(pointer, modelOf(target));
  const values = readAll(target, route.references);
  const keys = route.columns
    .map((name) => columnOf(family, name))
    .map((column, place) => equals(column, valueFor(column, values[place])));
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
