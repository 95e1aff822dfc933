import { DIALECTS } from "../../design/dialect";
import type { Field } from "../../design/field";
import { typeSql } from "../../design/field-type";
import { type DerivedPart, derivedId } from "../../design/id";
import type { Model } from "../../design/model";
import { columnNameOf, statedName } from "../../design/naming";
import { quoteQualified, quoteText } from "../../sql/quote";
import type { Column, Generation, Origin } from "../schema";
import { sequenceFor } from "../sequence";
import { sparse } from "../sparse";
import { dialectColumn } from "./dialects";
import { addColumn, type Context, type Draft, draftOf, memberOrigin, storedValuesOf } from "./draft";

/** The key, the type column and every field that is not virtual. */
export function addOwnColumns(context: Context, draft: Draft): void {
  addKeyColumn(context, draft);
  const { base } = draft;
  const hasTypeColumn = base.typeColumn !== undefined || context.lineage.childrenOf(base).length > 0;
  const adoptedId = base.typeColumn?.columnId;
  if (hasTypeColumn && adoptedId === undefined) {
    const name = statedName(base.typeColumn?.column ?? "type", draft.dialect);
    addColumn(context, draft, base, { origin: derivedOrigin(base, "type", name), name, type: storedValueType(draft) });
  }
  for (const model of draft.members) {
    for (const field of model.fields) {
      if (field.virtual) continue;
      const isRequired =
        field.required === true || (field.generation?.kind === "identity" && draft.dialect !== "sqlite");
      addColumn(context, draft, model, fieldColumn(context, draft, model, field), isRequired);
    }
  }
  draft.typeColumn = draft.columns.get(adoptedId ?? derivedId(base.id, "type"));
  if (draft.typeColumn) draft.typeColumn.storedValues = storedValuesOf(context.lineage.kindsOf(base));
}

/** ActiveRecord's `string`, for the columns that hold a model's name. A STRICT table of SQLite has only `text` for it. */
export function storedValueType({ dialect, table }: Draft): string {
  return table.strict ? "text" : DIALECTS[dialect].derived.storedValue;
}

export function addTimestamps(context: Context, draft: Draft): void {
  const { base } = draft;
  const setter = [base, ...context.lineage.ancestorsOf(base)].find((model) => model.timestamps !== undefined);
  if (!setter?.timestamps) return;
  const { timestamp } = DIALECTS[draft.dialect].derived;
  for (const name of ["created_at", "updated_at"] as const) {
    addColumn(
      context,
      draft,
      base,
      { origin: derivedOrigin(base, name, name), name, ...timestamp, ...(base.options?.strict && { type: "text" }) },
      true,
    );
  }
}

/** Gives each table under INHERITS the columns of its parents, which come first. */
export function addInheritedColumns(context: Context, draft: Draft, done: Set<Draft>): void {
  if (done.has(draft)) return;
  done.add(draft);
  const parents = (draft.base.options?.inheritsIds ?? [])
    .flatMap((id) => draftOf(context, id) ?? [])
    .filter((parent) => parent !== draft);
  if (parents.length === 0) return;
  const inherited = new Map<string, Column>();
  for (const parent of parents) {
    addInheritedColumns(context, parent, done);
    for (const [id, column] of parent.columns) {
      const own = draft.table.columns.find((candidate) => candidate.name === column.name);
      const merged = inherited.get(column.name) ?? own ?? inheritedCopy(parent.table.schema, column);
      merged.inherited = true;
      inherited.set(column.name, merged);
      draft.columns.set(id, merged);
    }
  }
  draft.table.columns = [...inherited.values(), ...draft.table.columns.filter((column) => !inherited.has(column.name))];
  draft.table.inherits = parents.map(({ table }) => ({ schema: table.schema, name: table.name }));
}

/** A child takes the default of a serial column but not its sequence, and takes no identity or comment. */
function inheritedCopy(
  schema: string,
  { generation, comment: _comment, grants: _grants, details: _details, ...column }: Column,
): Column {
  if (generation?.kind !== "serial") return { ...column, ...(generation?.kind === "expression" && { generation }) };
  const sequence = quoteText(quoteQualified({ schema, name: generation.sequence.name }));
  const { default: given = `nextval(${sequence}::regclass)`, ...rest } = column;
  return given === "NULL" ? rest : { ...rest, default: given };
}

function addKeyColumn(context: Context, draft: Draft): void {
  const { key, base, table, dialect } = draft;
  if (key.kind !== "generated") return;
  const { derived } = DIALECTS[dialect];
  const column = { name: statedName(key.column ?? "id", dialect), type: derived.key[key.type] };
  const source =
    key.type === "uuid"
      ? { default: derived.newUuid }
      : dialect !== "postgres"
        ? { autoIncrement: true as const }
        : { generation: { kind: "identity" as const, sequence: sequenceFor(table.name, column) } };
  addColumn(context, draft, base, { origin: derivedOrigin(base, "key", column.name), ...column, ...source }, true);
}

function derivedOrigin(model: Model, part: DerivedPart, name: string): Origin {
  return { id: derivedId(model.id, part), label: `${model.name}.${name}`, modelId: model.id };
}

function fieldColumn({ design }: Context, draft: Draft, model: Model, field: Field): Column & { origin: Origin } {
  if (design.dialect) return { origin: memberOrigin(model, field), ...dialectColumn(design, field) };
  const column: Column & { origin: Origin } = {
    origin: memberOrigin(model, field),
    name: columnNameOf(field),
    type: typeSql(field.type, design.enums),
  };
  const generation = generationOf(field, draft.table.name, column);
  const given = generation === undefined || generation.kind === "serial" ? defaultSql(field, column.type) : undefined;
  // A design may have a hundred thousand fields, and these are several times as fast as a spread.
  if (given !== undefined) column.default = given;
  if (generation) column.generation = generation;
  if (field.collation !== undefined) column.collation = field.collation;
  if (field.comment) column.comment = field.comment;
  if (field.details && Object.keys(field.details).length > 0) column.details = field.details;
  return column;
}

const NUMBER_TYPE = /^(smallint|integer|bigint|numeric(\(.*\))?|real|double precision)$/;

export function defaultSql({ default: given }: Field, type: string): string | undefined {
  if (given?.kind !== "value") return given?.expression;
  const isBare =
    type === "boolean"
      ? /^(true|false)$/.test(given.value)
      : NUMBER_TYPE.test(type) && /^\d+(\.\d+)?$/.test(given.value);
  return isBare ? given.value : quoteText(given.value);
}

function generationOf(
  { generation }: Field,
  table: string,
  column: { name: string; type: string },
): Generation | undefined {
  switch (generation?.kind) {
    case "identity":
      return {
        kind: "identity",
        ...sparse({ always: generation.always }),
        sequence: sequenceFor(table, column, { ...generation.sequence, type: undefined }),
      };
    case "serial":
      return { kind: "serial", sequence: sequenceFor(table, column, generation.sequence) };
    case "expression":
      return { kind: "expression", expression: generation.expression, ...sparse({ virtual: generation.virtual }) };
    case undefined:
      return undefined;
  }
}
