import type { BelongsTo, Polymorphic } from "../../design/association";
import type { Field } from "../../design/field";
import type { Model } from "../../design/model";
import type { Compilation } from "../../schema/compile";
import { type Column, primaryKeyOf } from "../../schema/schema";

/** A column as one model sees it. */
export interface ModelColumn {
  column: Column;
  field?: Field | undefined;
  /** Never null in a row of this model, though rows of others in its table may lack it. */
  required: boolean;
  /** An association fills it, so a new record may be given the association in its place. */
  isLinked: boolean;
}

/** The model and its ancestors, the furthest first. */
export function lineOf({ lineage }: Compilation, model: Model): Model[] {
  return [model, ...lineage.ancestorsOf(model)].toReversed();
}

/** Each association of a model asks again. */
const known = new WeakMap<Compilation, Map<Model, ModelColumn[]>>();

/** The columns that rows of a model use, in the table's order: all but those of other subclasses. */
export function columnsOfModel(compiled: Compilation, model: Model): ModelColumn[] {
  const byModel = known.get(compiled) ?? new Map<Model, ModelColumn[]>();
  const columns = byModel.get(model) ?? findColumns(compiled, model);
  known.set(compiled, byModel.set(model, columns));
  return columns;
}

function findColumns(compiled: Compilation, model: Model): ModelColumn[] {
  const { lineage } = compiled;
  const fields = new Map<Column | undefined, Field>();
  const linked = new Set<Column>();
  const required = new Set<Column | undefined>();
  for (const owner of lineOf(compiled, model)) {
    for (const field of owner.fields) {
      const column = compiled.columnOf(model.id, field.id);
      fields.set(column, field);
      if (field.required) required.add(column);
    }
    for (const link of owner.associations) {
      if (link.kind !== "belongsTo" && link.kind !== "polymorphic") continue;
      const makesRequired = link.kind === "belongsTo" ? !link.columnIds : !link.pair && link.storage !== "keys";
      for (const column of columnsOfLink(compiled, model, link)) {
        linked.add(column);
        if (link.required && makesRequired) required.add(column);
      }
    }
  }
  const table = compiled.tableOf(model.id);
  // SQLite lets a key be null, but no record could be found by it.
  const key = (table && primaryKeyOf(table)?.columns) ?? [];
  return (table?.columns ?? []).flatMap((column) => {
    const maker = lineage.model(column.origin?.modelId);
    const isShared = !maker || !lineage.isSubclass(maker) || column.inherited;
    if (!isShared && !fields.has(column) && !linked.has(column)) return [];
    const isRequired = column.notNull === true || key.includes(column.name) || required.has(column);
    return [{ column, field: fields.get(column), required: isRequired, isLinked: linked.has(column) }];
  });
}

export function columnsOfLink(compiled: Compilation, model: Model, link: BelongsTo | Polymorphic): Column[] {
  const pair = link.kind === "polymorphic" ? compiled.pairOf(model.id, link) : undefined;
  return pair ? [pair.id, pair.type] : compiled.referencesOf(model.id, link).flatMap((reference) => reference.columns);
}
