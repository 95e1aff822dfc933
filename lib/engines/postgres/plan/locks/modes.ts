import { nameKey } from "../../../../schema/schema";
import type { LockMode } from "../../../../upgrade/plan";
import type { Relation } from "../live/relations";

export interface Lock extends Relation {
  mode: LockMode;
}

const WEAKEST_FIRST: LockMode[] = [
  "ROW EXCLUSIVE",
  "SHARE UPDATE EXCLUSIVE",
  "SHARE",
  "SHARE ROW EXCLUSIVE",
  "EXCLUSIVE",
  "ACCESS EXCLUSIVE",
];

/** One lock for each relation, which shuts out all that the given ones do. */
export function strongestOf(locks: Lock[]): Lock[] {
  const strongest = new Map<string, Lock>();
  for (const lock of locks) {
    const key = nameKey(lock.relation);
    strongest.set(key, { ...lock, mode: strongerOf(lock.mode, strongest.get(key)?.mode ?? lock.mode) });
  }
  return [...strongest.values()];
}

export function strongerOf(one: LockMode, other: LockMode): LockMode {
  if (one === other) return one;
  // SHARE lets in another SHARE, which the two weaker modes keep out.
  const [weaker, stronger] = WEAKEST_FIRST.indexOf(one) < WEAKEST_FIRST.indexOf(other) ? [one, other] : [other, one];
  return stronger === "SHARE" && weaker !== stronger ? "SHARE ROW EXCLUSIVE" : stronger;
}

export function lock(mode: LockMode, ...relations: Relation[][]): Lock[] {
  return relations.flat().map((relation) => ({ ...relation, mode }));
}

export function exclusive(...relations: Relation[][]): Lock[] {
  return lock("ACCESS EXCLUSIVE", ...relations);
}
