import { definitionKey } from "../../../../../../design/definition";
import { isMadeUpName } from "../../../../../../design/details";
import { automaticName } from "../../../../../../schema/automatic-name";
import { isInvalid, rulesOf } from "../../../../../../schema/rule";
import type { QualifiedName, Schema, SchemaDefinition, Table } from "../../../../../../schema/schema";
import { findByName, nameKey, qualifiedName } from "../../../../../../schema/schema";
import { entryOf } from "../../../../../../upgrade/answer";
import { isDefaultPartition, readPartition, readPartitionParts } from "../../../parts/partition";
import type { Alteration, Change } from "../../../steps/change";
import type { Comparison } from "../../comparison";
import { addStep } from "../../draft";
import { asTable, findPartition, tableAbove } from "./as-table";

/**
 * From PostgreSQL 18 on, a partition's NOT NULL has its parent's name or one of its own, by how it came to be attached.
 * It can be renamed only while the partition is detached. Call this when the other steps are known.
 */
export function nameNotNulls(comparison: Comparison): void {
  const { goal, alignment, steps } = comparison;
  const partitions = goal.wanted.definitions.filter(({ kind }) => kind === "partition");
  const isStated = (alignment.original.server?.version ?? 0) >= 18 && (goal.isExact || goal.isRevert);
  if (!isStated || partitions.length === 0) return;
  const after = new NamesAfter(comparison, partitions);
  // ATTACH reads all of a default partition.
  const withDefault = new Set(
    after.schema.definitions.flatMap((one) => {
      const parent = isDefaultPartition(one) && readPartition(one)?.parent;
      return parent ? nameKey(parent) : [];
    }),
  );
  const unsettled = new Set(steps.flatMap(({ change }) => unsettledBy(change)));
  for (const partition of partitions) {
    const parts = readPartitionParts(partition);
    if (!parts || parts.partitionBy || withDefault.has(nameKey(parts.parent))) continue;
    const { parent, values } = parts;
    const renames = after.renamesOn(partition, unsettled);
    const top = renames.length > 0 && tableAbove(after.schema, parent);
    if (!top || rulesOf(top).some(isInvalid)) continue;
    const key = definitionKey(partition);
    const needs = steps.filter(({ change }) => "definition" in change && definitionKey(change.definition) === key);
    const alterations: Alteration[] = [{ kind: "detach", parent }, ...renames, { kind: "attach", parent, values }];
    addStep(
      comparison,
      { kind: "alterDefinition", definition: partition, alterations },
      { origin: partition.origin, needs },
    );
  }
}

/** The columns whose NOT NULL a change may make anew or rename, on whichever table. */
function unsettledBy(change: Change): string[] {
  if (change.kind === "rename") return change.object === "column" ? [change.to.name] : [];
  if (change.kind === "alterDefinition")
    return change.alterations.flatMap((one) => (one.kind === "notNull" && one.column) || []);
  const isUnsettling = ["dropNotNull", "dropColumn", "retype", "setDetails"].includes(change.kind);
  return isUnsettling && "column" in change ? [change.column.name] : [];
}

/** Foresees the names that the other steps leave. */
class NamesAfter {
  /** What is wanted, and after it what is left alone. */
  readonly schema: Pick<Schema, "tables" | "definitions">;
  private readonly original: Schema;
  private taken?: Set<string>;

  constructor(
    private readonly comparison: Comparison,
    partitions: SchemaDefinition[],
  ) {
    const { goal, alignment } = comparison;
    const live = alignment.schema.definitions.filter(({ kind }) => kind === "partition");
    const joined = new Set(partitions.map((one) => nameKey(qualifiedName(one))));
    const tables = [...goal.wanted.tables, ...alignment.schema.tables.filter((one) => !joined.has(nameKey(one)))];
    this.schema = { tables, definitions: [...partitions, ...live] };
    this.original = alignment.original;
  }

  renamesOn(partition: SchemaDefinition, unsettled: Set<string>): Alteration[] {
    const [name, parts] = [qualifiedName(partition), readPartitionParts(partition)];
    const isExact = this.comparison.goal.isRevert || !(this.liveTable(name) ?? this.livePartition(name));
    return (asTable(this.schema, partition)?.columns ?? []).flatMap(({ name: column, notNull }): Alteration[] => {
      if (!notNull || !parts || unsettled.has(column)) return [];
      const own = statedName(partition, column);
      const [from, to] = [this.nameOn(name, column), own ?? this.nameOn(parts.parent, column)];
      // Where the partition is there already, one made-up name of its own is as good as any other name.
      const isAsGood = own !== undefined && !isExact && isMadeUpName(own) && isMadeUpName(from);
      return from && to && from !== to && !isAsGood ? [{ kind: "renameNotNull", from, to }] : [];
    });
  }

  private nameOn(relation: QualifiedName, column: string): string | undefined {
    const had = this.liveName(relation, column);
    if (had) return had;
    const table = findByName(this.schema.tables, relation);
    const given = table?.columns.find(({ name }) => name === column)?.details?.notNullName;
    const partition = table ? undefined : findPartition(this.schema.definitions, relation);
    const parts = partition && readPartitionParts(partition);
    if (parts && !parts.own.get(column)?.notNull && !this.liveTable(relation)) return this.nameOn(parts.parent, column);
    // The server numbers a name that is taken.
    const madeUp = madeUpName(relation, column);
    return given ?? (this.isTaken(madeUp) ? undefined : madeUp);
  }

  private liveName(relation: QualifiedName, column: string): string | undefined {
    const table = this.liveTable(relation);
    if (table) return nameOnTable(table, column);
    const partition = this.livePartition(relation);
    const parent = partition && readPartition(partition)?.parent;
    return parent && (statedName(partition, column) ?? this.liveName(this.comparison.alignment.table(parent), column));
  }

  private liveTable(relation: QualifiedName): Table | undefined {
    const { alignment } = this.comparison;
    const table = findByName(alignment.schema.tables, relation);
    return table && alignment.source(table);
  }

  private livePartition(relation: QualifiedName): SchemaDefinition | undefined {
    return findPartition(this.original.definitions, relation);
  }

  private isTaken(name: string): boolean {
    const { tables, definitions } = this.original;
    this.taken ??= new Set([
      ...tables.flatMap((table) => table.columns.flatMap((column) => nameOnTable(table, column.name) ?? [])),
      ...definitions.flatMap(({ details }) => Object.values(details?.notNullNames ?? {})),
    ]);
    return this.taken.has(name);
  }
}

/** Nothing where it has its parent's name. */
function statedName(partition: SchemaDefinition, column: string): string | undefined {
  const isOwn = readPartitionParts(partition)?.own.get(column)?.notNull;
  return entryOf(partition.details?.notNullNames ?? {}, column) ?? (isOwn && madeUpName(partition, column));
}

function nameOnTable(table: Table, column: string): string | undefined {
  const found = table.columns.find(({ name }) => name === column);
  return found?.notNull && (found.details?.notNullName ?? madeUpName(table, column));
}

function madeUpName({ name }: { name: string }, column: string): string {
  return automaticName(name, [column], "not_null");
}
