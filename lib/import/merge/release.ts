import { assign, removeWhere } from "../../design/edit/revise";
import type { Field } from "../../design/field";
import { derivedId } from "../../design/id";
import { columnNameOf } from "../../design/naming";
import type { Rule } from "../../schema/rule";
import { isSamePart, named } from "../../schema/sameness";
import { type Column, primaryKeyOf } from "../../schema/schema";
import type { TableFit } from "./table-fit";

/** Makes a column what the import has, or makes its models stop deriving it, so that it can be added as a field. */
export function releaseColumn(fit: TableFit, column: Column): void {
  const { base, family, wanted } = fit;
  const other = named(wanted.columns, column.name);
  const holders = family.filter(({ fields }) => fields.some((field) => isIn(field, column)));
  if (holders.length === 0) {
    stopDeriving(fit, column, other);
    return;
  }
  for (const model of holders) {
    const field = model.fields.find((candidate) => isIn(candidate, column));
    if (!field) continue;
    if (!other) {
      fit.remove(field.id);
      continue;
    }
    // A subclass's column cannot be NOT NULL.
    if (other.notNull && model !== base) removeWhere(model.fields, (candidate) => candidate === field);
    const { type, required, default: given, generation, collation, comment } = fit.fieldFor(other);
    assign(field, { type, default: given, generation, collation, comment, ...(model === base && { required }) });
  }
}

/** Makes the models stop making an index or constraint. If the import has one of that name, it is then added as it is there. */
export function releaseRule(fit: TableFit, rule: Rule): void {
  const { base, family } = fit;
  const { id, modelId, memberId } = rule.origin ?? {};
  const model = family.find((member) => member.id === modelId);
  const field = model?.fields.find((member) => member.id === memberId);
  const link = model?.associations.find((member) => member.id === memberId);
  if (!model) delete base.parentId;
  else if (id === memberId)
    for (const list of [model.indexes, model.constraints])
      removeWhere<{ id: string }>(list, (listed) => listed.id === id);
  else if ("keys" in rule) {
    if (field) assign(field, { unique: undefined, indexed: undefined });
    else if (link?.kind === "belongsTo" || link?.kind === "polymorphic") link.index = false;
    else base.typeColumn = { ...base.typeColumn, index: false };
  } else if (rule.kind === "primaryKey") takeKey(fit);
  else if (link?.kind === "polymorphic" && link.storage === "keys")
    removeWhere(model.associations, (member) => member === link);
  else if (link?.kind === "belongsTo" && rule.kind === "foreignKey") link.foreignKey = false;
  else for (const member of [field, link]) if (member && "required" in member) delete member.required;
}

function stopDeriving(fit: TableFit, column: Column, other: Column | undefined): void {
  const { base, family, wanted, remove } = fit;
  const { id = "", modelId, memberId } = column.origin ?? {};
  const owner = family.find((model) => model.id === modelId);
  const link = owner?.associations.find((member) => member.id === memberId);
  // The fields that take the columns over are added in the next round, under these ids.
  const idOf = (name: string): string => named(wanted.columns, name)?.origin?.id ?? "";
  if (!owner) {
    if (!column.inherited) delete base.parentId;
  } else if (link?.kind === "belongsTo" || link?.kind === "polymorphic") {
    const differsInNulls = isSamePart({ ...column, notNull: other?.notNull }, other);
    if (link.kind === "belongsTo" && differsInNulls && owner === base) assign(link, { required: other?.notNull });
    else if (!other || (link.kind === "polymorphic" && link.storage === "keys") || /\.\d+$/.test(id)) remove(link.id);
    else if (link.kind === "belongsTo")
      assign(link, { columnIds: [idOf(column.name)], column: undefined, required: undefined });
    else link.pair = { idColumnId: idOf(`${link.name}_id`), typeColumnId: idOf(`${link.name}_type`) };
  } else if (id === derivedId(base.id, "key")) takeKey(fit);
  else if (id !== derivedId(base.id, "type")) base.timestamps = false;
  else base.typeColumn = { ...base.typeColumn, columnId: idOf(column.name) };
}

/** In one step, since the columns that point at a table are derived from its key, and would vanish with it. */
export function takeKey({ base, made, wanted, source, fieldFor }: TableFit): void {
  const generated = made.columns.find(({ origin }) => origin?.id === derivedId(base.id, "key"));
  const kept = generated && named(wanted.columns, generated.name);
  if (kept && !base.fields.some((field) => isIn(field, kept))) base.fields.unshift(fieldFor(kept));
  const columnIds = primaryKeyOf(wanted)?.columns.flatMap((name) => named(wanted.columns, name)?.origin?.id ?? []);
  const options = source.key?.kind === "columns" && source.key;
  base.key = columnIds ? { ...options, kind: "columns", columnIds } : { kind: "none" };
}

function isIn(field: Field, column: Column): boolean {
  return !field.virtual && columnNameOf(field) === column.name;
}
