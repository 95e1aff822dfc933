import {
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type SchemaDefinition,
  type Table,
} from "../../../../../schema/schema";
import { outerTokens } from "../../../../../sql/brackets";
import { quoteName } from "../../../../../sql/quote";
import { codeTokens, isWord, sameTokens } from "../../../../../sql/tokens";
import { defaultClause, defaultOf, parameterClauses } from "../../../clauses";
import { type PartitionParts, readPartitionParts } from "../../parts/partition";
import { definitionSample } from "../../samples/definition-samples";
import type { Comparison } from "../comparison";
import type { Verdict } from "./compare";

/** A partition keeps its parent and its bounds. What it has of its own is altered in place. `live` is as the database has it. */
export function comparePartitions(comparison: Comparison, live: SchemaDefinition, wanted: SchemaDefinition): Verdict {
  const [had, has] = [readPartitionParts(live), readPartitionParts(wanted)];
  const hasSameBounds = (): boolean => {
    const key = had && partitionKeyOf(comparison, had.parent);
    return comparison.speller.same(definitionSample(live, key), definitionSample(wanted, key));
  };
  const isInPlace =
    had &&
    has &&
    nameKey(had.parent) === nameKey(has.parent) &&
    (sameTokens(had.bounds, has.bounds) || comparison.goal.isSpelledAs(wanted, live) || hasSameBounds());
  if (!isInPlace) return { kind: "impossible", why: "change a partition's parent or bounds in place" };
  const { clauses, required } = columnChanges(comparison, had, has);
  if (had.unlogged !== has.unlogged) clauses.push(has.unlogged ? "SET UNLOGGED" : "SET LOGGED");
  clauses.push(...parameterClauses(had.parameters, has.parameters));
  return clauses.length === 0
    ? { kind: "same" }
    : { kind: "alter", clauses, required, removes: has.unlogged && !had.unlogged };
}

function columnChanges(
  comparison: Comparison,
  had: PartitionParts,
  has: PartitionParts,
): { clauses: string[]; required: string[] } {
  const { speller, samples, steps } = comparison;
  const changes = { clauses: [] as string[], required: [] as string[] };
  const parent = had.own.size + has.own.size > 0 ? tableAbove(comparison, has.parent) : undefined;
  if (!parent) return changes;
  for (const column of parent.columns) {
    const [from, to] = [had.own.get(column.name), has.own.get(column.name)];
    const alter = `ALTER COLUMN ${quoteName(column.name)}`;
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
      changes.clauses.push(
        `${alter} ${sameTokens(next, "NULL") ? "DROP DEFAULT" : `SET DEFAULT ${defaultClause(next)}`}`,
      );
    if (column.notNull || from?.notNull === to?.notNull) continue;
    changes.clauses.push(`${alter} ${to?.notNull ? "SET" : "DROP"} NOT NULL`);
    if (to?.notNull) changes.required.push(column.name);
  }
  return changes;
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
