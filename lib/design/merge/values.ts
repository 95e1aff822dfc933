import type { Design } from "../design";
import { byId, type Item, isIdList, isRecord, isSame, own, recordOf, shareUnchanged } from "../same";

/** Property names, and for a list of things with ids, the id: `["models", id, "name"]`. */
export type Path = string[];

export interface Merge {
  design: Design;
  /** Where both sides changed the same thing differently. There `ours` stands. The path of a list means its order. */
  conflicts: Path[];
}

/** Lists without ids, of which each side may add or remove entries. */
const SETS = [
  "targetIds",
  "inheritsIds",
  "modelIds",
  "otherIds",
  "unfoldedIds",
  "ignore",
  "removedDefinitions",
  "gaps",
  "importedIds",
  "roles",
  "grants",
  "revokes",
];

/**
 * Joins two designs that grew from `base`, value by value. What did not change is still `ours`' own object.
 * But for its conflicts, the result is the same with the sides swapped.
 */
export function mergeByValue(base: Design, ours: Design, theirs: Design): Merge {
  const conflicts: Path[] = [];
  return { design: mergeValues(base, ours, theirs, [], conflicts), conflicts };
}

/** `mergeByValue` for the value at `path`. It adds to `conflicts`. */
export function mergeValues<Value>(base: Value, ours: Value, theirs: Value, path: Path, conflicts: Path[]): Value {
  if (isSame(base, theirs) || isSame(ours, theirs)) return ours;
  if (isSame(base, ours)) return shareUnchanged(ours, theirs);
  const merged = mergeContents([base, ours, theirs], path, conflicts);
  if (merged === undefined) {
    conflicts.push(path);
    return ours;
  }
  const isRemoved = Object.keys(merged).length === 0 && (ours === undefined || theirs === undefined);
  return (isRemoved ? undefined : merged) as Value;
}

type Sides<Value> = [base: Value, ours: Value, theirs: Value];

/** Undefined where the value is one whole, which both sides cannot change. An optional list or map that is absent counts as empty. */
function mergeContents(sides: Sides<unknown>, path: Path, conflicts: Path[]): object | undefined {
  const lists = sides.map((side) => side ?? []);
  if (areAll(lists, Array.isArray)) {
    // A database may have had any of the names that either side passed through.
    if (path[0] === "formerNames") return mergeSets([[], lists[1], lists[2]]);
    if (SETS.includes(path.at(-1) ?? "")) return mergeSets(lists);
    return areAll(lists, isIdList) ? mergeLists(lists, path, conflicts) : undefined;
  }
  const records = sides.map((side) => side ?? {});
  if (!areAll(records, isRecord) || isOneWhole(records, path)) return undefined;
  const [base, ours, theirs] = records;
  return recordOf(Object.keys({ ...ours, ...theirs }), (key) =>
    mergeValues(own(base, key), own(ours, key), own(theirs, key), [...path, key], conflicts),
  );
}

/** Half of one type, default, key or position and half of another is what neither side asked for. */
function isOneWhole([base, ours, theirs]: Sides<Record<string, unknown>>, path: Path): boolean {
  const isItem = [base, ours, theirs].some(({ id }) => typeof id === "string");
  if (isItem) return ours.id !== theirs.id || ours.kind !== theirs.kind;
  return path.at(-2) === "positions" || [ours, theirs].some(({ kind }) => typeof kind === "string");
}

function mergeSets(sides: Sides<unknown[]>): unknown[] {
  const [base, ours, theirs] = sides.map((side) => side.map((entry) => JSON.stringify(entry))) as Sides<string[]>;
  const [inBase, inOurs, inTheirs] = [new Set(base), new Set(ours), new Set(theirs)];
  return mergeOrder([base, ours, theirs])
    .order.filter((entry) => !inBase.has(entry) || (inOurs.has(entry) && inTheirs.has(entry)))
    .map((entry) => JSON.parse(entry));
}

function mergeLists(sides: Sides<Item[]>, path: Path, conflicts: Path[]): Item[] {
  const [base, ours, theirs] = sides.map(byId) as Sides<Map<string, Item>>;
  const { order, isContested } = mergeOrder([[...base.keys()], [...ours.keys()], [...theirs.keys()]]);
  if (isContested) conflicts.push(path);
  return order.flatMap((id) => mergeValues(base.get(id), ours.get(id), theirs.get(id), [...path, id], conflicts) ?? []);
}

/** The keys of both sides. One that only one side has stays behind its neighbour there, or last if it was added last. */
function mergeOrder([base, ours, theirs]: Sides<string[]>): { order: string[]; isContested: boolean } {
  const [inOurs, inTheirs] = [new Set(ours), new Set(theirs)];
  const isShared = (key: string): boolean => inOurs.has(key) && inTheirs.has(key);
  const [was, we, they] = [base.filter(isShared), ours.filter(isShared), theirs.filter(isShared)];
  const runs = new Map<number, string[][]>();
  const spine = isSame(was, we) ? they : we;
  const places = new Map(spine.map((key, place) => [key, place]));
  for (const side of [ours, theirs]) {
    let [anchor, run] = [-1, [] as string[]];
    const endRun = (after: number): void => {
      if (run.length > 0) runs.set(after, [...(runs.get(after) ?? []), run]);
      run = [];
    };
    for (const key of side) {
      const place = places.get(key);
      if (place === undefined) run.push(key);
      else endRun(anchor);
      anchor = place ?? anchor;
    }
    endRun(spine.length);
  }
  // Sorted, so that it does not matter which side is which.
  const after = (place: number): string[] => runs.get(place)?.sort().flat() ?? [];
  return {
    order: [...after(-1), ...spine.flatMap((key, place) => [key, ...after(place)]), ...after(spine.length)],
    isContested: !isSame(was, we) && !isSame(was, they) && !isSame(we, they),
  };
}

function areAll<Value>(sides: unknown[], test: (side: unknown) => side is Value): sides is Sides<Value> {
  return sides.every(test);
}
