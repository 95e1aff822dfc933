import type { BelongsTo, Has } from "../../design/association";
import type { Design, Gap } from "../../design/design";
import { newId } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { columnNameOf } from "../../design/naming";
import { camelName } from "../../export/typescript/identifier";
import { compilation } from "../../schema/compile";
import { type Column, nameKey, primaryKeyOf, type QualifiedName, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { isUnique } from "../database/associations";
import { gapAt } from "./schema/reading";
import type { Relation } from "./schema/relations";

/**
 * Gives the associations of a design made from tables the names that `relations()` has for them, and adds those
 * that have no foreign key. It changes the design in place, and gives the relations that it could not take over.
 */
export function applyRelations(design: Design, relations: Relation[]): Gap[] {
  const compiled = compilation(design);
  const tables = new Map(compiled.schema.tables.map((table) => [nameKey(table), table]));
  const models = new Map(design.models.map((model) => [model.id, model]));
  const sideOf = (name: QualifiedName): { table?: Table; model?: Model } => {
    const table = tables.get(nameKey(name));
    return { table, model: models.get(table?.origin?.id ?? "") };
  };
  const isOver = (columns: Column[] | undefined, names: string[]): boolean =>
    columns?.map(({ name }) => name).join("\0") === names.join("\0");
  const linkOver = (
    from: QualifiedName,
    columns: string[],
    to: QualifiedName,
    targetColumns: string[],
  ): BelongsTo | undefined => {
    const [{ model }, target] = [sideOf(from), sideOf(to).model];
    return model?.associations
      .filter((link) => link.kind === "belongsTo")
      .find((link) => {
        const [reference] = compiled.referencesOf(model.id, link);
        return (
          link.targetId === target?.id &&
          isOver(reference?.columns, columns) &&
          isOver(reference?.targetColumns, targetColumns)
        );
      });
  };
  const idsOf = (table: Table, names: string[]): string[] =>
    names.flatMap((name) => table.columns.find((column) => column.name === name)?.origin?.id ?? []);
  const named = new Map<BelongsTo | Has, { model: Model; name: string }>();
  const tags = new Map<BelongsTo, Relation["relationName"]>();

  /** The far side of a one-to-one may list fields too, pointing against the foreign key. */
  const reversed = ({ from, to, columns, targetColumns }: Relation): BelongsTo | undefined =>
    linkOver(to, targetColumns, from, columns);
  const readNear = (relation: Relation): boolean => {
    const { from, to, columns, targetColumns } = relation;
    const [near, far] = [sideOf(from), sideOf(to)];
    if (!near.model || !near.table || !far.model || !far.table || columns.length !== targetColumns.length) return false;
    let link = linkOver(from, columns, to, targetColumns);
    if (!link || named.has(link)) {
      if (!isUnique(far.table, targetColumns)) return false;
      const pointsAtKey = primaryKeyOf(far.table)?.columns.join("\0") === targetColumns.join("\0");
      const targetColumnIds = !pointsAtKey && idsOf(far.table, targetColumns);
      const name = freeName(near.model, relation.name);
      link = {
        kind: "belongsTo",
        id: newId(),
        name,
        targetId: far.model.id,
        columnIds: idsOf(near.table, columns),
        index: false,
        foreignKey: false,
        ...sparse({ targetColumnIds }),
      };
      near.model.associations.push(link);
    }
    named.set(link, { model: near.model, name: relation.name });
    tags.set(link, relation.relationName);
    return true;
  };
  const readFar = (relation: Relation): boolean => {
    const [{ model }, holder] = [sideOf(relation.from), sideOf(relation.to).model];
    const all =
      holder?.associations.filter(
        (link): link is BelongsTo => link.kind === "belongsTo" && link.targetId === model?.id,
      ) ?? [];
    const tagged = all.filter((link) => tags.has(link) && tags.get(link) === relation.relationName);
    const [link, other] = relation.columns.length > 0 ? [reversed(relation)] : tagged.length > 0 ? tagged : all;
    if (!model || !holder || !link || other) return false;
    let reader = model.associations.find((has): has is Has => "inverseId" in has && has.inverseId === link.id);
    if (!reader || named.has(reader)) {
      reader = {
        kind: "hasMany",
        id: newId(),
        name: freeName(model, relation.name),
        targetId: holder.id,
        inverseId: link.id,
      };
      model.associations.push(reader);
    }
    // These links have no index of their own, so a has-one makes nothing unique.
    reader.kind = relation.many ? "hasMany" : "hasOne";
    named.set(reader, { model, name: relation.name });
    return true;
  };

  const isNear = (relation: Relation): boolean =>
    relation.columns.length > 0 &&
    (!reversed(relation) ||
      linkOver(relation.from, relation.columns, relation.to, relation.targetColumns) !== undefined);
  const [near, far] = [relations.filter(isNear), relations.filter((relation) => !isNear(relation))];
  const skipped = [
    ...near
      .filter((relation) => !readNear(relation))
      .map((relation) => skip(relation, "what it points at is not unique")),
    ...far
      .filter((relation) => !readFar(relation))
      .map((relation) => skip(relation, `no one foreign key or relation of ${relation.to.name} leads back`)),
  ];
  // Twice, since a name may be free only once another association has given it up.
  for (const [association, { model, name }] of [...named, ...named])
    if (isFree(model, name)) association.name = underscore(name);
  return skipped;
}

/** Where the code's property is not the one that an export would derive from the column, the field keeps it. */
export function keepPropertyNames(design: Design, tables: Table[]): void {
  for (const [place, model] of design.models.entries()) {
    for (const field of model.fields) {
      const column = columnNameOf(field);
      const key = tables[place]?.columns.find(({ name }) => name === column)?.origin?.id;
      if (key !== undefined && camelName(key) !== camelName(column) && isFree(model, key))
        Object.assign(field, { name: underscore(key), column });
    }
  }
}

function isFree({ fields, associations }: Model, name: string): boolean {
  const taken = ["id", ...fields.map(columnNameOf), ...[...fields, ...associations].map((member) => member.name)];
  return !taken.some((other) => camelName(other).toLowerCase() === camelName(name).toLowerCase());
}

function freeName(model: Model, name: string): string {
  return isFree(model, name) ? underscore(name) : freeName(model, `${name}_record`);
}

function skip({ site, from, name }: Relation, cause: string): Gap {
  return gapAt(site, `The relation ${from.name}.${name} was skipped, because ${cause}.`);
}
