import type { Rule } from "../../../../../schema/rule";
import { columnsOf, expressionsOf, hasIndex, rulesOf, uniqueColumnsOf } from "../../../../../schema/rule";
import { displayName, type ForeignKey, findByName, nameKey } from "../../../../../schema/schema";
import type { TablePair } from "../../live/pairs";
import { holdsText } from "../../parts/labels";
import { isSameFamily } from "../../parts/types";
import { renamedAs } from "../../steps/change";
import { keyOf } from "../../steps/keys";
import type { Comparison, Removal } from "../comparison";
import type { Draft, DraftDetails } from "../draft";
import { addComment, addStep, tie } from "../draft";
import { isAlike, pairRules } from "./pairs";

/** The indexes and constraints of every table that the database has. Those of an `unchanged` one may only have to step aside. */
export function diffRules(comparison: Comparison, pairs: TablePair[], unchanged: Set<TablePair>): void {
  const keptKeys: [TablePair, ForeignKey, Rule][] = [];
  const isAllAlike = unchanged.size === pairs.length && comparison.removals.size === 0;
  for (const pair of isAllAlike ? [] : pairs) {
    if (unchanged.has(pair)) {
      for (const from of pair.live.constraints.filter((rule) => rule.kind === "foreignKey"))
        keptKeys.push([pair, from, pair.table.constraints.find(({ name }) => name === from.name) ?? from]);
      continue;
    }
    const { same, replaced, added, removed, leftovers } = pairRules(comparison, pair);
    const isGoing = comparison.removals.has(keyOf.table(pair.live));
    for (const [from, to] of same) {
      // Whether a foreign key can stay depends on the rules of other tables.
      if (from.kind === "foreignKey") keptKeys.push([pair, from, to]);
      else if (!isGoing)
        keepRule(comparison, pair, from, to, [
          ...rebuiltUnder(comparison, pair, from),
          ...restoredUnder(comparison, pair, from),
        ]);
    }
    if (isGoing) continue;
    for (const [from, to] of replaced) {
      const drop = dropRule(comparison, pair, from, {
        origin: to.origin,
        role: "old",
        destructive: isLaxer(comparison, pair, from, to),
      });
      tie(drop, addRule(comparison, pair, to, { role: "new", needs: [drop] }));
    }
    for (const rule of added) addRule(comparison, pair, rule);
    for (const rule of removed) removeRule(comparison, pair, rule);
    for (const rule of leftovers) dropRule(comparison, pair, rule, { role: "leftover" });
  }
  for (const [pair, from, to] of keptKeys) keepForeignKey(comparison, pair, from, to);
  for (const step of comparison.steps) {
    const { change } = step;
    if (change.kind !== "dropRule" || change.rule.kind !== "foreignKey") continue;
    for (const removal of underForeignKey(comparison, change.table, change.rule)) removal.step.needs.add(step);
  }
}

/** Whether it is no longer enforced, or only forgets that its rows were checked. */
function isLaxer(comparison: Comparison, { table }: TablePair, from: Rule, to: Rule): boolean {
  if ("notEnforced" in to) return !("notEnforced" in from);
  return "notValid" in to && !("notValid" in from) && isAlike(comparison, table, from, to);
}

function addRule(comparison: Comparison, pair: TablePair, rule: Rule, details: DraftDetails = {}): Draft {
  const { table } = pair;
  const step = addStep(comparison, { kind: "addRule", table, rule }, { origin: rule.origin, ...details });
  const fill = comparison.goal.rows.get(nameKey(table))?.checkFills?.get(rule.name);
  if (fill) step.needs.add(addStep(comparison, { kind: "updateRows", table, ...fill }, { origin: fill.column.origin }));
  return step;
}

/** Whatever the rule would stand in the way of needs this step. */
function dropRule(comparison: Comparison, { table }: TablePair, rule: Rule, details: DraftDetails): Draft {
  const step = addStep(comparison, { kind: "dropRule", table, rule }, details);
  if (hasIndex(rule)) {
    comparison.removals.set(keyOf.constraint(table, rule.name), { step, name: rule.name });
  }
  for (const name of columnsOf(rule)) {
    const other = comparison.removals.get(keyOf.column(table, name))?.step;
    const isInTheWay = other?.change.kind === "retype" ? changesFamily(other) && expressionsOf(rule).length > 0 : true;
    if (isInTheWay) other?.needs.add(step);
  }
  if (rule.kind === "primaryKey") {
    for (const { change, needs } of comparison.steps) {
      const isLoosened = change.kind === "dropNotNull" && change.table === table;
      if (isLoosened && rule.columns.includes(change.column.name)) needs.add(step);
    }
  }
  return step;
}

/** A rule on a column that is dropped goes with it, and is approved with it. */
function removeRule(comparison: Comparison, pair: TablePair, rule: Rule): void {
  const removals = columnsOf(rule).map((name) => comparison.removals.get(keyOf.column(pair.table, name)));
  const drops = removals.flatMap((removal) => (removal && !removal.back ? [removal.step] : []));
  const [drop] = drops;
  const updates = updatesAgainst(comparison, pair, rule);
  const hindersOthers =
    updates.length > 0 ||
    removals.some((removal) => removal?.back) ||
    (rule.kind === "primaryKey" && drops.length < removals.length) ||
    (rule.kind === "foreignKey" &&
      underForeignKey(comparison, pair.table, rule).some((found) => !drops.includes(found.step)));
  if (drop?.change.kind !== "dropColumn" || drop.change.table !== pair.table || hindersOthers) {
    const step = dropRule(comparison, pair, rule, { destructive: true });
    for (const update of updates) update.needs.add(step);
    return;
  }
  drop.change = { ...drop.change, rules: [...drop.change.rules, rule] };
  if (hasIndex(rule)) comparison.removals.set(keyOf.constraint(pair.table, rule.name), { step: drop, name: rule.name });
}

/** The changes of rows that a check which goes may refuse: old values coming back, or rows taking a type that it names. */
function updatesAgainst({ steps }: Comparison, { table }: TablePair, rule: Rule): Draft[] {
  if (rule.kind !== "check") return [];
  return steps.filter(({ change }) => {
    if (change.kind !== "updateRows" || change.table !== table || !columnsOf(rule).includes(change.column.name))
      return false;
    return change.purpose === "restore" || change.moves?.some(([, to]) => holdsText(rule.expression, to));
  });
}

function keepRule(comparison: Comparison, pair: TablePair, from: Rule, to: Rule, causes: Removal[]): void {
  const { table } = pair;
  const { origin } = to;
  if (causes.length > 0) {
    const lift = dropRule(comparison, pair, from, { origin, role: "lift" });
    const needs = [lift, ...causes.map((cause) => cause.back ?? cause.step)];
    tie(lift, addRule(comparison, pair, to, { role: "putBack", needs }));
    return;
  }
  if (from.name !== to.name) {
    const object = renamedAs(to);
    const named = ({ name }: Rule): { schema: string; name: string } => ({ schema: table.schema, name });
    addStep(comparison, { kind: "rename", object, owner: table, from: named(from), to: named(to) }, { origin });
  }
  if ("notValid" in from && from.notValid && !("notValid" in to && to.notValid))
    addStep(comparison, { kind: "validateRule", table, rule: to }, { origin });
  addComment(comparison, { kind: "rule", table, rule: to }, from, to);
}

function keepForeignKey(comparison: Comparison, pair: TablePair, from: ForeignKey, to: Rule): void {
  const causes = underForeignKey(comparison, pair.table, from);
  const going = comparison.removals.get(keyOf.table(pair.live));
  if (going) {
    if (causes.some((cause) => cause.step !== going.step))
      going.step.needs.add(dropRule(comparison, pair, from, { destructive: true }));
    return;
  }
  const target = findByName(comparison.wanted.tables, from.target);
  const wantedKey = keyOf.uniqueness(from.target, from.targetColumns);
  const staysUnique =
    causes.length === 0 ||
    (target && rulesOf(target).some((rule) => keyOf.uniqueness(target, uniqueColumnsOf(rule) ?? []) === wantedKey));
  if (staysUnique) {
    keepRule(comparison, pair, from, to, causes);
    return;
  }
  for (const { step, name } of causes.filter((cause) => !cause.back).slice(0, 1)) {
    comparison.obstacles.push({
      stepId: step.id,
      message: `${name} cannot go: the foreign key ${from.name} of ${displayName(pair.table)} depends on it, and stays. Remove that key too, or keep ${name}.`,
    });
  }
}

/** The generated columns under a rule that are dropped and added again, which takes the rule along. */
function rebuiltUnder({ removals }: Comparison, { table }: TablePair, rule: Rule): Removal[] {
  if (removals.size === 0) return [];
  return columnsOf(rule).flatMap((name) => {
    const removal = removals.get(keyOf.column(table, name));
    return removal?.back && removal.step.change.kind === "dropColumn" ? [removal] : [];
  });
}

/** A revert brings back one column at a time, and a row that is half restored may break a check over several. */
function restoredUnder({ steps, goal }: Comparison, { table }: TablePair, rule: Rule): Removal[] {
  if (!goal.isRevert || rule.kind !== "check") return [];
  const columns = columnsOf(rule);
  const restores = steps.filter(({ change }) => {
    const isRestore =
      change.kind === "updateRows"
        ? change.purpose === "restore"
        : change.kind === "retype" && change.source === "kept";
    return isRestore && "column" in change && change.table === table && columns.includes(change.column.name);
  });
  return restores.length > 1 ? restores.map((step) => ({ step, back: step, name: rule.name })) : [];
}

/** What a foreign key would stand in the way of, on either side. */
function underForeignKey({ removals }: Comparison, table: TablePair["table"], key: ForeignKey): Removal[] {
  if (removals.size === 0) return [];
  return [
    keyOf.table(key.target),
    ...key.targetColumns.map((name) => keyOf.column(key.target, name)),
    keyOf.constraint(key.target, key.targetIndex ?? ""),
    ...key.columns.map((name) => keyOf.column(table, name)),
  ].flatMap((place) => {
    const removal = removals.get(place);
    return removal && (removal.step.change.kind !== "retype" || changesFamily(removal.step)) ? [removal] : [];
  });
}

function changesFamily({ change }: Draft): boolean {
  return (
    change.kind === "retype" && (change.source !== undefined || !isSameFamily(change.from.type, change.column.type))
  );
}
