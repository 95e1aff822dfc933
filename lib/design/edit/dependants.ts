import { mentionedColumns } from "../../sql/mentions";
import type { Association } from "../association";
import type { Design } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { columnNameOf } from "../naming";
import { type Member, membersOf } from "../parts";
import type { ModelConstraint, ModelIndex } from "../rule";
import { familyOf } from "./names";
import { restsOn } from "./references";

/** These ids, and those of all that cannot stand without them. */
export function withDependants(design: Design, ids: Iterable<Id>): Set<Id> {
  const gone = new Set(ids);
  const lineage = new Lineage(design.models);
  for (let size = 0; size !== gone.size; ) {
    size = gone.size;
    for (const model of design.models) {
      const base = lineage.baseOf(model);
      if (base && gone.has(base.id)) gone.add(model.id);
      for (const member of gone.has(model.id) ? membersOf(model) : brokenMembers(lineage, model, gone))
        gone.add(member.id);
    }
  }
  return gone;
}

function brokenMembers(lineage: Lineage, model: Model, gone: Set<Id>): Member[] {
  const lost = lostColumns(familyOf(lineage, model), gone);
  const reads = (sql: string | undefined): boolean =>
    lost.length > 0 && sql !== undefined && lost.some((name) => mentionedColumns(sql).has(name));
  const lacks = (ids: (string | undefined)[]): boolean => ids.some((id) => restsOn(id, gone));
  const isBrokenIndex = ({ keys, where }: ModelIndex): boolean =>
    reads(where) || keys.some((key) => ("columnId" in key ? lacks([key.columnId]) : reads(key.expression)));
  const isBrokenConstraint = (constraint: ModelConstraint): boolean =>
    constraint.kind === "unique"
      ? lacks(constraint.columnIds)
      : reads(constraint.kind === "check" ? constraint.expression : constraint.definition);
  return [
    ...model.fields.filter(({ generation }) => generation?.kind === "expression" && reads(generation.expression)),
    ...model.associations.filter(
      (association) =>
        lacks(needsOf(association)) ||
        (association.kind === "polymorphic" &&
          association.targetIds.length > 0 &&
          association.targetIds.every((id) => gone.has(id))),
    ),
    ...model.indexes.filter(isBrokenIndex),
    ...model.constraints.filter(isBrokenConstraint),
  ];
}

function needsOf(association: Association): (string | undefined)[] {
  switch (association.kind) {
    case "belongsTo":
      return [association.targetId, ...(association.columnIds ?? []), ...(association.targetColumnIds ?? [])];
    case "polymorphic":
      return [association.pair?.idColumnId, association.pair?.typeColumnId];
    case "hasOne":
    case "hasMany":
      return [association.targetId, association.inverseId];
    case "hasOneThrough":
    case "hasManyThrough":
      return [association.targetId, association.throughId, association.sourceId];
    case "manyToMany":
      return [association.targetId];
  }
}

/** The names of the columns that go. One that a sibling shares stays. */
function lostColumns(family: Model[], gone: Set<Id>): string[] {
  const isGone = ({ id }: { id: Id }): boolean => gone.has(id);
  if (!family.some((model) => model.fields.some(isGone) || model.associations.some(isGone))) return [];
  const columns = family.flatMap((model) => [
    ...model.fields.flatMap((field) => (field.virtual ? [] : { id: field.id, name: columnNameOf(field) })),
    ...model.associations.flatMap((association) =>
      derivedColumns(association).map((name) => ({ id: association.id, name })),
    ),
  ]);
  const kept = new Set(columns.filter((column) => !isGone(column)).map(({ name }) => name));
  return columns.map(({ name }) => name).filter((name) => !kept.has(name));
}

function derivedColumns(association: Association): string[] {
  if (association.kind === "belongsTo" && !association.columnIds)
    return [association.column ?? `${association.name}_id`];
  return association.kind === "polymorphic" && !association.pair
    ? [`${association.name}_id`, `${association.name}_type`]
    : [];
}
