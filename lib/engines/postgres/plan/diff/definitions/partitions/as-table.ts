import type { QualifiedName, Schema, SchemaDefinition, Table } from "../../../../../../schema/schema";
import { findByName, nameKey, qualifiedName } from "../../../../../../schema/schema";
import { sparse } from "../../../../../../schema/sparse";
import { defaultOf } from "../../../../clauses";
import type { Alignment } from "../../../live/alignment";
import { readPartitionParts } from "../../../parts/partition";

type Relations = Pick<Schema, "tables" | "definitions">;

export function findPartition(definitions: SchemaDefinition[], name: QualifiedName): SchemaDefinition | undefined {
  return definitions.find((one) => one.kind === "partition" && nameKey(qualifiedName(one)) === nameKey(name));
}

export function isRuleOn({ kind, schema = "public", on }: SchemaDefinition, table: QualifiedName): boolean {
  return (kind === "index" || kind === "constraint") && on === table.name && schema === table.schema;
}

/** The table at the top, with its columns as the partitions between pass them down. A definition's SQL may have old names. */
export function tableAbove(
  schema: Relations,
  parent: QualifiedName,
  alignment?: Alignment,
  seen: string[] = [],
): Table | undefined {
  const table = findByName(schema.tables, alignment?.table(parent) ?? parent) ?? findByName(schema.tables, parent);
  if (table || seen.includes(nameKey(parent))) return table;
  const definition = findPartition(schema.definitions, parent);
  const between = definition && readPartitionParts(definition);
  const top = between && tableAbove(schema, between.parent, alignment, [...seen, nameKey(parent)]);
  return top && { ...top, columns: top.columns.map((column) => ({ ...column, ...between.own.get(column.name) })) };
}

/** A partition as the table that it is while it is detached. Only an inspected one has its rules. */
export function asTable(schema: Relations, partition: SchemaDefinition, alignment?: Alignment): Table | undefined {
  const parts = readPartitionParts(partition);
  const top = parts && tableAbove(schema, parts.parent, alignment);
  if (!top) return undefined;
  const name = qualifiedName(partition);
  const rules = schema.definitions.flatMap((one) =>
    isRuleOn(one, name) && one.rule ? { ...one.rule, comment: one.comment } : [],
  );
  const { replicaIdentity, rowSecurity, forceRowSecurity } = partition.details ?? {};
  const { unlogged, parameters, partitionBy } = parts;
  return {
    ...name,
    columns: top.columns.map((column) => ({
      name: column.name,
      type: column.type,
      ...sparse({
        notNull: column.notNull,
        default: defaultOf(top, column),
        collation: column.collation,
        generation: column.generation?.kind === "expression" && column.generation,
      }),
      ...parts.own.get(column.name),
    })),
    indexes: rules.filter((rule) => rule.kind === "index"),
    constraints: rules.filter((rule) => rule.kind !== "index"),
    ...sparse({
      unlogged,
      parameters,
      partitionBy,
      replicaIdentity,
      rowSecurity,
      forceRowSecurity,
      comment: partition.comment,
    }),
  };
}
