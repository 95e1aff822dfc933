import { placeName } from "../../schema/place-name";
import { displayName, type Origin, type QualifiedName, type Table } from "../../schema/schema";
import type { LikelyRename } from "../plan";

export function memberOffer(
  owner: QualifiedName,
  from: string,
  to: { name: string; origin?: Origin },
  steps: readonly { id: string }[],
): LikelyRename {
  const rename = `${placeName(owner, from)}=${placeName({ schema: "public", name: to.name })}`;
  return {
    ...offer(`${displayName(owner)}.${from}`, to.name, rename, undefined, steps),
    ...(to.origin && { former: { id: to.origin.id, name: from } }),
  };
}

export function offer(
  from: string,
  to: string,
  rename: string,
  origin: Origin | undefined,
  steps: readonly { id: string }[],
): LikelyRename {
  return {
    message: `Was ${from} renamed to ${to}? A rename keeps its values.`,
    rename,
    ...(origin && { former: { id: origin.id, name: from } }),
    stepIds: steps.map(({ id }) => id),
  };
}

/** The share of all items that both lists have. */
export function overlap(one: string[], other: string[]): number {
  const all = new Set([...one, ...other]);
  return all.size === 0 ? 0 : (new Set(one).size + new Set(other).size - all.size) / all.size;
}

/** Each with at most one other, the likeliest first, from a likeness of one half up. */
export function bestPairs<One, Other>(
  ones: One[],
  others: Other[],
  likeness: (one: One, other: Other) => number,
): [One, Other][] {
  const scored = ones.flatMap((one) =>
    others.map((other) => ({ one, other, score: likeness(one, other) })).filter(({ score }) => score >= 0.5),
  );
  const used = new Set<unknown>();
  return scored
    .sort((first, second) => second.score - first.score)
    .flatMap(({ one, other }): [One, Other][] => {
      if (used.has(one) || used.has(other)) return [];
      used.add(one).add(other);
      return [[one, other]];
    });
}

export function tableLikeness(from: Table, to: Table): number {
  const names = ({ columns }: Table): string[] =>
    columns.map(({ name }) => name).filter((name) => !["id", "created_at", "updated_at"].includes(name));
  return from.name === to.name ? 1 : overlap(names(from), names(to));
}
