import type { BelongsTo, Polymorphic } from "../../design/association";
import type { Id } from "../../design/id";
import type { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { type Context, type Draft, draftMembersOf, draftOf } from "./draft";
import { targetIdsOf } from "./links";

/**
 * The drafts of an earlier compilation that would come out the same for these bases, by the id of the base.
 * A model that has not changed must be the same object as it was.
 */
export function reusableDrafts(earlier: Context, lineage: Lineage, bases: readonly Model[]): Map<Id, Draft> {
  const families = bases.map((base) => ({ base, members: draftMembersOf(lineage, base) }));
  const unchanged = new Map<Id, Draft>();
  for (const { base, members } of families) {
    const draft = earlier.drafts.get(base.id);
    const isSame = draft?.members.length === members.length && members.every((one, at) => one === draft.members[at]);
    if (isSame) unchanged.set(base.id, draft);
  }
  const now = { ...earlier, lineage, drafts: unchanged };
  const reusable = new Map(unchanged);
  const redo = (draft: Draft | undefined): unknown => draft && reusable.delete(draft.base.id);

  for (const { base, members } of families) {
    const draft = unchanged.get(base.id);
    const parentIds = base.options?.inheritsIds ?? [];
    if (parentIds.length > 0) for (const id of [base.id, ...parentIds]) redo(draftOf(now, id));
    for (const association of members.flatMap((member) => member.associations)) {
      if (association.kind !== "belongsTo" && association.kind !== "polymorphic") continue;
      for (const targetId of targetIdsOf(association)) {
        const target = draftOf(now, targetId);
        const isPlain = target !== undefined && pointsAtOwnColumns(association, target);
        if (!isPlain || target !== draftOf(earlier, targetId)) redo(draft);
        // Whether such columns are there yet depends on how far their table has got, so it starts again too.
        if (!isPlain) redo(target);
      }
    }
  }
  return reusable;
}

/** A generated key and the fields are the first columns that a table gets, and no other table has a say in them. */
function pointsAtOwnColumns(association: BelongsTo | Polymorphic, { key, members }: Draft): boolean {
  const chosenIds = association.kind === "belongsTo" ? association.targetColumnIds : undefined;
  const ids = chosenIds ?? (key.kind === "columns" ? key.columnIds : []);
  return ids.every((id) => members.some(({ fields }) => fields.some((field) => field.id === id)));
}
