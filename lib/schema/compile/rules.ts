import { derivedId } from "../../design/id";
import type { Model } from "../../design/model";
import { defaultIndexName, defaultObjectName, statedName } from "../../design/naming";
import type { ModelConstraint, ModelIndex, ModelIndexKey, ModelKey } from "../../design/rule";
import { type Dialect, QUOTE } from "../../sql/dialect";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { mentionedColumns } from "../../sql/mentions";
import { isIdentifier } from "../../sql/tokens";
import type { Constraint, Index, IndexKey, KeyConstraint, Table } from "../schema";
import { sparse } from "../sparse";
import {
  addDerivedIndex,
  columnsById,
  type Draft,
  freeName,
  isOtherThan,
  keyColumnIds,
  memberOrigin,
  namesOf,
} from "./draft";

export function addPrimaryKey(draft: Draft): void {
  const { key, base, table } = draft;
  const columns = columnsById(draft, keyColumnIds(draft));
  if (!columns) return;
  if (key.kind !== "columns" || !key.nullable) for (const column of columns) column.notNull = true;
  const name = key.kind === "columns" ? key.name : undefined;
  table.constraints.push({
    kind: "primaryKey",
    origin: { id: derivedId(base.id, "primary"), label: base.name, modelId: base.id },
    name: name === undefined ? defaultObjectName(table.name, [], "pkey") : statedName(name, draft.dialect),
    columns: namesOf(columns),
    ...(key.kind === "columns" && keyOptions(draft, key)),
  });
}

/** The index on the type column, those that fields ask for, and the checks for what subclasses require. */
export function addFieldRules(draft: Draft): void {
  const { base, table, typeColumn } = draft;
  if (typeColumn && base.typeColumn?.index !== false) {
    addDerivedIndex(table, [typeColumn], {
      id: derivedId(base.id, "index"),
      label: `${base.name}.${typeColumn.name}`,
      modelId: base.id,
    });
  }
  for (const model of draft.members) {
    for (const field of model.fields) {
      const column = field.unique || field.indexed ? draft.columns.get(field.id) : undefined;
      if (column)
        addDerivedIndex(table, [column], memberOrigin(model, field, derivedId(field.id, "index")), field.unique);
    }
  }
  for (const [column, { origin, models }] of draft.requiredBy) {
    if (!typeColumn || models.length === 0) continue;
    table.constraints.push({
      kind: "check",
      origin: { ...origin, id: derivedId(origin.id, "check") },
      name: defaultObjectName(table.name, [column.name], "required"),
      expression: `${isOtherThan(draft.dialect, typeColumn, models)} OR ${QUOTE[draft.dialect].name(column.name)} IS NOT NULL`,
    });
  }
}

/** The indexes and constraints that the models list. One that names a missing column is left out. */
export function addListedRules(draft: Draft): void {
  for (const model of draft.members) {
    for (const listed of model.indexes) {
      const index = compileIndex(draft, model, listed);
      if (index) draft.table.indexes.push(index);
    }
    for (const listed of model.constraints) {
      const constraint = compileConstraint(draft, model, listed);
      if (constraint) draft.table.constraints.push(constraint);
    }
  }
}

function compileIndex(draft: Draft, model: Model, index: ModelIndex): Index | undefined {
  const keys = index.keys.flatMap((key) => compileIndexKey(draft, key) ?? []);
  if (keys.length === 0 || keys.length < index.keys.length) return undefined;
  const words = keys.map((key) =>
    "column" in key ? key.column : columnsIn(draft, key.expression).join("_") || "expression",
  );
  return {
    kind: "index",
    origin: memberOrigin(model, { id: index.id }),
    name:
      index.name === undefined
        ? freeName(draft.table, defaultIndexName(draft.table.name, words))
        : statedName(index.name, draft.dialect),
    keys,
    ...sparse({
      unique: index.unique,
      nullsNotDistinct: index.unique && index.nullsNotDistinct,
      method: index.method === "btree" ? undefined : index.method,
      include: namesOf(columnsById(draft, index.include ?? []) ?? []),
      where: index.where || undefined,
      invisible: index.invisible,
      parameters: index.parameters,
      comment: index.comment || undefined,
      invalid: index.invalid && draft.table.partitionBy !== undefined,
    }),
  };
}

function compileIndexKey(draft: Draft, key: ModelIndexKey): IndexKey | undefined {
  const { collation, operatorClass, descending, length } = key;
  const options = sparse({
    length,
    collation,
    operatorClass,
    descending,
    nulls: key.nulls === (descending ? "first" : "last") ? undefined : key.nulls,
  });
  if ("expression" in key) return { expression: key.expression, ...options };
  const column = draft.columns.get(key.columnId);
  return column && { column: column.name, ...options };
}

function compileConstraint(draft: Draft, model: Model, constraint: ModelConstraint): Constraint | undefined {
  const named = (
    columns: string[],
    suffix: "key" | "check" | "excl",
  ): Pick<Constraint, "origin" | "name" | "comment"> => ({
    origin: memberOrigin(model, { id: constraint.id }),
    name:
      constraint.name === undefined
        ? freeName(draft.table, defaultObjectName(draft.table.name, columns, suffix))
        : statedName(constraint.name, draft.dialect),
    ...sparse({ comment: constraint.comment || undefined }),
  });
  switch (constraint.kind) {
    case "check": {
      const { expression, notValid, notEnforced, noInherit } = constraint;
      const columns = columnsIn(draft, expression);
      const flags = sparse({ notValid: notValid && !notEnforced, notEnforced, noInherit });
      return { kind: "check", ...named(columns.length === 1 ? columns : [], "check"), expression, ...flags };
    }
    case "unique": {
      const columns = columnsById(draft, constraint.columnIds);
      const flags = { ...keyOptions(draft, constraint), ...sparse({ nullsNotDistinct: constraint.nullsNotDistinct }) };
      return columns && { kind: "unique", ...named(namesOf(columns), "key"), columns: namesOf(columns), ...flags };
    }
    case "exclusion":
      return {
        kind: "exclusion",
        ...named(columnsIn(draft, constraint.definition), "excl"),
        definition: constraint.definition,
      };
  }
}

function keyOptions(
  draft: Draft,
  key: Omit<Extract<ModelKey, { kind: "columns" }>, "kind">,
): Omit<KeyConstraint, "kind" | "name" | "columns"> {
  const { withoutOverlaps, deferrable, parameters, columnOptions, onConflict } = key;
  const include = namesOf(columnsById(draft, key.include ?? []) ?? []);
  return sparse({
    include,
    withoutOverlaps,
    deferrable,
    parameters,
    columnOptions,
    onConflict,
    comment: key.comment || undefined,
    invalid: key.invalid && draft.table.partitionBy !== undefined,
  });
}

function columnsIn({ table, dialect }: Draft, sql: string): string[] {
  return columnsNamedIn(sql, table, dialect);
}

/** The columns that go into the derived name of a rule. */
export function columnsNamedIn(sql: string, table: Table, dialect: Dialect): string[] {
  if (dialect !== "postgres") {
    const names = new Set(
      codeTokensIn(dialect, sql)
        .filter(isIdentifier)
        .map(({ value }) => value.toLowerCase()),
    );
    return namesOf(table.columns).filter((name) => names.has(name.toLowerCase()));
  }
  return [...mentionedColumns(sql)].filter((name) => table.columns.some((column) => column.name === name));
}
