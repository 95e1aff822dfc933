import { definitionKey } from "../../../../../../design/definition";
import {
  type Column,
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type SchemaDefinition,
  type Table,
} from "../../../../../../schema/schema";
import { mentionedNames, renameColumns } from "../../../../../../sql/mentions";
import { quoteQualified } from "../../../../../../sql/quote";
import { sameTokens } from "../../../../../../sql/tokens";
import { defaultOf } from "../../../../clauses";
import { type PartitionParts, readPartitionParts } from "../../../parts/partition";
import { definitionSample } from "../../../samples/definition-samples";
import type { Sample } from "../../../samples/sample";
import type { Alteration } from "../../../steps/change";
import type { Comparison } from "../../comparison";
import { isSameData } from "../../same-data";
import type { Difference } from "../difference";
import { findPartition, tableAbove } from "./as-table";

/** Whether a partition keeps its parent and its bounds. `live` is as the database has it. */
export function staysInPlace(comparison: Comparison, live: SchemaDefinition, wanted: SchemaDefinition): boolean {
  if (live.sql === wanted.sql) return true;
  const [had, has] = [readPartitionParts(live), readPartitionParts(wanted)];
  if (!had || !has) return true;
  const { alignment, speller, goal } = comparison;
  // The design may still call the parent by its old name.
  if (![had.parent, alignment.table(had.parent)].map(nameKey).includes(nameKey(has.parent))) return false;
  const bounds = [had.bounds, renameColumns(had.bounds, alignment.columnRenames(qualifiedName(live)))];
  if (bounds.some((one) => sameTokens(one, has.bounds)) || goal.knownSame.has(definitionKey(wanted))) return true;
  const key = partitionKeyOf(comparison, had.parent);
  const sample = (one: SchemaDefinition): Sample | undefined =>
    definitionSample(
      { ...one, sql: `CREATE TABLE p PARTITION OF ${quoteQualified(had.parent)} ${(one === live ? had : has).bounds}` },
      key,
    );
  return speller.same(sample(live), sample(wanted));
}

/** What a partition that stays in place has of its own. `live` is as the database has it. */
export function comparePartitions(
  comparison: Comparison,
  live: SchemaDefinition,
  wanted: SchemaDefinition,
): Difference {
  const [had, has] = [readPartitionParts(live), readPartitionParts(wanted)];
  if (!had || !has) return { kind: "same" };
  const alterations = columnAlterations(comparison, had, has).filter(
    (one) => one.kind !== "notNull" || one.isRequired || !isInLastingKey(comparison, live, one.column ?? ""),
  );
  if (had.unlogged !== has.unlogged) alterations.push({ kind: "logging", unlogged: has.unlogged });
  if (!isSameData(had.parameters, has.parameters))
    alterations.push({ kind: "parameters", from: had.parameters, to: has.parameters });
  return alterations.length === 0 ? { kind: "same" } : { kind: "alter", alterations };
}

/** A primary key that was made by hand stays, and its columns stay required with it. So do those of one that is wanted. */
function isInLastingKey({ alignment, goal }: Comparison, partition: SchemaDefinition, column: string): boolean {
  const keeps = (key: string): boolean => {
    const wanted = goal.wanted.definitions.find((one) => definitionKey(one) === key);
    return wanted ? mentionedNames(wanted.sql).has(column) : !goal.removable.has(key);
  };
  return alignment.original.definitions.some(
    (one) =>
      one.on === partition.name &&
      one.schema === partition.schema &&
      one.rule?.kind === "primaryKey" &&
      one.rule.columns.includes(column) &&
      !one.details?.shareOf &&
      keeps(definitionKey(one)),
  );
}

function columnAlterations(comparison: Comparison, had: PartitionParts, has: PartitionParts): Alteration[] {
  const { speller, samples, steps, alignment } = comparison;
  const alterations: Alteration[] = [];
  const parent = had.own.size + has.own.size > 0 ? wantedAbove(comparison, has.parent) : undefined;
  if (!parent) return alterations;
  for (const column of parent.columns) {
    const [from, to] = [had.own.get(column.name), has.own.get(column.name)];
    const isOn = (change: { table: Table; column: Column }): boolean =>
      nameKey(change.table) === nameKey(parent) && change.column.name === column.name;
    // A parent's new default goes to every partition, in place of their own.
    const isOverwritten = steps.some(
      ({ change }) => (change.kind === "setDefault" || change.kind === "retype") && isOn(change),
    );
    const given = defaultOf(parent, column) ?? "NULL";
    const [old, next] = [isOverwritten ? given : (from?.default ?? given), to?.default ?? given];
    if (!sameTokens(old, next) && !speller.same(samples.default(column, old), samples.default(column, next)))
      alterations.push({ kind: "default", column: column.name, value: sameTokens(next, "NULL") ? undefined : next });
    // From PostgreSQL 18 on, its own NOT NULL would stay beside the one that the parent is about to get.
    const givesWay =
      from?.notNull &&
      (alignment.original.server?.version ?? 0) >= 18 &&
      steps.some(({ change }) => change.kind === "setNotNull" && isOn(change));
    if ((!column.notNull || givesWay) && from?.notNull !== to?.notNull)
      alterations.push({ kind: "notNull", column: column.name, isRequired: to?.notNull === true });
  }
  return alterations;
}

function wantedAbove({ wanted, live, alignment }: Comparison, parent: QualifiedName): Table | undefined {
  const tables = [...wanted.tables, ...live.tables];
  return tableAbove({ tables, definitions: [...wanted.definitions, ...live.definitions] }, parent, alignment);
}

function partitionKeyOf({ alignment: { original } }: Comparison, parent: QualifiedName): string | undefined {
  const between = findPartition(original.definitions, parent);
  return (between ? readPartitionParts(between) : findByName(original.tables, parent))?.partitionBy;
}
