import {
  type Column,
  findByName,
  nameKey,
  primaryKeyOf,
  type QualifiedName,
  type Table,
} from "../../../../schema/schema";
import { mayAddRows, namesIn, writtenNames } from "../../../../sql/data-statements";
import { keysMissingFrom } from "../../../../upgrade/data/kept-in-step";
import { type Change, isRestriction, tableOf } from "../steps/change";
import { type DataChange, tablesWrittenBy } from "../steps/data-change";
import { tablesOf } from "../steps/move";
import type { Comparison } from "./comparison";
import { addStep, type Draft } from "./draft";

/**
 * Adds the data steps and the changes of reference rows, each after what it needs, and before what it makes true or
 * still reads. Rows are put before the fills and data steps, which may read them, and removed after.
 */
export function diffData(comparison: Comparison): void {
  const { data = [], isRevert } = comparison.goal;
  if (data.length === 0) return;
  for (const change of data.filter(addsRows)) loosenLeaving(comparison, change);
  const others = [...comparison.steps];
  const earlier: Draft[] = [];
  for (const given of inOrder(data)) {
    const isNew = given.kind === "putRows" && given.had && !findByName(comparison.live.tables, given.table);
    const change = isNew ? { ...given, isEmpty: true } : given;
    const origin = change.kind === "runSql" ? undefined : change.table.origin;
    const step = addStep(comparison, change, { origin, destructive: change.kind === "removeRows" && !isRevert });
    for (const other of others) {
      const place = placeOf(comparison, other, change);
      if (place === "before") step.needs.add(other);
      if (place === "after") other.needs.add(step);
    }
    for (const other of earlier) if (follows(comparison, change, other.change as DataChange)) step.needs.add(other);
    earlier.push(step);
  }
}

/** Whether a new required column has to wait for the values that a data step or the reference rows give it. */
export function awaitsData(comparison: Comparison, table: Table, column: Column): boolean {
  const gives = (change: DataChange): boolean =>
    change.kind !== "removeRows" &&
    writes(change, table) &&
    (change.kind === "runSql" || change.set.columns.includes(column.name));
  return needsValue(column) && (comparison.goal.data?.some(gives) ?? false);
}

function needsValue({ notNull, default: given, generation }: Column): boolean {
  return notNull === true && given === undefined && generation === undefined;
}

function addsRows(change: DataChange): boolean {
  if (change.kind === "runSql") return mayAddRows(change.step.sql);
  if (change.kind === "removeRows" || change.ifStill) return false;
  return change.had?.every((keys) => keysMissingFrom(keys, change.set).length > 0) ?? true;
}

/** A required column that is about to go must not refuse the new rows. */
function loosenLeaving(comparison: Comparison, change: DataChange): void {
  for (const drop of [...comparison.steps]) {
    if (drop.change.kind !== "dropColumn" || drop.role || !writes(change, drop.change.table)) continue;
    const { table, column } = drop.change;
    const isInKey = primaryKeyOf(findByName(comparison.live.tables, table) ?? table)?.columns.includes(column.name);
    if (!needsValue(column) || isInKey) continue;
    const optional = { ...column, notNull: undefined };
    drop.needs.add(addStep(comparison, { kind: "dropNotNull", table, column: optional }));
    drop.change = { ...drop.change, column: optional };
  }
}

/** The rows that others point at are put first, and removed last. A revert has its own order. */
function inOrder(data: DataChange[]): DataChange[] {
  if (data.some((change) => change.kind === "putRows" && !change.had)) return data;
  const parentsFirst = (kind: "putRows" | "removeRows"): DataChange[] => {
    const all = data.flatMap((change) => (change.kind !== "runSql" && change.kind === kind ? change : []));
    const [seen, ordered] = [new Set<DataChange>(), [] as DataChange[]];
    const visit = (change: (typeof all)[number]): void => {
      if (seen.has(change)) return;
      seen.add(change);
      for (const other of all) if (pointsAt(change.table, other.table)) visit(other);
      ordered.push(change);
    };
    all.forEach(visit);
    return ordered;
  };
  return [
    ...parentsFirst("putRows"),
    ...data.filter(({ kind }) => kind === "runSql"),
    ...parentsFirst("removeRows").reverse(),
  ];
}

function follows(comparison: Comparison, change: DataChange, earlier: DataChange): boolean {
  if (change.kind === "runSql") return earlier.kind === "runSql" || concerns(comparison, change, earlier.table);
  if (earlier.kind === "runSql") return true;
  const [one, other] = [change.table, earlier.table];
  return nameKey(one) === nameKey(other) || pointsAt(one, other) || pointsAt(other, one);
}

function placeOf(
  comparison: Comparison,
  { change: other, role }: Draft,
  change: DataChange,
): "before" | "after" | undefined {
  const table = tableOf(other);
  const isConcerned = table !== undefined && concerns(comparison, change, table);
  const isReferrer = (): boolean =>
    table !== undefined &&
    [comparison.live, comparison.wanted].some(({ tables }) =>
      tablesWrittenBy(change).some((one) => pointsAt(findByName(tables, table), one)),
    );
  switch (other.kind) {
    case "createEnum":
    case "addLabel":
      return usesEnum(comparison, change, other.enum) ? "before" : undefined;
    case "rename":
      if (other.object === "enum" || other.object === "label")
        return usesEnum(comparison, change, other.owner ?? other.to) ? "before" : undefined;
      return isConcerned && (other.object === "table" || other.object === "column") ? "before" : undefined;
    case "moveRows":
      return tablesOf(other.move).some((one) => concerns(comparison, change, one)) ? "before" : undefined;
    case "createTable":
    case "restoreRows":
    case "dropNotNull":
    case "retype":
      return isConcerned ? "before" : undefined;
    case "setDefault":
      return isConcerned && role !== "lift" ? "before" : undefined;
    case "addColumn":
      return isConcerned && other.column.generation?.kind !== "expression" ? "before" : undefined;
    case "updateRows":
      if (change.kind !== "putRows" || !change.had || other.purpose !== "fill")
        return isConcerned || (change.kind === "removeRows" && isReferrer()) ? "before" : undefined;
      return isConcerned || isReferrer() || namesIn(other.value).has(change.table.name) ? "after" : undefined;
    case "dropTable":
    case "dropColumn":
      if (role || (other.kind === "dropColumn" && other.column.generation?.kind === "expression")) return undefined;
      if (change.kind === "removeRows") return takesLinkTo(other, change.table) ? "before" : undefined;
      return change.kind === "runSql" && isConcerned ? "after" : undefined;
    default:
      // ON CONFLICT may need the unique index of a new table, which has no rows to mend.
      if (other.kind === "addRule" && other.rule.kind === "index" && !findByName(comparison.live.tables, other.table))
        return isConcerned && change.kind === "runSql" ? "before" : undefined;
      return tightens(other, role, change) ? "after" : undefined;
  }
}

/** Whether it adds a rule that the rows have to meet, and that this change may make true. */
function tightens(other: Change, role: Draft["role"], change: DataChange): boolean {
  if (role === "lift" || role === "putBack") return false;
  if (other.kind === "alterDefinition") return change.kind === "runSql" && other.alterations.some(isRestriction);
  if (other.kind === "setNotNull") return writes(change, other.table);
  if (other.kind !== "addRule" && other.kind !== "validateRule") return false;
  const { rule, table } = other;
  if (rule.kind === "index" && !rule.unique) return false;
  return writes(change, table) || (rule.kind === "foreignKey" && writes(change, rule.target));
}

function takesLinkTo(drop: Change & { kind: "dropTable" | "dropColumn" }, target: QualifiedName): boolean {
  const rules = drop.kind === "dropTable" ? drop.table.constraints : drop.rules;
  return rules.some((rule) => rule.kind === "foreignKey" && nameKey(rule.target) === nameKey(target));
}

function writes(change: DataChange, table: QualifiedName): boolean {
  return (
    (change.kind === "runSql" && !writtenNames(change.step.sql)) ||
    findByName(tablesWrittenBy(change), table) !== undefined
  );
}

function concerns({ formerNames }: Comparison, change: DataChange, table: QualifiedName): boolean {
  return (
    writes(change, table) || (change.kind === "runSql" && namesIn(change.step.sql).has(formerNames.of(table.name)))
  );
}

function usesEnum(comparison: Comparison, change: DataChange, { name }: QualifiedName): boolean {
  const tables = comparison.wanted.tables.filter((table) => concerns(comparison, change, table));
  const texts = [
    change.kind === "runSql" ? change.step.sql : "",
    ...tables.flatMap(({ columns }) => columns.map(({ type }) => type)),
  ];
  return texts.some((text) => namesIn(text).has(name));
}

function pointsAt(table: Table | undefined, target: QualifiedName): boolean {
  return (
    table?.constraints.some((rule) => rule.kind === "foreignKey" && nameKey(rule.target) === nameKey(target)) ?? false
  );
}
