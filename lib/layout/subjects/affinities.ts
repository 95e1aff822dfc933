import type { Id } from "../../design/id";
import { singular, underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import type { Picture } from "../picture";

/** How strongly each two models belong together, by their ids, both ways round. */
export type Affinities = Map<Id, Map<Id, number>>;

/** Each against 1 for a link to a model that nothing else points at. */
const WEIGHTS = { family: 20, namespace: 3, firstWord: 1.8, twoWords: 1.2, quiet: 0.1, unlinkedId: 0.6, role: 0.3 };

/** A model's schema or, as in `Billing::Invoice`, its module. */
export function namespaceOf({ name, schema }: Model): string | undefined {
  return schema !== undefined && schema !== "public" ? schema : /^(.+?)::/.exec(name)?.[1];
}

/** The words of a name, each in the singular: `ForumPostVotes` has forum, post and vote. */
export function wordsOf(name: string): string[] {
  return underscore(name).split("_").filter(Boolean).map(singular);
}

/** The models that so much points at that their lines are not drawn. */
export function commonIdsOf({ links }: Picture): Set<Id> {
  return new Set(links.flatMap(({ kind, quiet, to }) => (quiet && kind === "association" ? to.boxId : [])));
}

/** From the links of an open picture, and from the names, which tell what a schema without foreign keys leaves unsaid. */
export function affinitiesOf(models: Model[], picture: Picture): Affinities {
  const { boxes, links } = picture;
  const affinities: Affinities = new Map(models.map(({ id }) => [id, new Map()]));
  const add = (one: Id, other: Id, weight: number): void => {
    const [ofOne, ofOther] = [affinities.get(one), affinities.get(other)];
    if (!ofOne || !ofOther || one === other) return;
    ofOne.set(other, (ofOne.get(other) ?? 0) + weight);
    ofOther.set(one, (ofOther.get(one) ?? 0) + weight);
  };
  const countsOf = (end: "from" | "to"): Map<Id, number> => {
    const counts = new Map<Id, number>();
    for (const link of links) counts.set(link[end].boxId, (counts.get(link[end].boxId) ?? 0) + 1);
    return counts;
  };
  const [incoming, outgoing] = [countsOf("to"), countsOf("from")];
  const roles = rolesIn(models);
  for (const { kind, from, to, quiet, place } of links) {
    const isFromHub = boxes.get(from.boxId)?.kind === "hub";
    // The more there are of a model's holders or a hub's targets, the less each one says.
    const crowd = Math.max(incoming.get(to.boxId) ?? 1, isFromHub ? (outgoing.get(from.boxId) ?? 1) ** 2 : 1);
    const isFamily = kind === "inheritance" && !boxes.get(to.boxId)?.abstract;
    const weight = isFamily
      ? WEIGHTS.family
      : (quiet || kind === "inheritance" ? WEIGHTS.quiet : roles.has(place.memberId ?? "") ? WEIGHTS.role : 1) /
        crowd ** 0.3;
    add(isFromHub ? (place.modelId ?? "") : from.boxId, to.boxId, weight);
  }

  const tie = (keyOf: (model: Model) => string | undefined, weight: number): void => {
    const sets = new Map<string | undefined, Id[]>();
    for (const model of models) sets.set(keyOf(model), [...(sets.get(keyOf(model)) ?? []), model.id]);
    for (const [key, ids] of sets) {
      // What most of a design shares, such as a prefix of all its tables, tells nothing apart.
      if (key === undefined || ids.length > 0.6 * models.length) continue;
      for (const [place, id] of ids.entries())
        for (const other of ids.slice(0, place)) add(id, other, weight / Math.sqrt(ids.length - 1));
    }
  };
  const words = new Map(models.map((model) => [model, wordsOf(model.name)]));
  tie(namespaceOf, WEIGHTS.namespace);
  tie((model) => words.get(model)?.[0], WEIGHTS.firstWord);
  tie((model) => words.get(model)?.slice(0, 2).join(" "), WEIGHTS.twoWords);

  const idsByName = new Map(models.map((model) => [`${words.get(model)?.join("_")}_id`, model.id]));
  const common = commonIdsOf(picture);
  for (const { id, fields } of models) {
    for (const target of fields.flatMap(({ name }) => idsByName.get(underscore(name)) ?? []))
      if (!affinities.get(id)?.has(target))
        add(id, target, common.has(target) ? WEIGHTS.quiet / 2 : WEIGHTS.unlinkedId);
  }
  return affinities;
}

/** The links that are not named after their target, such as `approver` or `last_post`. They seldom say what a model is part of. */
function rolesIn(models: Model[]): Set<Id> {
  const names = new Map(models.map(({ id, name }) => [id, underscore(name)]));
  return new Set(
    models
      .flatMap(({ associations }) => associations)
      .flatMap((link) =>
        link.kind === "belongsTo" && !names.get(link.targetId)?.endsWith(underscore(link.name)) ? link.id : [],
      ),
  );
}
