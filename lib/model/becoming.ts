import { and, ne } from "drizzle-orm";
import { assign } from "./assignment";
import { atomically, run } from "./connection";
import { RecordError } from "./errors";
import { pointsAt, routeTo, storedFor } from "./pointer";
import { scopeOf } from "./query";
import type { BaseRecord } from "./record";
import { blankRecord, columnOf, familyOf, type Model, modelOf, models, ownPointers, type Pointer } from "./registry";
import { save, typeValueOf } from "./saving";

/** Saves the record's row as one of another class of its family, and gives the record of that class. */
export function become(record: BaseRecord, model: Model, values: object): Promise<BaseRecord> {
  const from = modelOf(record);
  if (model.family !== from.family)
    throw new RecordError(`A ${from.name} cannot become a ${model.name}: they do not share a table.`);
  const other = blankRecord(model);
  const edits = Object.entries(record.$state.edits ?? {}).filter(([name]) => model.fields.has(name));
  const links = [...(record.$state.links ?? [])].filter(
    ([name]) => model.associations.get(name) === from.associations.get(name),
  );
  other.$state.stored = record.$state.stored;
  other.$state.home = record.$state.home;
  other.$state.edits = { ...Object.fromEntries(edits), ...typeValueOf(other) };
  other.$state.links = new Map(links);
  assign(other, values);
  return atomically(async () => {
    await save(other);
    for (const holder of record.isNewRecord ? [] : models.values())
      for (const pointer of ownPointers(holder)) await retype(holder, pointer, record, model);
    return other;
  });
}

/** Type columns that hold the subclass would otherwise name a class that the row no longer has. */
async function retype(holder: Model, pointer: Pointer, record: BaseRecord, model: Model): Promise<void> {
  const { typeColumn } = pointer;
  if (!typeColumn || !routeTo(pointer, modelOf(record))) return;
  const family = familyOf(holder);
  const stored = storedFor(pointer, model);
  const isStale = and(scopeOf(holder), pointsAt(holder, pointer, record), ne(columnOf(family, typeColumn), stored));
  await run(
    (queries) =>
      queries
        .update(family.table)
        .set({ [typeColumn]: stored })
        .where(isStale),
    true,
  );
}
