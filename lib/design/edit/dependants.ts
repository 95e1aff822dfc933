import { mentionsColumn } from "../../sql/mentions";
import type { Association } from "../association";
import type { Design } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { columnNameOf } from "../naming";
import { type Member, membersOf } from "../parts";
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
      for (const member of gone.has(model.id) ? membersOf(model) : brokenMembers(lineage, model, gone, design.dialect))
        gone.add(member.id);
    }
  }
  return gone;
}

/** What is gone, as one model's members see it. */
export interface Loss {
  /** For the id of a part, or of a column of the model's own table, or else of that of `modelId`. */
  lacks(id: string | undefined, modelId?: Id): boolean;
  reads(sql: string | undefined): boolean;
}

export function cannotStand(member: Member, { lacks, reads }: Loss): boolean {
  const lacksAny = (...ids: (string | undefined)[]): boolean => ids.some((id) => lacks(id));
  if ("type" in member) return member.generation?.kind === "expression" && reads(member.generation.expression);
  if ("keys" in member)
    return (
      reads(member.where) ||
      member.keys.some((key) => ("columnId" in key ? lacks(key.columnId) : reads(key.expression)))
    );
  // Without its condition or its order, an association would give other records.
  if ("scope" in member) {
    const { where = [], orderBy = [] } = member.scope ?? {};
    if ([...where, ...orderBy].some(({ columnId }) => lacks(columnId, member.targetId))) return true;
  }
  switch (member.kind) {
    case "check":
      return reads(member.expression);
    case "exclusion":
      return reads(member.definition);
    case "unique":
      return lacksAny(...member.columnIds);
    case "belongsTo":
      return (
        lacksAny(member.targetId, ...(member.columnIds ?? [])) ||
        (member.targetColumnIds ?? []).some((id) => lacks(id, member.targetId))
      );
    case "polymorphic":
      return (
        lacksAny(member.pair?.idColumnId, member.pair?.typeColumnId) ||
        (member.targetIds.length > 0 && member.targetIds.every((id) => lacks(id)))
      );
    case "hasOne":
    case "hasMany":
      return lacksAny(member.targetId, member.inverseId);
    case "hasOneThrough":
    case "hasManyThrough":
      return lacksAny(member.targetId, member.throughId, member.sourceId);
    case "manyToMany":
      return lacks(member.targetId);
  }
}

function brokenMembers(lineage: Lineage, model: Model, gone: Set<Id>, dialect: Design["dialect"]): Member[] {
  const lost = lostColumns(familyOf(lineage, model), gone);
  const loss: Loss = {
    lacks: (id) => restsOn(id, gone),
    reads: (sql) => sql !== undefined && lost.some((name) => mentionsColumn(sql, name, dialect)),
  };
  return membersOf(model).filter((member) => cannotStand(member, loss));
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
