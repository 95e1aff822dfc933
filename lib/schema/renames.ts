import type { Design } from "../design/design";
import { revise } from "../design/edit/revise";
import { derivedId } from "../design/id";
import type { Model } from "../design/model";
import { storedValueOf } from "../design/naming";
import { type ObjectRename, renameColumns, renameLabels, renameObjects } from "../sql/mentions";
import { cachedCompilation } from "./compile/cache";
import { displayName, type EnumType, type Schema, type Table } from "./schema";

/**
 * Completes an edit: records in `formerNames` each name in the database that it changed,
 * and rewrites the design's expressions that use a renamed column, enum or label.
 */
export function followRenames(before: Design, after: Design): Design {
  if (before.models === after.models && before.enums === after.enums) return after;
  const [old, next] = [cachedCompilation(before).schema, cachedCompilation(after).schema];
  const renames: Renames = { former: [], columns: new Map(), types: [], labels: [] };
  for (const [was, is] of matched(old.tables, next.tables)) if (was !== is) compareTables(was, is, renames);
  compareEnums(old, next, renames);
  const oldModels = new Map(before.models.map((model) => [model.id, model]));
  const typed = typedModelIds(old);
  for (const model of after.models) {
    const was = oldModels.get(model.id);
    if (was && typed.has(model.id))
      note(renames, derivedId(model.id, "stored"), storedValueOf(was), storedValueOf(model));
  }
  if (renames.former.length === 0) return after;

  return revise(after, (draft) => {
    for (const { id, from, to } of renames.former) {
      const earlier = (draft.formerNames[id] ?? []).filter((name) => name !== from && name !== to);
      draft.formerNames[id] = [...earlier, from];
    }
    after.models.forEach((model, place) => {
      const rewrite = rewriterFor(after, model, renames);
      const drafted = rewrite && draft.models[place];
      if (rewrite && drafted) rewriteExpressions(drafted, rewrite);
    });
  });
}

interface Renames {
  former: { id: string; from: string; to: string }[];
  /** Old name to new, by the table as it is now. */
  columns: Map<Table, Map<string, string>>;
  types: ObjectRename[];
  labels: { type: EnumType; renames: Map<string, string> }[];
}

function note(renames: Renames, id: string, from: string, to: string): void {
  if (from !== to && from !== "") renames.former.push({ id, from, to });
}

function matched<Part extends { origin?: { id: string } }>(old: Part[], next: Part[]): [Part, Part, string][] {
  // Nearly always the two lists are in step, which spares a map for each table.
  return next.flatMap((part, place): [Part, Part, string][] => {
    const id = part.origin?.id;
    const was = old[place]?.origin?.id === id ? old[place] : old.find((other) => other.origin?.id === id);
    return was && id !== undefined ? [[was, part, id]] : [];
  });
}

function compareTables(was: Table, is: Table, renames: Renames): void {
  if (is.origin) note(renames, is.origin.id, displayName(was), displayName(is));
  const columns = new Map<string, string>();
  for (const [from, to, id] of matched(was.columns, is.columns)) {
    note(renames, id, from.name, to.name);
    if (from.name !== to.name && to.name !== "") columns.set(from.name, to.name);
  }
  if (columns.size > 0) renames.columns.set(is, columns);
  for (const [from, to, id] of matched(was.indexes, is.indexes)) note(renames, id, from.name, to.name);
}

function compareEnums(old: Schema, next: Schema, renames: Renames): void {
  for (const [was, is, id] of matched(old.enums, next.enums)) {
    note(renames, id, displayName(was), displayName(is));
    if (displayName(was) !== displayName(is)) renames.types.push({ from: was, to: is });
    const labels = new Map<string, string>();
    for (const [from, to, labelId] of matched(was.labels, is.labels)) {
      note(renames, labelId, from.name, to.name);
      if (from.name !== to.name) labels.set(from.name, to.name);
    }
    if (labels.size > 0) renames.labels.push({ type: is, renames: labels });
  }
}

/** The models whose stored value some type column may hold. */
function typedModelIds(schema: Schema): Set<string | undefined> {
  const ids = new Set<string | undefined>();
  for (const table of schema.tables)
    for (const column of table.columns) for (const value of column.storedValues ?? []) ids.add(value.origin.modelId);
  return ids;
}

interface Rewriter {
  sql: (sql: string) => string;
  /** For a default that is a label of this enum. */
  label: (enumId: string, label: string) => string;
}

function rewriterFor(design: Design, model: Model, { columns, types, labels }: Renames): Rewriter | undefined {
  const { lineage, tableOf } = cachedCompilation(design);
  // An abstract model has no table, so its expressions follow the first table that it lends them to.
  const table = tableOf(model.id) ?? tableOf(lineage.kindsOf(model)[0]?.id ?? model.id);
  const renamed = table && columns.get(table);
  if (!renamed && types.length + labels.length === 0) return undefined;
  return {
    sql: (sql) =>
      labels.reduce(
        (text, { type, renames }) => renameLabels(text, type, renames),
        renameObjects(renamed ? renameColumns(sql, renamed) : sql, types),
      ),
    label: (enumId, label) => labels.find(({ type }) => type.origin?.id === enumId)?.renames.get(label) ?? label,
  };
}

function rewriteExpressions(model: Model, { sql, label }: Rewriter): void {
  for (const { type, default: given, generation } of model.fields) {
    if (given?.kind === "expression") given.expression = sql(given.expression);
    if (given?.kind === "value" && type.kind === "enum") given.value = label(type.enumId, given.value);
    if (generation?.kind === "expression") generation.expression = sql(generation.expression);
  }
  for (const index of model.indexes) {
    for (const key of index.keys) if ("expression" in key) key.expression = sql(key.expression);
    if (index.where) index.where = sql(index.where);
  }
  for (const constraint of model.constraints) {
    if (constraint.kind === "check") constraint.expression = sql(constraint.expression);
    if (constraint.kind === "exclusion") constraint.definition = sql(constraint.definition);
  }
  if (model.options?.partitionBy) {
    // The strategy comes first, and a column may be named `range` or `list` too.
    model.options.partitionBy = model.options.partitionBy.replace(/\(.*/s, sql);
  }
}
