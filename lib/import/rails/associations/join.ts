import type { Through } from "../../../design/association";
import { newId } from "../../../design/id";
import type { Inflector } from "../../../design/inflector";
import type { Model } from "../../../design/model";
import { defaultJoinTableName } from "../../../design/naming";
import { displayName } from "../../../schema/schema";
import { type Declaration, keyNameFor } from "../models/declarations";
import { textOf } from "../ruby/value";
import { addReader } from "./direct";
import { areSame, type Link, type Links, Unresolved } from "./links";

export interface Join {
  table: string;
  ownerColumn: string;
  targetColumn: string;
}

/** The join table of a `has_and_belongs_to_many` on `ownerTable`. */
export function joinOf(
  { options, foreignKey, target, targetName }: Declaration,
  ownerTable: string,
  inflector: Inflector,
): Join {
  const targetTable = target?.table ?? inflector.plural(inflector.underscore(targetName).replace(/.*\//, ""));
  return {
    table: textOf(options.get("join_table")) ?? defaultJoinTableName(ownerTable, targetTable),
    ownerColumn: foreignKey.join(),
    targetColumn: textOf(options.get("association_foreign_key")) ?? keyNameFor(targetName, inflector),
  };
}

/**
 * A join table that the design has as a many-to-many only takes the name.
 * One that is a model keeps its own columns and indexes, and the association goes through it.
 */
export function addJoined(links: Links, owner: Model, name: string, target: Model, join: Join): void {
  const { schema, lineage, joinTableOf } = links.compiled;
  const origin = schema.tables.find((table) => displayName(table) === join.table)?.origin;
  const holder = lineage.model(origin?.modelId);
  if (!holder) throw new Unresolved(`its join table ${join.table} does not exist`);
  const association = holder.associations.find(({ id }) => id === origin?.memberId);
  if (association?.kind !== "manyToMany") {
    addThroughJoinModel(links, owner, name, target, holder, join);
    return;
  }
  const isOwnSide = areSame(
    [join.ownerColumn],
    joinTableOf(holder.id, association.id)?.owner.columns.map((column) => column.name) ?? [],
  );
  const other = isOwnSide ? links.named.has(association.id) && association.name : association.inverseName;
  if (other && other !== name) throw new Unresolved(`its join table ${join.table} is already read as ${other}`);
  if (isOwnSide) links.name(holder, association, name);
  else association.inverseName = name;
}

function addThroughJoinModel(
  links: Links,
  owner: Model,
  name: string,
  target: Model,
  joinModel: Model,
  join: Join,
): void {
  const side = (column: string, model: Model): Link => {
    const key = links.keyOf(model);
    const stem = links.unusedName(joinModel, column.replace(/_id$/, ""));
    return links.plain(joinModel, [column], model, key)[0] ?? links.addPlain(joinModel, stem, [column], model, key);
  };
  const [near, far] = [side(join.ownerColumn, owner), side(join.targetColumn, target)];
  const rows =
    owner.associations.find((other) => other.kind === "hasMany" && other.inverseId === near.association.id) ??
    addReader(links, owner, "hasMany", links.unusedName(owner, join.table.replace(/.*\./, "")), near, joinModel);
  const through: Through = {
    kind: "hasManyThrough",
    id: newId(),
    name,
    targetId: target.id,
    throughId: rows.id,
    sourceId: far.association.id,
  };
  owner.associations.push(through);
  links.name(owner, through, name);
}
