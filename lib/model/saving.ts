import { atomically, database } from "./connection";
import { RecordError, RecordNotFound } from "./errors";
import { preload } from "./loading";
import { replaceMembers, type Saver } from "./membership";
import { linkOf, linkPointer, point } from "./pointer";
import { rowOf } from "./query";
import type { BaseRecord } from "./record";
import { columnOf, type Family, familyOf, modelOf, type Pointer } from "./registry";
import { type Change, changesOf, read, remember, setLink, write } from "./state";
import type { Row } from "./types";
import { assertValid, savedAlong } from "./validation";
import { isAbsent, isSame } from "./values";

/** Validates the record and all that is nested in it, then writes them in one transaction. */
export function save(record: BaseRecord): Promise<void> {
  return atomically(async () => {
    await assertValid(record);
    await newSaver().persist(record);
  });
}

export function newSaver(): Saver {
  const saver: Saver = { seen: new Set(), persist: (record) => persist(record, saver), save };
  return saver;
}

async function persist(record: BaseRecord, saver: Saver): Promise<void> {
  if (saver.seen.has(record)) return;
  saver.seen.add(record);
  const { name: modelName, associations, delegates } = modelOf(record);
  if (record.isDestroyed) throw new RecordError(`This ${modelName} was destroyed, and cannot be saved.`);
  remember(record);
  await record.beforeSave();
  for (const association of associations.values())
    if (association.kind === "pointer") await persistTarget(record, association, saver);
  const wasNew = record.isNewRecord;
  await writeRow(record);
  for (const [name, association] of associations) {
    const link = association.kind === "pointer" ? undefined : linkOf(record, name);
    if (link?.isPending && association.kind !== "pointer") {
      setLink(record, name, { records: link.records });
      await replaceMembers(record, association, link.records, saver, wasNew);
    } else if (link) for (const other of savedAlong(record, name)) await persist(other, saver);
  }
  if (delegates.length > 0) await preload([record]);
  await record.afterSave();
}

async function persistTarget(record: BaseRecord, pointer: Pointer, saver: Saver): Promise<void> {
  const link = linkOf(record, pointer.name);
  for (const target of savedAlong(record, pointer.name)) await persist(target, saver);
  if (!link?.isPending) return;
  const target = link.records[0] ?? null;
  if (target?.isNewRecord) {
    throw new RecordError(
      `This ${modelOf(record).name} and its ${pointer.name} are both new, and each needs the other's key. Save one of them first.`,
    );
  }
  if (target) point(record, pointer, target);
  linkPointer(record, pointer, target);
}

async function writeRow(record: BaseRecord): Promise<void> {
  const model = modelOf(record);
  const family = familyOf(model);
  const { stored, edits } = record.$state;
  const isColumn = (name: string): boolean => name in family.columns;
  let row = stored;
  if (!stored || Object.keys(changesOf(record)).some(isColumn)) {
    touch(record, family);
    const names = Object.keys(stored ? changesOf(record) : (record.$state.edits ?? {})).filter(isColumn);
    const values = Object.fromEntries(names.map((name) => [name, read(record, name)]));
    [row] = stored
      ? await database().update(family.table).set(values).where(rowOf(record)).returning()
      : await database()
          .insert(family.table)
          .values({ ...typeValueOf(record), ...values })
          .returning();
    // A trigger that sends the row elsewhere, as old partitioning does, returns nothing.
    if (!row && !stored) row = values;
    if (!row) throw new RecordNotFound(`This ${model.name} is no longer in the database.`);
  }
  const after: Row = { ...stored, ...edits, ...row };
  for (const [name, value] of Object.entries(edits ?? {})) if (!isColumn(name)) after[name] = value;
  const changes = Object.entries(after).map(([name, to]): [string, Change] => [
    name,
    { from: stored?.[name] ?? null, to },
  ]);
  record.$state.savedChanges = Object.fromEntries(changes.filter(([, { from, to }]) => !isSame(from, to)));
  record.$state.stored = after;
  record.$state.edits = undefined;
}

/** A base model's name may be missing from the enum of its type column. Null means the same. */
export function typeValueOf(record: BaseRecord): Row {
  const model = modelOf(record);
  const family = familyOf(model);
  if (!family.typeColumn) return {};
  const { enumValues, dataType } = columnOf(family, family.typeColumn);
  const stored = model.stored ?? "";
  const canHold = enumValues ? enumValues.includes(stored) : dataType !== "number" || !Number.isNaN(Number(stored));
  return { [family.typeColumn]: canHold || model !== family.base ? stored : null };
}

/** A timestamp that the caller has set is left as it is. */
function touch(record: BaseRecord, family: Family): void {
  const now = new Date();
  const changes = changesOf(record);
  for (const name of record.isNewRecord ? [family.createdAt, family.updatedAt] : [family.updatedAt]) {
    if (name !== undefined && isAbsent(changes[name]?.to))
      write(record, name, columnOf(family, name).dataType === "string" ? now.toISOString() : now);
  }
}
