import { isMadeUpName } from "../../design/details";
import { DIALECTS, type Dialect } from "../../design/dialect";
import { type ColumnId, derivedId, newId } from "../../design/id";
import type { Model } from "../../design/model";
import { defaultIndexName, defaultObjectName, defaultTableName } from "../../design/naming";
import type { ModelConstraint, ModelIndex, ModelKey } from "../../design/rule";
import { isSame } from "../../design/same";
import { defaultOf } from "../../engines/postgres/clauses";
import { columnsNamedIn } from "../../schema/compile/rules";
import {
  type Column,
  type Constraint,
  type Index,
  type KeyConstraint,
  primaryKeyOf,
  type Table,
} from "../../schema/schema";
import { sequenceOptionsOf } from "../../schema/sequence";
import { sparse } from "../../schema/sparse";
import type { FieldReader } from "./fields";

/** A table with the model that stands for it. */
export interface Adopted {
  dialect: Dialect;
  table: Table;
  model: Model;
  /** By column name. A column that comes unchanged through INHERITS has the id of the parent's. */
  columnIds: Map<string, ColumnId>;
}

/** The model of a table, but for its foreign keys. */
export function adoptTable(
  table: Table,
  name: string,
  parents: Adopted[],
  readField: FieldReader,
  dialect: Dialect,
): Adopted {
  const { unlogged, parameters, partitionBy, rowSecurity, forceRowSecurity } = table;
  const { strict, withoutRowid, engine, charset, collation, rowFormat } = table;
  const inheritsIds = parents.map((parent) => parent.model.id);
  const model: Model = {
    id: newId(),
    name,
    ...sparse({
      table: table.name !== defaultTableName(name) && table.name,
      schema: table.schema !== "public" && table.schema,
      options: {
        ...sparse({ strict, withoutRowid, engine, charset, collation, rowFormat }),
        ...sparse({ unlogged, parameters, partitionBy, inheritsIds, rowSecurity, forceRowSecurity }),
      },
      comment: table.comment,
      external: table.external,
    }),
    fields: [],
    associations: [],
    indexes: [],
    constraints: [],
  };
  const adopted: Adopted = { dialect, table, model, columnIds: new Map() };
  const generated = dialect === "postgres" ? generatedKeyOf(table) : generatedDialectKeyOf(adopted);
  for (const [place, column] of table.columns.entries()) {
    const id = generated && place === 0 ? derivedId(model.id, "key") : unchangedInheritedId(column, parents);
    const field = id === undefined ? readField(table.name, column) : undefined;
    if (field) model.fields.push(field);
    adopted.columnIds.set(column.name, id ?? field?.id ?? "");
  }
  const key = generated ?? listedKeyOf(adopted);
  if (key.kind !== "generated" || key.type !== "bigint" || key.column !== undefined) model.key = key;
  for (const index of table.indexes) adoptIndex(adopted, index);
  model.constraints = table.constraints.flatMap((constraint) => constraintOf(adopted, constraint) ?? []);
  return adopted;
}

export function idsOf({ columnIds }: Adopted, columns: string[] = []): ColumnId[] {
  return columns.flatMap((column) => columnIds.get(column) ?? []);
}

/** The name, unless it is the one that would be derived. */
export function nameUnless(derived: string, { name }: { name: string }): { name?: string } {
  return name === derived ? {} : { name };
}

function generatedKeyOf(table: Table): ModelKey | undefined {
  const [key, column] = [primaryKeyOf(table), table.columns[0]];
  if (!key || !column || table.inherits || column.comment) return undefined;
  const { notNullName, ...details } = column.details ?? {};
  if (!isMadeUpName(notNullName) || Object.keys(details).length > 0) return undefined;
  const { kind: _, name, columns, ...options } = key;
  const isPlainKey =
    name === defaultObjectName(table.name, [], "pkey") &&
    columns.length === 1 &&
    columns[0] === column.name &&
    Object.keys(options).length === 0;
  const { type, generation } = column;
  const named = sparse({ column: column.name !== "id" && column.name });
  if (!isPlainKey) return undefined;
  if (type === "uuid" && column.default === "gen_random_uuid()") return { kind: "generated", type, ...named };
  const isPlainIdentity =
    generation?.kind === "identity" &&
    !generation.always &&
    Object.keys(sequenceOptionsOf(table.name, column, generation.sequence)).length === 0;
  return isPlainIdentity && (type === "bigint" || type === "integer")
    ? { kind: "generated", type, ...named }
    : undefined;
}

function generatedDialectKeyOf(adopted: Adopted): ModelKey | undefined {
  const [key, column] = [primaryKeyOf(adopted.table), adopted.table.columns[0]];
  if (!column || !isSame(key, { kind: "primaryKey", name: keyNameOf(adopted), columns: [column.name] }))
    return undefined;
  const { derived } = DIALECTS[adopted.dialect];
  const type = (["bigint", "integer", "uuid"] as const).find((kind) => {
    const source = kind === "uuid" ? { default: derived.newUuid } : { autoIncrement: true };
    return isSame(column, { name: column.name, type: derived.key[kind], notNull: true, ...source });
  });
  return type && { kind: "generated", type, ...sparse({ column: column.name !== "id" && column.name }) };
}

function keyNameOf({ dialect, table }: Adopted): string {
  return dialect === "mysql" ? "PRIMARY" : defaultObjectName(table.name, [], "pkey");
}

function listedKeyOf(adopted: Adopted): ModelKey {
  const key = primaryKeyOf(adopted.table);
  if (!key) return { kind: "none" };
  const nullable =
    adopted.dialect === "sqlite" &&
    adopted.table.columns.some(({ name, notNull }) => !notNull && key.columns.includes(name));
  return {
    kind: "columns",
    ...nameUnless(keyNameOf(adopted), key),
    ...keyOptionsOf(adopted, key),
    ...sparse({ nullable }),
  };
}

function keyOptionsOf(adopted: Adopted, key: KeyConstraint): Omit<Extract<ModelKey, { kind: "columns" }>, "kind"> {
  const { withoutOverlaps, deferrable, parameters, comment, invalid } = key;
  const options = sparse({ include: idsOf(adopted, key.include), withoutOverlaps, deferrable, parameters, comment });
  return {
    columnIds: idsOf(adopted, key.columns),
    ...sparse({ columnOptions: key.columnOptions, onConflict: key.onConflict, invalid }),
    ...options,
  };
}

function unchangedInheritedId(column: Column, parents: Adopted[]): ColumnId | undefined {
  const parent = column.inherited && parents.find(({ columnIds }) => columnIds.has(column.name));
  const source = parent?.table.columns.find(({ name }) => name === column.name);
  if (!parent || !source) return undefined;
  const computed = source.generation?.kind === "expression" ? source.generation : undefined;
  const isUnchanged =
    column.notNull === source.notNull &&
    column.default === defaultOf(parent.table, source) &&
    JSON.stringify(column.generation) === JSON.stringify(computed) &&
    column.comment === undefined;
  return isUnchanged ? parent.columnIds.get(column.name) : undefined;
}

function adoptIndex(adopted: Adopted, { name, keys, include, kind: _kind, invalid, ...rest }: Index): void {
  const { table, model, columnIds } = adopted;
  // What a failed concurrent build left is meant to be whole.
  const options = { ...rest, ...sparse({ invalid: table.partitionBy !== undefined && invalid }) };
  const columns = keys.flatMap((key) => ("column" in key ? key.column : []));
  const named = nameUnless(columns.length === keys.length ? defaultIndexName(table.name, columns) : "", { name });
  const isPlain =
    named.name === undefined &&
    keys.length === 1 &&
    Object.keys(keys[0] ?? {}).length === 1 &&
    include === undefined &&
    Object.keys(options).every((option) => option === "unique");
  const field = isPlain ? model.fields.find((candidate) => candidate.name === columns[0]) : undefined;
  if (field) {
    field[options.unique ? "unique" : "indexed"] = true;
    return;
  }
  const modelKeys = keys.map((key): ModelIndex["keys"][number] => {
    if (!("column" in key)) return key;
    const { column, ...order } = key;
    return { columnId: columnIds.get(column) ?? "", ...order };
  });
  model.indexes.push({
    id: newId(),
    ...named,
    keys: modelKeys,
    ...options,
    ...sparse({ include: idsOf(adopted, include) }),
  });
}

function constraintOf(adopted: Adopted, constraint: Constraint): ModelConstraint | undefined {
  const named = (columns: string[], suffix: "key" | "check" | "excl"): { id: string; name?: string } => ({
    id: newId(),
    ...nameUnless(defaultObjectName(adopted.table.name, columns, suffix), constraint),
  });
  const columnsIn = (sql: string): string[] => columnsNamedIn(sql, adopted.table, adopted.dialect);
  switch (constraint.kind) {
    case "unique": {
      const flags = sparse({ nullsNotDistinct: constraint.nullsNotDistinct });
      return { kind: "unique", ...named(constraint.columns, "key"), ...keyOptionsOf(adopted, constraint), ...flags };
    }
    case "check": {
      const { name: _, ...check } = constraint;
      const columns = columnsIn(check.expression);
      return { ...check, ...named(columns.length === 1 ? columns : [], "check") };
    }
    case "exclusion": {
      const { name: _, ...exclusion } = constraint;
      return { ...exclusion, ...named(columnsIn(exclusion.definition), "excl") };
    }
    case "primaryKey":
    case "foreignKey":
      return undefined;
  }
}
