import type { BelongsTo, ManyToMany } from "../../design/association";
import type { Design } from "../../design/design";
import { addAssociation, readerOf } from "../../design/edit/associations";
import { unusedMemberName } from "../../design/edit/names";
import { removeParts } from "../../design/edit/removal";
import { reviseModel } from "../../design/edit/revise";
import { type Id, newId } from "../../design/id";
import { plural, underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { defaultJoinTableName } from "../../design/naming";
import { cachedCompilation } from "../../schema/compile/cache";
import { isSameTable } from "../../schema/sameness";
import { sparse } from "../../schema/sparse";

/**
 * Lets the two ends of a join model read each other. The model gives way to a many-to-many where that makes the very same
 * table. Otherwise it stays, with its key, columns and names, and each end reads the other through it.
 */
export function readAsManyToMany(design: Design, join: Model, linkIds: [Id, Id]): Design {
  const [one, other] = linkIds.map((id) => join.associations.find((link) => link.id === id));
  if (one?.kind !== "belongsTo" || other?.kind !== "belongsTo") return design;
  return asPlainJoinTable(design, join, one, other) ?? readThroughJoin(design, one, other);
}

/** `one` and `other` are the two links of a join model. */
export function readThroughJoin(design: Design, one: BelongsTo, other: BelongsTo): Design {
  return readThrough(readThrough(design, one, other, plural(other.name)), other, one, plural(one.name));
}

/** Lets the target of the join model's link `near` read that of its link `far`. */
function readThrough(design: Design, near: BelongsTo, far: BelongsTo, name: string): Design {
  const model = design.models.find(({ id }) => id === near.targetId);
  const reader = readerOf(model, near.id);
  if (!reader || model?.associations.some((through) => "sourceId" in through && through.sourceId === far.id))
    return design;
  // The has-many of a table such as `film_actor` or `memberships` may already have the name.
  const isFree = unusedMemberName(design, near.targetId, name) === name;
  return addAssociation(design, near.targetId, {
    kind: "hasManyThrough",
    id: newId(),
    name: isFree ? name : `${name}_through_${reader.name}`,
    targetId: far.targetId,
    throughId: reader.id,
    sourceId: far.id,
  });
}

function asPlainJoinTable(design: Design, join: Model, toOwner: BelongsTo, toTarget: BelongsTo): Design | undefined {
  if (join.key?.kind !== "none" || join.fields.length !== 2 || join.associations.length !== 2) return undefined;
  const { lineage, tableOf, referencesOf } = cachedCompilation(design);
  const [table, ownerTable, targetTable] = [join.id, toOwner.targetId, toTarget.targetId].map(tableOf);
  const [owner, target] = [lineage.model(toOwner.targetId), lineage.model(toTarget.targetId)];
  if (!table || !ownerTable || !targetTable || !owner || !target) return undefined;
  const columnOf = (link: BelongsTo, model: Model): string | false | undefined => {
    const name = referencesOf(join.id, link)[0]?.columns[0]?.name;
    return (owner === target || name !== `${underscore(model.name)}_id`) && name;
  };
  const without = removeParts(design, [join.id]);
  const inverseName = unusedMemberName(without, target.id, plural(toOwner.name));
  const association: ManyToMany = {
    kind: "manyToMany",
    // It is the table's origin, by which the journal knows the table.
    id: join.id,
    name: unusedMemberName(without, owner.id, plural(toTarget.name)),
    targetId: target.id,
    ...sparse({
      inverseName: inverseName !== plural(underscore(owner.name)) && inverseName,
      joinTable: table.name !== defaultJoinTableName(ownerTable.name, targetTable.name) && table.name,
      ownerColumn: columnOf(toOwner, owner),
      targetColumn: columnOf(toTarget, target),
    }),
  };
  const replaced = reviseModel(without, owner.id, (model) => {
    model.associations.push(association);
  });
  const made = cachedCompilation(replaced).joinTableOf(owner.id, association.id)?.table;
  return made && isSameTable(made, table) ? replaced : undefined;
}
