import type { Design } from "../../design/design";
import { copyFor, type PasteOptions, withFreeNames } from "../../design/edit/clipboard";
import { removeParts } from "../../design/edit/removal";
import { targetIdsOf } from "../../design/edit/ways";
import type { Id } from "../../design/id";
import { membersOf } from "../../design/parts";
import { cachedCompilation } from "../compile/cache";
import { describeMember } from "../references/describe";
import { SqlChecker } from "../references/faults";
import { sqlSitesOf } from "../references/sites";
import { followRenames } from "../renames";

export interface Paste {
  design: Design;
  /** The new id of each copied part. */
  newIds: Map<Id, Id>;
  /** What the copies cannot bring along, in words. */
  losses: string[];
}

/** Adds a copy. Links among the copies point at the copies, and links to other models stay where the design has those. */
export function pasteParts(design: Design, copied: Design, options?: PasteOptions): Paste {
  const { copy, newIds } = copyFor(design, copied, options);
  const { models, enums } = followRenames(copy, withFreeNames(design, copy));
  const whole = { ...design, models: [...design.models, ...models], enums: [...design.enums, ...enums] };
  const [copyIds, present] = [models, whole.models].map((list) => new Set(list.map(({ id }) => id)));
  const missing = models
    .flatMap(({ parentId, options: table, associations }) =>
      [parentId ?? [], table?.inheritsIds ?? [], ...associations.map(targetIdsOf)].flat(),
    )
    .filter((id) => !present?.has(id));
  // The link that one of these reads points at the original, and a copy has no use for its other side.
  const readers = models
    .flatMap(({ associations }) => associations)
    .filter((link) => "inverseId" in link && !copyIds?.has(link.targetId) && present?.has(link.targetId));
  const unread = removeParts(
    whole,
    readers.map(({ id }) => id),
  );
  const linked = removeParts(unread, missing);
  // A check on a column that only a missing parent has cannot stand either.
  const compiled = cachedCompilation(linked);
  const checker = new SqlChecker(linked, compiled.schema);
  const broken = sqlSitesOf({ ...linked, definitions: [] }, compiled).filter(
    (site) =>
      site.isRule &&
      copyIds?.has(site.place.modelId ?? "") &&
      checker.faultsAt(site).some(({ kind }) => kind === "column"),
  );
  const orphans = linked.models.flatMap(({ id, indexes, constraints }) => {
    const lacks = (columnId: string): boolean => compiled.tableOf(id) !== undefined && !compiled.columnOf(id, columnId);
    if (!copyIds?.has(id)) return [];
    return [
      ...indexes.filter(({ keys }) => keys.some((key) => "columnId" in key && lacks(key.columnId))),
      ...constraints.filter((rule) => rule.kind === "unique" && rule.columnIds.some(lacks)),
    ];
  });
  const pasted = removeParts(linked, [
    ...broken.flatMap(({ place }) => place.memberId ?? []),
    ...orphans.map(({ id }) => id),
  ]);
  return { design: pasted, newIds, losses: lossesOf(unread, pasted) };
}

function lossesOf(whole: Design, pasted: Design): string[] {
  const compiled = cachedCompilation(whole);
  return whole.models.flatMap((model, place) => {
    const now = pasted.models[place];
    if (!now || now === model) return [];
    const kept = new Map(membersOf(now).map((member) => [member.id, member]));
    const members = membersOf(model).flatMap((member) => {
      const [name, later] = [describeMember(compiled, model, member), kept.get(member.id)];
      if (!later) return `${name} is left out, since this design lacks what it rests on`;
      return "targetIds" in member && later !== member ? `${name} loses a target that this design lacks` : [];
    });
    return now.parentId === model.parentId
      ? members
      : [`${model.name} comes without its parent, which this design lacks`, ...members];
  });
}
