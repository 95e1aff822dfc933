import type { Association } from "../../design/association";
import type { Design } from "../../design/design";
import { assign, removeWhere, revise } from "../../design/edit/revise";
import { derivedId, type Id } from "../../design/id";
import type { Model } from "../../design/model";
import { columnNameOf } from "../../design/naming";
import type { ModelConstraint, ModelIndex } from "../../design/rule";
import { renameColumns } from "../../sql/mentions";
import { cachedCompilation } from "../compile/cache";
import { mapModelSql } from "../references/model-sql";
import { columnsOf, rulesOf } from "../rule";
import { primaryKeyOf } from "../schema";

/** The fields whose values can go to another table: not a key, a type column, or a part of a link. */
export function movableFields(design: Design, model: Model): Model["fields"] {
  const { tableOf, typeColumnOf, lineage } = cachedCompilation(design);
  const table = tableOf(model.id);
  if (!table || table.external) return [];
  const key = primaryKeyOf(table)?.columns ?? [];
  const held = new Set(lineage.models.flatMap(({ associations }) => associations.flatMap(columnIdsOf)));
  return model.fields.filter(
    (field) =>
      !field.virtual &&
      !field.generation &&
      !held.has(field.id) &&
      !key.includes(columnNameOf(field)) &&
      typeColumnOf(model.id)?.origin?.id !== field.id,
  );
}

/** The fields that an association has taken for its columns. */
export function columnIdsOf(link: Association): Id[] {
  if (link.kind === "belongsTo") return link.columnIds ?? [];
  return link.kind === "polymorphic" && link.pair ? [link.pair.idColumnId, link.pair.typeColumnId] : [];
}

/**
 * Puts fields and associations into another model, with the indexes and checks that are on them alone. All keep their
 * ids, by which an upgrade knows them again. `names` has the new names of some.
 */
export function moveMembers(
  design: Design,
  from: Model,
  toId: Id,
  ids: Id[],
  names: ReadonlyMap<Id, string> = new Map(),
): Design {
  const table = cachedCompilation(design).tableOf(from.id);
  const leaving = (table?.columns ?? []).filter(({ origin }) => ids.includes(origin?.memberId ?? ""));
  const isOnThem = ({ id }: ModelIndex | ModelConstraint): boolean => {
    const rule = table && rulesOf(table).find(({ origin }) => origin?.id === id);
    const read = rule ? columnsOf(rule).filter((name) => table.columns.some((column) => column.name === name)) : [];
    return read.length > 0 && read.every((name) => leaving.some((column) => column.name === name));
  };
  const renames = new Map(
    leaving.flatMap(({ name, origin }) =>
      names.has(origin?.id ?? "") ? [[name, names.get(origin?.id ?? "") ?? name]] : [],
    ),
  );
  const named = <Member extends { id: Id; name: string; column?: string }>(member: Member): Member => {
    const copy = { ...member };
    if (names.has(member.id))
      assign<{ name: string; column?: string }>(copy, { name: names.get(member.id), column: undefined });
    return copy;
  };
  const unnamed = <Rule extends { name?: string }>({ name: _name, ...rule }: Rule): Rule => rule as Rule;
  const going = mapModelSql(
    {
      ...from,
      fields: from.fields.filter(({ id }) => ids.includes(id)).map(named),
      associations: from.associations.filter(({ id }) => ids.includes(id)).map(named),
      indexes: from.indexes.filter(isOnThem).map(unnamed),
      constraints: from.constraints.filter(isOnThem).map(unnamed),
    },
    ({ sql }) => renameColumns(sql, renames),
  );
  return revise(design, ({ models }) => {
    const [source, target] = [from.id, toId].map((id) => models.find((model) => model.id === id));
    if (!source || !target) return;
    for (const list of ["fields", "associations", "indexes", "constraints"] as const) {
      removeWhere<{ id: Id }>(source[list], ({ id }) => going[list].some((member) => member.id === id));
      (target[list] as { id: Id }[]).push(...going[list]);
    }
    for (const reader of models.flatMap(({ associations }) => associations))
      if ("inverseId" in reader && ids.includes(reader.inverseId)) reader.targetId = toId;
  });
}

/** Tells an upgrade along which link these columns have moved, where the two tables have several. */
export function withLinkNoted(design: Design, columnIds: string[], linkColumn: string | undefined): Design {
  if (linkColumn === undefined) return design;
  const notes = Object.fromEntries(columnIds.map((id) => [derivedId(id, "link"), [linkColumn]]));
  return { ...design, formerNames: { ...design.formerNames, ...notes } };
}
