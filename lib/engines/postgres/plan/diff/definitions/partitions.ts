import { definitionKey } from "../../../../../design/definition";
import {
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type SchemaDefinition,
  type Table,
} from "../../../../../schema/schema";
import { outerTokens } from "../../../../../sql/brackets";
import { codeTokens, isWord, sameTokens } from "../../../../../sql/tokens";
import { defaultOf } from "../../../clauses";
import { type PartitionParts, readPartitionParts } from "../../parts/partition";
import { definitionSample } from "../../samples/definition-samples";
import type { Alteration } from "../../steps/change";
import type { Comparison } from "../comparison";
import { isSameData } from "../same-data";
import type { Difference } from "./difference";

/** A partition keeps its parent and its bounds. What it has of its own is altered in place. `live` is as the database has it. */
export function comparePartitions(
  comparison: Comparison,
  live: SchemaDefinition,
  wanted: SchemaDefinition,
): Difference {
  const [had, has] = [readPartitionParts(live), readPartitionParts(wanted)];
  const hasSameBounds = (): boolean => {
    const key = had && partitionKeyOf(comparison, had.parent);
    return comparison.speller.same(definitionSample(live, key), definitionSample(wanted, key));
  };
  const isInPlace =
    had &&
    has &&
    nameKey(had.parent) === nameKey(has.parent) &&
    (sameTokens(had.bounds, has.bounds) || comparison.goal.knownSame.has(definitionKey(wanted)) || hasSameBounds());
  if (!isInPlace) return { kind: "impossible", why: "change a partition's parent or bounds in place" };
  const alterations = columnAlterations(comparison, had, has);
  if (had.unlogged !== has.unlogged) alterations.push({ kind: "logging", unlogged: has.unlogged });
  if (!isSameData(had.parameters, has.parameters))
    alterations.push({ kind: "parameters", from: had.parameters, to: has.parameters });
  return alterations.length === 0 ? { kind: "same" } : { kind: "alter", alterations };
}

function columnAlterations(comparison: Comparison, had: PartitionParts, has: PartitionParts): Alteration[] {
  const { speller, samples, steps } = comparison;
  const alterations: Alteration[] = [];
  const parent = had.own.size + has.own.size > 0 ? tableAbove(comparison, has.parent) : undefined;
  if (!parent) return alterations;
  for (const column of parent.columns) {
    const [from, to] = [had.own.get(column.name), has.own.get(column.name)];
    // A parent's new default goes to every partition, in place of their own.
    const isOverwritten = steps.some(
      ({ change }) =>
        (change.kind === "setDefault" || change.kind === "retype") &&
        nameKey(change.table) === nameKey(parent) &&
        change.column.name === column.name,
    );
    const given = defaultOf(parent, column) ?? "NULL";
    const [old, next] = [isOverwritten ? given : (from?.default ?? given), to?.default ?? given];
    if (!sameTokens(old, next) && !speller.same(samples.default(column, old), samples.default(column, next)))
      alterations.push({ kind: "default", column: column.name, value: sameTokens(next, "NULL") ? undefined : next });
    if (!column.notNull && from?.notNull !== to?.notNull)
      alterations.push({ kind: "notNull", column: column.name, isRequired: to?.notNull === true });
  }
  return alterations;
}

/** The table at the top, with its columns as the partitions between pass them down. */
function tableAbove(comparison: Comparison, parent: QualifiedName, seen: string[] = []): Table | undefined {
  const { wanted, live, alignment } = comparison;
  const table = findByName(wanted.tables, alignment.table(parent)) ?? findByName(live.tables, parent);
  if (table || seen.includes(nameKey(parent))) return table;
  const definition = findPartition([...wanted.definitions, ...live.definitions], parent);
  const between = definition && readPartitionParts(definition);
  const top = between && tableAbove(comparison, between.parent, [...seen, nameKey(parent)]);
  return top && { ...top, columns: top.columns.map((column) => ({ ...column, ...between.own.get(column.name) })) };
}

function partitionKeyOf({ alignment }: Comparison, parent: QualifiedName): string | undefined {
  const table = findByName(alignment.schema.tables, alignment.table(parent));
  if (table) return alignment.source(table).partitionBy;
  const { sql = "" } = findPartition(alignment.schema.definitions, parent) ?? {};
  const tokens = outerTokens(codeTokens(sql));
  const by = tokens.findIndex((token, place) => isWord(token, "by") && isWord(tokens[place - 1], "partition"));
  return by < 0 ? undefined : sql.slice(tokens[by]?.end, tokens[by + 3]?.end);
}

function findPartition(definitions: SchemaDefinition[], name: QualifiedName): SchemaDefinition | undefined {
  return definitions.find((one) => one.kind === "partition" && nameKey(qualifiedName(one)) === nameKey(name));
}
