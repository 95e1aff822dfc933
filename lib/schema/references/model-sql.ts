import type { Id } from "../../design/id";
import type { Model } from "../../design/model";
import { shareUnchanged } from "../../design/same";
import type { Compilation } from "../compile";
import type { Schema, Table } from "../schema";

/** One piece of SQL in a model. */
export interface ModelSql {
  sql: string;
  role: "default" | "generation" | "key" | "condition" | "check" | "exclusion" | "partitioning";
  /** The field, index or constraint. The partitioning is the model's own. */
  memberId?: Id;
}

/** The model with each piece of its SQL replaced. What stays the same is shared with the original. */
export function mapModelSql(model: Model, replace: (piece: ModelSql) => string): Model {
  return sqlOfModel(model).length === 0 ? model : shareUnchanged(model, copyWithSql(model, replace));
}

function copyWithSql(model: Model, replace: (piece: ModelSql) => string): Model {
  const at = <Key extends string, Part extends { [key in Key]?: string }>(
    part: Part,
    key: Key,
    role: ModelSql["role"],
    memberId?: Id,
  ): Part => {
    const sql = part[key];
    const next = sql && replace({ sql, role, memberId });
    return next === sql ? part : { ...part, [key]: next };
  };
  return {
    ...model,
    ...(model.options && { options: at(model.options, "partitionBy", "partitioning") }),
    fields: model.fields.map((field) => {
      const { id, default: given, generation } = field;
      if (given?.kind !== "expression" && generation?.kind !== "expression") return field;
      return {
        ...field,
        ...(given?.kind === "expression" && { default: at(given, "expression", "default", id) }),
        ...(generation?.kind === "expression" && { generation: at(generation, "expression", "generation", id) }),
      };
    }),
    indexes: model.indexes.map((index) => ({
      ...at(index, "where", "condition", index.id),
      keys: index.keys.map((key) => ("expression" in key ? at(key, "expression", "key", index.id) : key)),
    })),
    constraints: model.constraints.map((rule) => {
      if (rule.kind === "unique") return rule;
      return rule.kind === "check"
        ? at(rule, "expression", "check", rule.id)
        : at(rule, "definition", "exclusion", rule.id);
    }),
  };
}

const known = new WeakMap<Model, ModelSql[]>();

/** For a model that is never changed in place. */
export function sqlOfModel(model: Model): ModelSql[] {
  const pieces = known.get(model) ?? [];
  if (known.has(model)) return pieces;
  copyWithSql(model, (piece) => {
    pieces.push(piece);
    return piece.sql;
  });
  known.set(model, pieces);
  return pieces;
}

/** The model itself, or for an abstract one the first that has a table with its columns. */
export function holderIdOf({ lineage, tableOf }: Compilation, modelId: Id): Id {
  const model = lineage.model(modelId);
  return (model && !tableOf(modelId) && lineage.kindsOf(model)[0]?.id) || modelId;
}

/** The table whose columns the model's SQL reads, as `writtenSchema` has it. */
export function holderTableOf(compiled: Compilation, written: Schema, modelId: Id): Table | undefined {
  const table = compiled.tableOf(holderIdOf(compiled, modelId));
  return table && written !== compiled.schema ? written.tables[compiled.schema.tables.indexOf(table)] : table;
}
