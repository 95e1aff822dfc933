import { assignAssociation, memberFrom, pointBack, targetFrom } from "./assignment";
import { atomically, requireTransactions } from "./connection";
import { RecordError, RecordNotFound } from "./errors";
import { without } from "./identity";
import { fetchAssociated, preload } from "./loading";
import { addMembers, type Collection, removeMembers, replaceMembers } from "./membership";
import { linkOf, routeTaken } from "./pointer";
import type { BaseRecord } from "./record";
import { type Association, associationOf, modelOf } from "./registry";
import { newSaver, save } from "./saving";
import type { Selection } from "./scopes";
import { inOwnDatabase, remember } from "./state";
import { assertValid } from "./validation";

type Result = BaseRecord | BaseRecord[] | null;

/** What a record gives for the name of an association: a function that loads it, with methods that change it. */
export function handleOf(owner: BaseRecord, name: string): (query?: Selection) => Promise<Result> {
  const association = associationOf(modelOf(owner), name);
  const methods =
    association.kind !== "pointer" && association.many
      ? collectionMethods(owner, association)
      : singleMethods(owner, association);
  const handle = Object.assign(
    (query?: Selection) => inOwnDatabase(owner, () => load(owner, association, query)),
    methods,
  );
  return Object.defineProperty(handle, "loaded", { get: () => loadedResult(owner, name) });
}

export function loadedResult(owner: BaseRecord, name: string): Result {
  const association = associationOf(modelOf(owner), name);
  const link = linkOf(owner, name);
  if (link) return resultOf(owner, association, link.records);
  if (association.kind === "pointer") routeTaken(owner, association);
  throw new RecordError(`${modelOf(owner).name}.${name} is not loaded. Ask for it: { with: { ${name}: true } }.`);
}

/** A pointer's target is kept once loaded. Members are asked for each time, unless `with` loaded them. */
async function load(
  owner: BaseRecord,
  association: Association,
  query?: Selection & { with?: object },
): Promise<Result> {
  const { name, kind } = association;
  if (kind === "pointer" && !linkOf(owner, name)) routeTaken(owner, association);
  if (!query && kind === "pointer" && !linkOf(owner, name)) await preload([owner], { [name]: true });
  const link = query ? undefined : linkOf(owner, name);
  if (link) return resultOf(owner, association, link.records);
  const members = (await fetchAssociated([owner], association, query)).get(owner) ?? [];
  await preload(members, query?.with);
  return resultOf(owner, association, members);
}

function resultOf(owner: BaseRecord, association: Association, records: BaseRecord[]): Result {
  if (association.kind !== "pointer") return association.many ? [...records] : (records[0] ?? null);
  if (records[0] || !association.required) return records[0] ?? null;
  throw new RecordNotFound(`The ${association.name} that this ${modelOf(owner).name} requires was not found.`);
}

function singleMethods(owner: BaseRecord, association: Association): object {
  const set = (record: unknown): Promise<void> =>
    inOwnDatabase(owner, () =>
      atomically(async () => {
        remember(owner);
        assignAssociation(owner, association, record);
        if (!owner.isNewRecord) await save(owner);
      }),
    );
  return {
    set,
    async create(values: unknown): Promise<BaseRecord> {
      const record = association.kind === "pointer" ? targetFrom(association, values) : memberFrom(association, values);
      await set(record);
      return record;
    },
  };
}

function collectionMethods(owner: BaseRecord, collection: Collection): object {
  const change = async (staged: (now: BaseRecord[]) => BaseRecord[], writing: () => Promise<void>): Promise<void> => {
    const link = linkOf(owner, collection.name);
    if (owner.isNewRecord || link?.isPending) return assignAssociation(owner, collection, staged(link?.records ?? []));
    const write = async (): Promise<void> => {
      remember(owner);
      await writing();
      const names = collection.kind === "through" ? [collection.name, collection.through] : [collection.name];
      await preload([owner], Object.fromEntries(names.map((name) => [name, linkOf(owner, name) !== undefined])));
    };
    await inOwnDatabase(owner, () => atomically(write));
  };
  const validated = async (values: unknown[]): Promise<BaseRecord[]> => {
    if (values.length > 1) requireTransactions(`Linking several ${collection.name}`);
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
        async () => {
          requireTransactions(`Replacing the ${collection.name}`);
          await replaceMembers(owner, collection, await validated(records), newSaver());
        },
      ),
    async create(values: unknown): Promise<BaseRecord> {
      const member = memberFrom(collection, values);
      await add(member);
      return member;
    },
  };
}
