import { and, eq, type SQL } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { database } from "./connection";
import { linkOf, linkPointer, routeTaken, routeTo, typeCondition } from "./pointer";
import { instantiate, keyOrder, scopeOf, select } from "./query";
import type { BaseRecord } from "./record";
import {
  type Association,
  associationOf,
  columnOf,
  familyOf,
  isKindOf,
  type Join,
  type Model,
  modelOf,
  type Pointer,
  pointerOf,
  type Through,
} from "./registry";
import { readAll, setLink } from "./state";
import type { Row } from "./types";
import { anyOf, isAbsent, signatureOf } from "./values";

/** The records found for each owner. */
export type Found = Map<BaseRecord, BaseRecord[]>;

/** Loads the wanted associations, and those that accessors are delegated to. The queries do not grow with the records. */
export async function preload(records: BaseRecord[], wanted: object = {}): Promise<void> {
  for (const [name, option] of Object.entries(wanted)) {
    if (!option) continue;
    const found = await fetchByName(records, name);
    keep(found, name);
    await preload([...new Set([...found.values()].flat())], option.with);
  }
  const lacking = new Map<string, BaseRecord[]>();
  for (const record of records)
    for (const name of modelOf(record).delegates) if (!linkOf(record, name)) append(lacking, name, record);
  for (const [name, owners] of lacking) keep(await fetchByName(owners, name), name);
}

/** Asks the database, whatever is in memory. */
export function fetchAssociated(owners: BaseRecord[], association: Association): Promise<Found> {
  switch (association.kind) {
    case "pointer":
      return fetchTargets(owners, association);
    case "has":
      return fetchHolders(owners, association.target, pointerOf(association.target, association.inverse));
    case "join":
      return fetchJoined(owners, association);
    case "through":
      return fetchThrough(owners, association);
  }
}

/** The records of `holder` that point at each of the targets. */
export async function fetchHolders(targets: BaseRecord[], holder: Model, pointer: Pointer): Promise<Found> {
  const found = nothingFor(targets);
  for (const [route, group] of groupBy(targets, (target) => routeTo(pointer, modelOf(target)))) {
    const keys = anyKeyOf(columnsOf(holder, route.columns), group, route.references);
    const holders = await select(holder, { where: and(keys, typeCondition(holder, pointer, route)), orderBy: {} });
    const byKey = groupBy(holders, (record) => signatureOf(readAll(record, route.columns)));
    for (const target of group) found.set(target, byKey.get(signatureOf(readAll(target, route.references))) ?? []);
  }
  return found;
}

async function fetchByName(owners: BaseRecord[], name: string): Promise<Found> {
  const found: Found = new Map();
  for (const [association, group] of groupBy(owners, (owner) => associationOf(modelOf(owner), name)))
    for (const [owner, records] of await fetchAssociated(group, association)) found.set(owner, records);
  return found;
}

function keep(found: Found, name: string): void {
  for (const [owner, records] of found) {
    const association = associationOf(modelOf(owner), name);
    if (association.kind === "pointer") linkPointer(owner, association, records[0] ?? null);
    else setLink(owner, name, { records: association.many ? records : records.slice(0, 1) });
  }
}

async function fetchTargets(owners: BaseRecord[], pointer: Pointer): Promise<Found> {
  const found = nothingFor(owners);
  for (const [{ target, columns, references }, group] of groupBy(owners, (owner) => routeTaken(owner, pointer))) {
    const rows = await select(familyOf(target).base, {
      where: anyKeyOf(columnsOf(target, references), group, columns),
    });
    const targets = rows.filter((record) => routeTo(pointer, modelOf(record)));
    const byKey = groupBy(targets, (record) => signatureOf(readAll(record, references)));
    for (const owner of group) found.set(owner, byKey.get(signatureOf(readAll(owner, columns))) ?? []);
  }
  return found;
}

async function fetchJoined(owners: BaseRecord[], join: Join): Promise<Found> {
  const found = nothingFor(owners);
  const target = familyOf(join.target);
  const [near, far] = [joinColumnsOf(join, join.columns), joinColumnsOf(join, join.targetColumns)];
  for (const [{ key }, group] of groupBy(owners, (owner) => modelOf(owner).family)) {
    const rows: { target: Row; owner: Row }[] = await database()
      .select({ target: target.columns, owner: Object.fromEntries(near.map((column, place) => [place, column])) })
      .from(target.table)
      .innerJoin(join.table, and(...columnsOf(join.target, target.key).map((column, place) => eq(column, far[place]))))
      .where(and(anyKeyOf(near, group, key), scopeOf(join.target)))
      .orderBy(...keyOrder(join.target));
    const byKey = groupBy(rows, (row) => signatureOf(Object.values(row.owner)));
    for (const owner of group) {
      const own = byKey.get(signatureOf(readAll(owner, key))) ?? [];
      found.set(
        owner,
        instantiate(
          join.target,
          own.map((row) => row.target),
        ),
      );
    }
  }
  return found;
}

async function fetchThrough(owners: BaseRecord[], { through, source, target }: Through): Promise<Found> {
  const steps = await fetchByName(owners, through);
  const ends = await fetchByName([...new Set([...steps.values()].flat())], source);
  const reached = (step: BaseRecord): BaseRecord[] =>
    (ends.get(step) ?? []).filter((end) => isKindOf(modelOf(end), target));
  return new Map(owners.map((owner) => [owner, (steps.get(owner) ?? []).flatMap(reached)]));
}

export function joinColumnsOf({ joinColumns }: Join, names: string[]): PgColumn[] {
  return names.flatMap((name) => joinColumns[name] ?? []);
}

/** With a composite key this may find more rows than asked for; they match no owner, and are dropped. */
function anyKeyOf(columns: PgColumn[], records: BaseRecord[], names: string[]): SQL | undefined {
  const keys = records.map((record) => readAll(record, names)).filter((key) => !key.some(isAbsent));
  return and(
    ...columns.map((column, place) =>
      anyOf(
        column,
        keys.map((key) => key[place]),
      ),
    ),
  );
}

function columnsOf(model: Model, names: string[]): PgColumn[] {
  return names.map((name) => columnOf(familyOf(model), name));
}

function nothingFor(owners: BaseRecord[]): Found {
  return new Map(owners.map((owner) => [owner, []]));
}

/** Leaves out the items that have no key. */
function groupBy<Item, Key>(items: Item[], keyFor: (item: Item) => Key | undefined): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyFor(item);
    if (key !== undefined) append(groups, key, item);
  }
  return groups;
}

function append<Item, Key>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
