export type Item = { id: string };

/** `next`, made of `previous`' own objects wherever the two are equal. */
export function shareUnchanged<Value>(previous: Value, next: Value): Value {
  if (isSame(previous, next)) return previous;
  if (isIdList(previous) && isIdList(next)) {
    const known = byId(previous);
    return next.map((item) => shareUnchanged(known.get(item.id), item)) as Value;
  }
  if (!isRecord(previous) || !isRecord(next)) return next;
  return recordOf(Object.keys(next), (key) => shareUnchanged(own(previous, key), next[key])) as Value;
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

export function recordOf(keys: string[], read: (key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(keys.map((key) => [key, read(key)]).filter(([, value]) => value !== undefined));
}

/** Maps are keyed by ids, and `constructor` is a valid one. */
export function own(record: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

export function byId(list: Item[]): Map<string, Item> {
  return new Map(list.map((item) => [item.id, item]));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isIdList(value: unknown): value is Item[] {
  return Array.isArray(value) && value.every((item) => isRecord(item) && typeof item.id === "string");
}
