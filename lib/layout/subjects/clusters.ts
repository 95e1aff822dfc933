import type { Id } from "../../design/id";
import type { Affinities } from "./affinities";

interface Cluster {
  ids: Id[];
  /** The sum of its members' affinities. */
  strength: number;
  ties: Map<Cluster, number>;
}

/** Above 1, it favours smaller clusters. */
const RESOLUTION = 2.2;
/** A pair that is tied to nothing more strongly than this is a subject of its own. */
const LOOSE = 0.25;

/**
 * Joins the two clusters that are tied most beyond what chance would give, again and again (the greedy search for
 * modularity of Clauset, Newman and Moore). Those that stay too small then join whichever they are tied to most.
 * A model that nearly everything points at (`commonIds`) joins none, but takes in those that are tied to nothing else.
 */
export function clustersOf(affinities: Affinities, commonIds: ReadonlySet<Id>): Id[][] {
  const byId = new Map(
    [...affinities.keys()].map((id): [Id, Cluster] => [id, { ids: [id], strength: 0, ties: new Map() }]),
  );
  let total = 0;
  for (const [id, cluster] of byId) {
    for (const [otherId, weight] of affinities.get(id) ?? []) {
      cluster.ties.set(byId.get(otherId) as Cluster, weight);
      // The ties within a family are far stronger than any others, and would make it repel all the rest.
      cluster.strength += Math.min(weight, 2);
      total += Math.min(weight, 2);
    }
  }
  const clusters = new Set(byId.values());
  const largest = Math.max(12, 1.5 * Math.sqrt(byId.size));
  const joinWhile = (gainOf: (one: Cluster, other: Cluster, weight: number) => number): void => {
    for (;;) {
      let best: { one: Cluster; other: Cluster; gain: number } | undefined;
      for (const one of clusters) {
        for (const [other, weight] of one.ties) {
          const gain = gainOf(one, other, weight);
          if (gain > (best?.gain ?? 0)) best = { one, other, gain };
        }
      }
      if (!best) return;
      join(best.one, best.other);
      clusters.delete(best.other);
    }
  };
  joinWhile((one, other, weight) =>
    one.ids.length + other.ids.length > largest ? 0 : weight - (RESOLUTION * one.strength * other.strength) / total,
  );
  const isCommon = ({ ids }: Cluster): boolean => ids.some((id) => commonIds.has(id));
  joinWhile((one, other, weight) => {
    const isOnlyTie = isCommon(one) && one.ids.length <= 2 && other.ties.size === 1;
    const isSmall = other.ids.length === 1 || (other.ids.length === 2 && (weight > LOOSE || isOnlyTie));
    return isSmall && !isCommon(other) ? weight : 0;
  });
  joinWhile((_, other, weight) => (other.ids.length === 1 ? weight : 0));
  return [...clusters].map(({ ids }) => ids);
}

function join(one: Cluster, other: Cluster): void {
  one.ids.push(...other.ids);
  one.strength += other.strength;
  one.ties.delete(other);
  for (const [third, weight] of other.ties) {
    if (third === one) continue;
    third.ties.delete(other);
    const sum = (one.ties.get(third) ?? 0) + weight;
    one.ties.set(third, sum);
    third.ties.set(one, sum);
  }
}
