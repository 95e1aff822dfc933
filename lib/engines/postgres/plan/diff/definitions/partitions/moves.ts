import { definitionKey } from "../../../../../../design/definition";
import { type Rule, rulesOf } from "../../../../../../schema/rule";
import type { QualifiedName, Schema, SchemaDefinition, Table } from "../../../../../../schema/schema";
import { displayName, nameKey, qualifiedName } from "../../../../../../schema/schema";
import { descendantsIn } from "../../../live/descendants";
import { isIndexed, readPartitionParts } from "../../../parts/partition";
import { tableOf } from "../../../steps/change";
import type { Comparison } from "../../comparison";
import { addStep, tie } from "../../draft";
import { isAlike } from "../../rules/pairs";
import { asTable, isRuleOn, tableAbove } from "./as-table";
import { staysInPlace } from "./compare";

/** A partition that becomes a table, a table that becomes a partition, or a partition that gets another parent or other bounds. */
export interface Move {
  from?: SchemaDefinition;
  to?: SchemaDefinition;
  /** In the new names, and as the database has it. */
  live: Table;
  original: Table;
}

/**
 * Each partition that moves is detached first and attached last, so the rest of the diff can take it for a table.
 * This gives the comparison in which it is one.
 */
export function withMovesAsTables(comparison: Comparison): { comparison: Comparison; moves: Move[] } {
  const { alignment, live, wanted } = comparison;
  const moves = findMoves(comparison);
  if (moves.length === 0) return { comparison, moves };
  const isKept = (one: SchemaDefinition): boolean =>
    !moves.some((move) =>
      one.kind === "partition" ? nameKey(qualifiedName(one)) === nameKey(move.live) : isRuleOn(one, move.live),
    );
  // A foreign key to what is no model's table is a definition on any table.
  const remaining = comparison.definitions.filter((one) => isKept(one) || (one.kind === "constraint" && !one.rule));
  const joining = moves.flatMap((move) => (move.to && readyToAttach(comparison, move, move.to)) ?? []);
  const joiningKeys = new Set(joining.map(nameKey));
  // A rule that the table lacks is still made as a definition, before the table is attached.
  const isNew = (one: SchemaDefinition): boolean =>
    joining.some((table) => isRuleOn(one, table) && !rulesOf(table).some(({ name }) => name === one.name));
  return {
    moves,
    comparison: {
      ...comparison,
      live: {
        ...live,
        tables: [...live.tables, ...moves.flatMap((move) => (move.from ? move.live : []))],
        definitions: live.definitions.filter(isKept),
      },
      wanted: {
        ...wanted,
        tables: [...wanted.tables.filter((table) => !joiningKeys.has(nameKey(table))), ...joining],
        definitions: wanted.definitions.filter((one) => isKept(one) || isNew(one)),
      },
      definitions: remaining,
      descendantsOf: descendantsIn({ ...alignment.schema, definitions: remaining }),
    },
  };
}

function findMoves(comparison: Comparison): Move[] {
  const { alignment, live, goal } = comparison;
  const partitionsIn = (definitions: SchemaDefinition[]): Map<string, SchemaDefinition> =>
    new Map(definitions.flatMap((one) => (one.kind === "partition" ? [[nameKey(qualifiedName(one)), one]] : [])));
  const [had, has] = [partitionsIn(comparison.definitions), partitionsIn(goal.wanted.definitions)];
  if (had.size + has.size === 0) return [];
  const wantedTables = new Set(goal.wanted.tables.map(nameKey));
  const joining = live.tables.flatMap((table): Move[] => {
    const to = has.get(nameKey(table));
    return to && !wantedTables.has(nameKey(table)) ? [{ to, live: table, original: alignment.source(table) }] : [];
  });
  const leaving = [...had].flatMap(([key, from]): Move[] => {
    const to = wantedTables.has(key) ? undefined : has.get(key);
    if (to ? staysInPlace(comparison, alignment.source(from), to) : !wantedTables.has(key)) return [];
    const [table, original] = [asTable(live, from, alignment), asTable(alignment.original, from)];
    return table && original ? [{ from, to, live: table, original }] : [];
  });
  return [...joining, ...leaving];
}

/** ATTACH wants the parent's columns and checks. It takes over the indexes and keys that fit, and makes the others. */
function readyToAttach(comparison: Comparison, { live, from }: Move, partition: SchemaDefinition): Table | undefined {
  const { wanted, alignment, goal } = comparison;
  const all = afterwards(comparison);
  const table = asTable(all, partition, alignment);
  const parent = tableAbove(all, readPartitionParts(partition)?.parent ?? live, alignment);
  if (!table || !parent) return undefined;
  const checks = parent.constraints.filter(({ kind }) => kind === "check");
  const isNamed = (definitions: SchemaDefinition[], rule: Rule): SchemaDefinition | undefined =>
    definitions.find(
      (one) => isRuleOn(one, live) && one.name === rule.name && (one.kind === "index") === (rule.kind === "index"),
    );
  const stays = (rule: Rule): boolean => {
    if (checks.some(({ name }) => name === rule.name)) return false;
    const had = from && isNamed(comparison.definitions, rule);
    const isHandMade = had !== undefined && !had.implied && !goal.removable.has(definitionKey(had));
    const fits = (other: Rule): boolean => other.kind !== "check" && isAlike(comparison, parent, rule, other);
    const [listed, isTakenOver] = [isNamed(wanted.definitions, rule), rulesOf(parent).some(fits)];
    // An index that is to be the partition's own is made again afterwards, since ATTACH would take it over.
    if (listed && isTakenOver && goal.isExact && !from) return listed.details?.shareOf !== undefined;
    return isHandMade || listed !== undefined || isTakenOver;
  };
  return {
    ...table,
    access: live.access,
    columns: table.columns.map((column) => {
      const { details, grants, comment } = live.columns.find(({ name }) => name === column.name) ?? {};
      return { ...column, details, grants, comment };
    }),
    indexes: live.indexes.filter(stays),
    constraints: [...live.constraints.filter(stays), ...checks.map((check) => ({ ...check, comment: undefined }))],
  };
}

/** The wanted tables and partitions, and after them the partitions that are left alone. */
function afterwards({ wanted, goal, definitions }: Comparison): Schema {
  return {
    ...wanted,
    definitions: [...goal.wanted.definitions, ...definitions.filter(({ kind }) => kind === "partition")],
  };
}

/** Call it when the steps on the tables are known. */
export function addMoves(comparison: Comparison, moves: Move[]): void {
  const { alignment, steps } = comparison;
  if (moves.length === 0) return;
  const [before, after] = [descendantsIn(alignment.schema), descendantsIn(afterwards(comparison))];
  const others = [...steps];
  const around = (table: Table, descendantsOf: (above: QualifiedName) => QualifiedName[]): typeof steps =>
    others.filter(({ change }) => {
      const subject = tableOf(change);
      const isAbove = subject && descendantsOf(subject).some((one) => nameKey(one) === nameKey(table));
      return subject && (nameKey(subject) === nameKey(table) || (isAbove && !("definition" in change)));
    });
  for (const { from, to, live } of moves) {
    const [had, has] = [from && readPartitionParts(from), to && readPartitionParts(to)];
    const detach =
      from &&
      had &&
      addStep(
        comparison,
        {
          kind: "alterDefinition",
          definition: from,
          alterations: [{ kind: "detach", parent: alignment.table(had.parent) }],
        },
        { origin: to?.origin },
      );
    for (const step of around(live, before)) {
      const { change } = step;
      if (change.kind === "rename" && (change.object === "table" || change.object === "column"))
        detach?.needs.add(step);
      else if (detach) step.needs.add(detach);
    }
    for (const { id, change } of comparison.goal.isRevert ? [] : around(live, () => [])) {
      // Kept values go back to a table, and could not follow this one into or out of its parent.
      if (change.kind === "dropColumn" || change.kind === "retype")
        comparison.obstacles.push({
          stepId: id,
          message: `${displayName(live)} is attached or detached, and its column ${change.column.name} ${change.kind === "retype" ? "changes its type" : "goes"}. Make the two changes in separate upgrades.`,
        });
    }
    if (!to || !has) continue;
    // A foreign key to the parent comes later, since it needs this partition's rows.
    const needs = around(live, after).filter(
      ({ change }) => change.kind !== "addRule" || change.rule.kind !== "foreignKey",
    );
    const attach = addStep(
      comparison,
      {
        kind: "alterDefinition",
        definition: to,
        alterations: [{ kind: "attach", parent: has.parent, values: has.values }],
      },
      { origin: to.origin, needs: [detach, ...needs] },
    );
    // ATTACH would take an index that is meant as the partition's own for a share.
    for (const step of attach.needs) {
      const made = step.change.kind === "createDefinition" ? step.change.definition : undefined;
      if (made && isIndexed(made) && !made.details?.shareOf && attach.needs.delete(step)) step.needs.add(attach);
    }
    if (detach) tie(detach, attach);
  }
}
