import type { Association } from "../design/association";
import type { Design } from "../design/design";
import type { Id } from "../design/id";

/** One link on an association's way. A polymorphic one is followed only to or from the model `modelId`. */
export interface Leg {
  associationId: Id;
  modelId: Id;
}

/** The links that an association reads, in the order in which it follows them. One that has a line of its own reads no other. */
export function wayOf({ models }: Design, associationId: Id): Leg[] {
  const owned = new Map(
    models.flatMap((owner) => owner.associations.map((link) => [link.id, { owner, link }] as const)),
  );
  const follow = (id: Id, passed: Association[], targetId?: Id): Leg[] => {
    const { owner, link } = owned.get(id) ?? {};
    if (!owner || !link || passed.includes(link)) return [];
    if ("inverseId" in link) return [{ associationId: link.inverseId, modelId: owner.id }];
    if (!("throughId" in link)) return passed.length > 0 ? [{ associationId: id, modelId: targetId ?? owner.id }] : [];
    return [...follow(link.throughId, [...passed, link]), ...follow(link.sourceId, [...passed, link], link.targetId)];
  };
  return follow(associationId, []);
}
