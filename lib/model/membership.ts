import { and } from "drizzle-orm";
import { assignAssociation, pointBack, writablePath } from "./assignment";
import { run } from "./connection";
import { destroy } from "./destroying";
import { RecordError } from "./errors";
import { identityOf, joinedTo, keyValues, without } from "./identity";
import { fetchAssociated } from "./loading";
import { linkOf, point } from "./pointer";
import type { BaseRecord } from "./record";
import { associationOf, blankRecord, type Has, type Join, modelOf, type Through } from "./registry";
import { UNSCOPED } from "./scopes";
import { refuseStranger, remember, setLink } from "./state";

/** An association whose links are in the rows of other tables. */
export type Collection = Has | Through | Join;

/** One save in progress. Saving a record changes its members, and changing members saves records. */
export interface Saver {
  /** The records that it has reached, since nested ones lead back to their owner. */
  seen: Set<BaseRecord>;
  /** Writes a record that has been validated, as part of this save. */
  persist(record: BaseRecord): Promise<void>;
  /** Validates and writes a record by itself. */
  save(record: BaseRecord): Promise<void>;
}

/** Makes these the only members. They have been validated. */
export async function replaceMembers(
  owner: BaseRecord,
  collection: Collection,
  members: BaseRecord[],
  saver: Saver,
  isEmpty = false,
): Promise<void> {
  if (collection.kind === "through" && !collection.many)
    return setThrough(owner, collection, members[0] ?? null, saver);
  const present = isEmpty ? [] : await membersOf(owner, collection);
  // First, since the index of a has-one allows a single member at a time.
  await removeMembers(owner, collection, without(present, members), saver, present);
  await addMembers(owner, collection, members, saver, present);
}

/** Changes the record in between. As in ActiveRecord, a has-one that only links the two is made and destroyed as needed. */
async function setThrough(owner: BaseRecord, through: Through, member: BaseRecord | null, saver: Saver): Promise<void> {
  const step = associationOf(modelOf(owner), through.through);
  const [found] = linkOf(owner, step.name)?.records ?? (await fetchAssociated([owner], step)).get(owner) ?? [];
  if (!found && !member) return;
  const between = found ?? (step.kind === "has" ? blankRecord(step.target) : undefined);
  if (!between)
    throw new RecordError(`${modelOf(owner).name}.${through.name} cannot be set while there is no ${step.name}.`);
  const source = associationOf(modelOf(between), through.source);
  remember(between);
  if (step.kind === "has" && source.kind === "pointer" && !member) {
    await destroy(between);
    setLink(owner, step.name, { records: [] });
    return;
  }
  if (step.kind === "has" && !found) {
    pointBack(between, step, owner);
    setLink(owner, step.name, { records: [between] });
  }
  assignAssociation(between, source, member);
  await saver.save(between);
}

/** Adding a member twice links it once. */
export async function addMembers(
  owner: BaseRecord,
  collection: Collection,
  members: BaseRecord[],
  saver: Saver,
  present?: BaseRecord[],
): Promise<void> {
  for (const member of members) {
    if (collection.kind === "has" && !saver.seen.has(member)) {
      remember(member);
      pointBack(member, collection, owner);
    }
    await saver.persist(member);
  }
  if (collection.kind === "has") return;
  const added = without(members, present ?? (await membersOf(owner, collection)));
  for (const member of new Map(added.map((each) => [identityOf(each), each])).values()) {
    if (collection.kind === "join") {
      const values = [...keyValues(owner), ...keyValues(member)];
      const row = [...collection.columns, ...collection.targetColumns].map((name, place) => [name, values[place]]);
      await run(
        (queries, dialect) => dialect.insertUnlessPresent(queries, collection.table, Object.fromEntries(row)),
        true,
      );
    } else {
      const { step, pointer } = writablePath(owner, collection);
      const link = blankRecord(step.target);
      pointBack(link, step, owner);
      point(link, pointer, member);
      await saver.save(link);
    }
  }
}

/** Records that are not members are left alone. */
export async function removeMembers(
  owner: BaseRecord,
  collection: Collection,
  records: BaseRecord[],
  saver: Saver,
  present?: BaseRecord[],
): Promise<void> {
  if (records.length === 0) return;
  for (const record of records) refuseStranger(record);
  if (collection.kind === "through") {
    const { step, pointer } = writablePath(owner, collection);
    for (const [link, targets] of await fetchAssociated(await membersOf(owner, step), pointer, { scope: UNSCOPED }))
      if (without(targets, records).length < targets.length) await destroy(link);
    return;
  }
  const strangers = without(records, present ?? (await membersOf(owner, collection)));
  for (const member of records.filter((record) => !strangers.includes(record))) {
    if (collection.kind === "join") {
      const pair = and(
        joinedTo(owner, collection, collection.columns),
        joinedTo(member, collection, collection.targetColumns),
      );
      await run((queries) => queries.delete(collection.table).where(pair), true);
    } else {
      remember(member);
      pointBack(member, collection, null);
      await saver.save(member);
    }
  }
}

export async function membersOf(owner: BaseRecord, collection: Collection): Promise<BaseRecord[]> {
  // A limit is for reading. The records beyond it are members too.
  const whole = { ...collection, scope: { where: collection.scope?.where ?? {} } };
  return (await fetchAssociated([owner], whole)).get(owner) ?? [];
}
