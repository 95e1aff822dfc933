import { atomically, currentHome, requireTransactions } from "./connection";
import { shapeOf } from "./drizzle";
import { RecordError, RecordNotFound, ValidationError } from "./errors";
import { preload } from "./loading";
import { replaceMembers, type Saver } from "./membership";
import { linkOf, linkPointer, mismatchesOf, point } from "./pointer";
import { rowOf } from "./query";
import type { BaseRecord } from "./record";
import { type Association, columnOf, type Family, familyOf, modelOf, type Pointer } from "./registry";
import {
  awaitCommit,
  type Change,
  changesOf,
  inOwnDatabase,
  read,
  refuseStranger,
  remember,
  setLink,
  write,
} from "./state";
import type { Row } from "./types";
import { assertValid, savedAlong } from "./validation";
import { isAbsent, isSame } from "./values";
import { written } from "./writing";

/** Validates the record and all that is nested in it, then writes them in one transaction. */
export function save(record: BaseRecord): Promise<void> {
  return inOwnDatabase(record, () =>
    atomically(async () => {
      await assertValid(record);
      const { name, associations } = modelOf(record);
      const isWritten = ({ name, kind }: Association): boolean =>
        savedAlong(record, name).length > 0 || (kind !== "pointer" && linkOf(record, name)?.isPending === true);
      if ([...associations.values()].some(isWritten)) requireTransactions(`Saving this ${name} with its associations`);
      await newSaver().persist(record);
    }),
  );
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
  refuseStranger(record);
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
  await awaitCommit(record);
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
  if (target) {
    refuseStranger(target);
    point(record, pointer, target);
    const [differing] = mismatchesOf(record, pointer, target);
    if (differing)
      throw new ValidationError(modelOf(record).name, { [pointer.name]: [`must have the same ${differing}`] });
  }
  linkPointer(record, pointer, target);
}

async function writeRow(record: BaseRecord): Promise<void> {
  const model = modelOf(record);
  const family = familyOf(model);
  const { stored, edits } = record.$state;
  const isColumn = (name: string): boolean => name in family.columns;
  let row = stored;
  if (!stored) {
    const values = insertedValues(record);
    // A trigger that sends the row elsewhere, as old partitioning does, returns nothing.
    [row = values] = await written(model, (queries, dialect) => dialect.insert(queries, family, [values]));
  } else if (Object.keys(changesOf(record)).some(isColumn)) {
    touch(record, family);
    const values = columnValues(record, Object.keys(changesOf(record)));
    const where = rowOf(record);
    [row] = await written(model, (queries, dialect) => dialect.update(queries, family, values, where, stored));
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
  record.$state.home = currentHome();
  record.$state.edits = undefined;
}

export function insertedValues(record: BaseRecord): Row {
  touch(record, familyOf(modelOf(record)));
  return { ...typeValueOf(record), ...columnValues(record, Object.keys(record.$state.edits ?? {})) };
}

function columnValues(record: BaseRecord, names: string[]): Row {
  const { columns } = familyOf(modelOf(record));
  return Object.fromEntries(names.filter((name) => name in columns).map((name) => [name, read(record, name)]));
}

/** A base model's name may be missing from the enum of its type column. Null means the same. */
export function typeValueOf(record: BaseRecord): Row {
  const model = modelOf(record);
  const family = familyOf(model);
  if (!family.typeColumn) return {};
  const { labels, valueType } = shapeOf(columnOf(family, family.typeColumn));
  const stored = model.stored ?? "";
  const canHold = labels ? labels.includes(stored) : valueType !== "number" || !Number.isNaN(Number(stored));
  return { [family.typeColumn]: canHold || model !== family.base ? stored : null };
}

/** A timestamp that the caller has set is left as it is. */
function touch(record: BaseRecord, family: Family): void {
  const time = new Date();
  const changes = changesOf(record);
  for (const name of record.isNewRecord ? [family.createdAt, family.updatedAt] : [family.updatedAt]) {
    if (name !== undefined && isAbsent(changes[name]?.to)) write(record, name, now(family, name, time));
  }
}

export function now(family: Family, name: string, time = new Date()): Date | string {
  return shapeOf(columnOf(family, name)).valueType === "string" ? time.toISOString() : time;
}
