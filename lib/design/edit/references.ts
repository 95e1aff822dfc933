import type { Design } from "../design";
import type { ColumnId, Id } from "../id";
import { isRecord, shareUnchanged } from "../same";

/** The properties that hold ids: `id`, `targetId`, `columnIds` and the like, and the `include` of an index. */
const ID_PROPERTY = /^(id|include)$|Ids?$/;
/** Those that hold columns of a model's own table. */
const COLUMN_PROPERTY = /^(columnIds?|include|scopeIds|(id|type|onDelete)ColumnIds?)$/;

/** A copy in which each of these ids is replaced wherever it stands, inside derived ids too. */
export function replaceIds<Value>(value: Value, replacements: ReadonlyMap<Id, Id>): Value {
  const replace = (id: unknown): unknown =>
    typeof id === "string" ? id.replace(/[^.]+/g, (part) => replacements.get(part) ?? part) : id;
  return JSON.parse(JSON.stringify(value), (key, held) =>
    ID_PROPERTY.test(key) ? (Array.isArray(held) ? held.map(replace) : replace(held)) : rekeyed(key, held, replace),
  );
}

/** As `replaceIds`, for whole column ids where they refer to a column. The ids of the parts themselves stay. */
export function replaceColumnIds<Value>(value: Value, replacements: ReadonlyMap<ColumnId, ColumnId>): Value {
  if (replacements.size === 0) return value;
  const replace = (id: ColumnId): ColumnId => replacements.get(id) ?? id;
  return JSON.parse(JSON.stringify(value), (key, held) =>
    COLUMN_PROPERTY.test(key) ? (Array.isArray(held) ? held.map(replace) : replace(held)) : rekeyed(key, held, replace),
  );
}

/** The `values` of a reference row have column ids for keys. */
function rekeyed(key: string, held: unknown, replace: (id: ColumnId) => unknown): unknown {
  if (key !== "values" || !isRecord(held)) return held;
  return Object.fromEntries(Object.entries(held).map(([id, value]) => [replace(id), value]));
}

/** Each id that stands in the value, with those that its derived ids are made from. */
export function idsNamedIn(value: object): Set<Id> {
  const ids = new Set<Id>();
  JSON.stringify(value, (key, held: unknown) => {
    if (ID_PROPERTY.test(key))
      for (const id of [held].flat()) if (typeof id === "string") for (const part of id.split(".")) ids.add(part);
    return held;
  });
  return ids;
}

export function withIdsReplaced(design: Design, replacements: ReadonlyMap<Id, Id>): Design {
  if (replacements.size === 0) return design;
  return shareUnchanged(design, { ...design, models: replaceIds(design.models, replacements) });
}

/** Whether an id, or anything that a derived id is made from, is among these. */
export function restsOn(id: string | undefined, ids: ReadonlySet<Id>): boolean {
  return id?.split(".").some((part) => ids.has(part)) ?? false;
}
