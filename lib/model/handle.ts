import { assignAssociation, memberFrom, pointBack } from "./assignment";
import { atomically } from "./connection";
import { RecordError, RecordNotFound } from "./errors";
import { without } from "./identity";
import { preload } from "./loading";
import { addMembers, type Collection, membersOf, removeMembers, replaceMembers } from "./membership";
import { linkOf } from "./pointer";
import type { BaseRecord } from "./record";
import { type Association, associationOf, modelOf } from "./registry";
import { newSaver, save } from "./saving";
import { remember } from "./state";
import { assertValid } from "./validation";

type Result = BaseRecord | BaseRecord[] | null;

/** What a record gives for the name of an association: a function that loads it, with methods that change it. */
export function handleOf(owner: BaseRecord, name: string): () => Promise<Result> {
  const association = associationOf(modelOf(owner), name);
  const methods =
    association.kind !== "pointer" && association.many
      ? collectionMethods(owner, association)
      : { set: (record: unknown) => setOne(owner, association, record) };
  const handle = Object.assign(() => load(owner, association), methods);
  return Object.defineProperty(handle, "loaded", { get: () => loadedResult(owner, name) });
}

export function loadedResult(owner: BaseRecord, name: string): Result {
  const association = associationOf(modelOf(owner), name);
  const link = linkOf(owner, name);
  if (link) return resultOf(owner, association, link.records);
  throw new RecordError(`${modelOf(owner).name}.${name} is not loaded. Ask for it: { with: { ${name}: true } }.`);
}

/** A pointer's target is kept once loaded. Members are asked for each time, unless `with` loaded them. */
async function load(owner: BaseRecord, association: Association): Promise<Result> {
  if (!linkOf(owner, association.name) && association.kind === "pointer")
    await preload([owner], { [association.name]: true });
  const link = linkOf(owner, association.name);
  if (link || association.kind === "pointer") return resultOf(owner, association, link?.records ?? []);
  const members = await membersOf(owner, association);
  await preload(members);
  return resultOf(owner, association, members);
}

function resultOf(owner: BaseRecord, association: Association, records: BaseRecord[]): Result {
  if (association.kind !== "pointer") return association.many ? [...records] : (records[0] ?? null);
  if (records[0] || !association.required) return records[0] ?? null;
  throw new RecordNotFound(`The ${association.name} that this ${modelOf(owner).name} requires was not found.`);
}

async function setOne(owner: BaseRecord, association: Association, record: unknown): Promise<void> {
  await atomically(async () => {
    remember(owner);
    assignAssociation(owner, association, record);
    if (!owner.isNewRecord) await save(owner);
  });
}

function collectionMethods(owner: BaseRecord, collection: Collection): object {
  const change = async (staged: (now: BaseRecord[]) => BaseRecord[], writing: () => Promise<void>): Promise<void> => {
    const link = linkOf(owner, collection.name);
    if (owner.isNewRecord || link?.isPending) return assignAssociation(owner, collection, staged(link?.records ?? []));
    await atomically(async () => {
      remember(owner);
      await writing();
      const names = collection.kind === "through" ? [collection.name, collection.through] : [collection.name];
      await preload([owner], Object.fromEntries(names.map((name) => [name, linkOf(owner, name) !== undefined])));
    });
  };
  const validated = async (values: unknown[]): Promise<BaseRecord[]> => {
    const members = values.map((value) => memberFrom(collection, value));
    for (const member of members) {
      remember(member);
      pointBack(member, collection, owner);
      await assertValid(member);
    }
    return members;
  };
  const add = (...records: BaseRecord[]): Promise<void> =>
    change(
      (now) => [...without(now, records), ...records],
      async () => addMembers(owner, collection, await validated(records), newSaver()),
    );
  return {
    add,
    remove: (...records: BaseRecord[]) =>
      change(
        (now) => without(now, records),
        () => removeMembers(owner, collection, records, newSaver()),
      ),
    set: (records: BaseRecord[]) =>
      change(
        () => records,
        async () => replaceMembers(owner, collection, await validated(records), newSaver()),
      ),
    async create(values: unknown): Promise<BaseRecord> {
      const member = memberFrom(collection, values);
      await add(member);
      return member;
    },
  };
}
