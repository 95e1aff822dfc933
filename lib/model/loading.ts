import { and, type Column, eq, type SQL, sql, type Table } from "drizzle-orm";
import { anyOf, selectionOf } from "./columns";
import { database, run } from "./connection";
import { dialectOf } from "./dialects";
import { linkOf, linkPointer, routeIfKnown, routeTo, typeCondition } from "./pointer";
import { conditionOf, instantiate, keyOf, orderOf, select, wholeNumber } from "./query";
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
import { selectionsOf } from "./rows";
import { bothOf, type Selection, scopingOf, UNSCOPED } from "./scopes";
import { readAll, setLink } from "./state";
import type { Row } from "./types";
import { isAbsent, signatureOf } from "./values";

/** The records found for each owner. */
export type Found = Map<BaseRecord, BaseRecord[]>;

export async function findRecords(
  model: Model,
  query: Selection & { with?: object | undefined },
): Promise<BaseRecord[]> {
  const records = await select(model, query);
  if (query.with || [model, ...model.descendants].some((kind) => kind.delegates.length > 0))
    await preload(records, query.with);
  return records;
}

/** Loads the wanted associations, and those that accessors are delegated to. The queries do not grow with the records. */
export async function preload(records: BaseRecord[], wanted: object = {}): Promise<void> {
  for (const [name, option] of Object.entries(wanted)) {
    if (!option) continue;
    const found = await fetchByName(records, name, option === true ? {} : option);
    keep(found, name);
    await preload([...new Set([...found.values()].flat())], option.with);
  }
  const lacking = new Map<string, BaseRecord[]>();
  for (const record of records)
    for (const name of modelOf(record).delegates) if (!linkOf(record, name)) append(lacking, name, record);
  for (const [name, owners] of lacking) keep(await fetchByName(owners, name), name);
}

/** Asks the database, whatever is in memory. A limit counts for each owner. */
export function fetchAssociated(owners: BaseRecord[], association: Association, asked: Selection = {}): Promise<Found> {
  if (association.kind === "pointer") return fetchTargets(owners, association, asked);
  const { target, scope = {} } = association;
  const selection = bothOf(target, scope, asked);
  switch (association.kind) {
    case "has":
      return fetchHolders(owners, target, pointerOf(target, association.inverse), selection);
    case "join":
      return fetchJoined(owners, association, selection);
    case "through":
      return fetchThrough(owners, association, selection);
  }
}

/** The records of `holder` that point at each of the targets. */
export async function fetchHolders(
  targets: BaseRecord[],
  holder: Model,
  pointer: Pointer,
  selection: Selection,
): Promise<Found> {
  const found = nothingFor(targets);
  const { table } = familyOf(holder);
  const key = columnsOf(holder, familyOf(holder).key);
  for (const [route, group] of groupBy(targets, (target) => routeTo(pointer, modelOf(target)))) {
    const columns = columnsOf(holder, route.columns);
    const keys = anyKeyOf(columns, group, route.references);
    const all = and(keys, typeCondition(holder, pointer, route), conditionOf(holder, selection));
    const order = orderOf(holder, selection);
    const where = firstOfEach({ table, key, from: sql`${table}`, where: all, columns, order }, selection);
    const holders = await select(holder, { scope: UNSCOPED, where, orderBy: order });
    const byKey = groupBy(holders, (record) => signatureOf(readAll(record, route.columns)));
    for (const target of group) found.set(target, byKey.get(signatureOf(readAll(target, route.references))) ?? []);
  }
  return found;
}

interface Ranking {
  /** The table that has one row for each result. */
  table: Table;
  key: Column[];
  from: SQL;
  where: SQL | undefined;
  /** They hold the owner's key. */
  columns: Column[];
  order: SQL[];
}

/** The condition, kept to the rows that the limit and the offset leave to each owner. */
function firstOfEach(
  { table, key, from, where, columns, order }: Ranking,
  { limit, offset = 0 }: Selection,
): SQL | undefined {
  if (limit === undefined && offset === 0) return where;
  const address = dialectOf(database()).addressOf(table, key);
  const list = (parts: (Column | SQL)[]): SQL => sql.join(parts, sql`, `);
  const names = address.map((_part, place) => sql.raw(`part${place}`));
  const named = address.map((part, place) => sql`${part} as ${names[place]}`);
  const sorted = order.length > 0 ? sql`order by ${list(order)}` : sql``;
  const place = sql`row_number() over (partition by ${list(columns)} ${sorted})`;
  const last = limit === undefined ? sql`` : sql`and place <= ${offset + wholeNumber("limit", limit)}`;
  const ranked = sql`(select ${list(named)}, ${place} as place from ${from} where ${where}) as ranked`;
  return and(
    where,
    sql`(${list(address)}) in (select ${list(names)} from ${ranked} where place > ${wholeNumber("offset", offset)} ${last})`,
  );
}

async function fetchByName(owners: BaseRecord[], name: string, asked: Selection = {}): Promise<Found> {
  const found: Found = new Map();
  for (const [association, group] of groupBy(owners, (owner) => associationOf(modelOf(owner), name)))
    for (const [owner, records] of await fetchAssociated(group, association, asked)) found.set(owner, records);
  return found;
}

function keep(found: Found, name: string): void {
  for (const [owner, records] of found) {
    const association = associationOf(modelOf(owner), name);
    if (association.kind === "pointer") linkPointer(owner, association, records[0] ?? null);
    else setLink(owner, name, { records: association.many ? records : records.slice(0, 1) });
  }
}

/** An owner whose type column names a model that this release lacks is left out, so that it fails alone, when it is read. */
async function fetchTargets(owners: BaseRecord[], pointer: Pointer, asked: Selection): Promise<Found> {
  const found = nothingFor(owners.filter((owner) => routeIfKnown(owner, pointer) !== "unknown"));
  for (const [route, group] of groupBy(owners, (owner) => routeIfKnown(owner, pointer))) {
    if (route === "unknown") continue;
    const { target, columns, references } = route;
    const model = pointer.typeColumn ? familyOf(target).base : target;
    const keys = anyKeyOf(columnsOf(target, references), group, columns);
    const rows = await select(model, { scope: UNSCOPED, where: and(keys, conditionOf(model, asked)) });
    const targets = rows.filter((record) => routeTo(pointer, modelOf(record)));
    const byKey = groupBy(targets, (record) => signatureOf(readAll(record, references)));
    for (const owner of group) found.set(owner, byKey.get(signatureOf(readAll(owner, columns))) ?? []);
  }
  return found;
}

async function fetchJoined(owners: BaseRecord[], join: Join, selection: Selection): Promise<Found> {
  const found = nothingFor(owners);
  const target = familyOf(join.target);
  const [near, far] = [joinColumnsOf(join, join.columns), joinColumnsOf(join, join.targetColumns)];
  const on = and(...columnsOf(join.target, target.key).map((column, place) => eq(column, far[place])));
  const [from, order] = [sql`${target.table} join ${join.table} on ${on}`, orderOf(join.target, selection)];
  const ownerKey = Object.fromEntries(near.map((column, place) => [place, selectionOf(column)]));
  for (const [{ key }, group] of groupBy(owners, (owner) => modelOf(owner).family)) {
    const where = and(anyKeyOf(near, group, key), conditionOf(join.target, selection));
    const kept = firstOfEach(
      { table: join.table, key: [...near, ...far], from, where, columns: near, order },
      selection,
    );
    const rows = await run((queries, dialect) =>
      queries
        .select<{ target: Row; owner: Row }>({ target: selectionsOf(dialect, target), owner: ownerKey })
        .from(target.table)
        .innerJoin(join.table, on)
        .where(kept)
        .orderBy(...order),
    );
    const byKey = groupBy(rows, (row) => signatureOf(Object.values(row.owner)));
    for (const owner of group) {
      const own = (byKey.get(signatureOf(readAll(owner, key))) ?? []).map((row) => row.target);
      found.set(owner, instantiate(join.target, own));
    }
  }
  return found;
}

async function fetchThrough(
  owners: BaseRecord[],
  { through, source, target }: Through,
  selection: Selection,
): Promise<Found> {
  const { isUnscoped, conditions, orderBy = selection.orderBy } = scopingOf(target, selection.scope);
  const scope = isUnscoped ? UNSCOPED : undefined;
  const steps = await fetchByName(owners, through, { scope });
  const ends = await fetchByName([...new Set([...steps.values()].flat())], source, { scope });
  const isTarget = (end: BaseRecord): boolean => isKindOf(modelOf(end), target);
  const all = [...ends.values()].flat().filter(isTarget);
  const ranks = conditions.length > 0 || orderBy || selection.where ? await ranksOf(all, target, selection) : undefined;
  const rankOf = (end: BaseRecord): number => ranks?.get(signatureOf(readAll(end, keyOf(target)))) ?? -1;
  const { offset = 0, limit } = selection;
  const last = limit === undefined ? undefined : wholeNumber("offset", offset) + wholeNumber("limit", limit);
  return new Map(
    owners.map((owner) => {
      const reached = (steps.get(owner) ?? []).flatMap((step) => ends.get(step) ?? []).filter(isTarget);
      const kept = ranks
        ? reached.filter((end) => rankOf(end) >= 0).sort((one, other) => rankOf(one) - rankOf(other))
        : reached;
      return [owner, kept.slice(offset, last)];
    }),
  );
}

/** The database says which of the records meet the conditions, and in what order. */
async function ranksOf(records: BaseRecord[], model: Model, selection: Selection): Promise<Map<string, number>> {
  const key = keyOf(model);
  const keys = anyKeyOf(columnsOf(model, key), records, key);
  const rows = await select(model, {
    scope: UNSCOPED,
    where: and(keys, conditionOf(model, selection)),
    orderBy: orderOf(model, selection),
  });
  return new Map(rows.map((row, place) => [signatureOf(readAll(row, key)), place]));
}

export function joinColumnsOf({ joinColumns }: Join, names: string[]): Column[] {
  return names.flatMap((name) => joinColumns[name] ?? []);
}

/** With a composite key this may find more rows than asked for; they match no owner, and are dropped. */
function anyKeyOf(columns: Column[], records: BaseRecord[], names: string[]): SQL | undefined {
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

function columnsOf(model: Model, names: string[]): Column[] {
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
