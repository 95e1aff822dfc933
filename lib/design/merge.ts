import type { Design } from "./design";

export interface Merge {
  design: Design;
  /** Where both sides changed the same thing differently, such as `["models", id, "name"]`. There `ours` stands. */
  conflicts: string[][];
}

/** Joins two designs that grew from `base`. Lists are matched by id, and what did not change is still `ours`' own object. */
export function mergeDesigns(base: Design, ours: Design, theirs: Design): Merge {
  const conflicts: string[][] = [];
  return { design: merge(base, ours, theirs, [], conflicts) as Design, conflicts };
}

/** `next`, made of `previous`' own objects wherever the two are equal. */
export function shareUnchanged(previous: Design, next: Design): Design {
  return mergeDesigns(previous, previous, next).design;
}

/** Equality of JSON values, where a property that is undefined counts as absent. */
export function isSame(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (Array.isArray(one))
    return (
      Array.isArray(other) && one.length === other.length && one.every((item, place) => isSame(item, other[place]))
    );
  if (!isRecord(one) || !isRecord(other)) return false;
  for (const key in one) if (!isSame(one[key], own(other, key))) return false;
  for (const key in other) if (other[key] !== undefined && own(one, key) === undefined) return false;
  return true;
}

function merge(base: unknown, ours: unknown, theirs: unknown, path: string[], conflicts: string[][]): unknown {
  if (isSame(base, theirs) || isSame(ours, theirs)) return ours;
  if (isIdList(base) && isIdList(ours) && isIdList(theirs)) return mergeLists(base, ours, theirs, path, conflicts);
  // Properties of different kinds of association, key or type do not mix.
  if (isRecord(base) && isRecord(ours) && isRecord(theirs) && ours.kind === theirs.kind) {
    const entries = Object.keys({ ...ours, ...theirs }).map((key) => [
      key,
      merge(own(base, key), own(ours, key), own(theirs, key), [...path, key], conflicts),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (isSame(base, ours)) return theirs;
  conflicts.push(path);
  return ours;
}

type Item = { id: string };

function mergeLists(base: Item[], ours: Item[], theirs: Item[], path: string[], conflicts: string[][]): unknown[] {
  const [inBase, inOurs, inTheirs] = [byId(base), byId(ours), byId(theirs)];
  const keptIds = (list: Item[], other: Map<string, Item>): string[] =>
    list.flatMap(({ id }) => (other.has(id) ? id : []));
  const weReordered = !isSame(keptIds(base, inOurs), keptIds(ours, inBase));
  const [leading, following] = weReordered ? [ours, theirs] : [theirs, ours];
  const order = leading.map(({ id }) => id);
  const placed = new Set(order);
  following.forEach(({ id }, place) => {
    if (!placed.has(id)) order.splice(order.indexOf(following[place - 1]?.id ?? "") + 1, 0, id);
  });
  return order.flatMap((id) => merge(inBase.get(id), inOurs.get(id), inTheirs.get(id), [...path, id], conflicts) ?? []);
}

/** Maps are keyed by ids, and `constructor` is a valid one. */
function own(record: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

function byId(list: Item[]): Map<string, Item> {
  return new Map(list.map((item) => [item.id, item]));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isIdList(value: unknown): value is Item[] {
  return Array.isArray(value) && value.every((item) => isRecord(item) && typeof item.id === "string");
}
