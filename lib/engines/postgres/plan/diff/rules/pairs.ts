import type { Rule } from "../../../../../schema/rule";
import { columnsOf, expressionsOf, hasIndex, isInvalid, rulesOf, uniqueColumnsOf } from "../../../../../schema/rule";
import type { Table } from "../../../../../schema/schema";
import { constraintClause, indexClause } from "../../../clauses";
import type { TablePair } from "../../live/pairs";
import { TEMPORARY_PREFIX } from "../../steps/change";
import type { Comparison } from "../comparison";
import { isSameData } from "../same-data";

export interface RulePairs {
  /** They mean the same, whatever their names. */
  same: [live: Rule, wanted: Rule][];
  replaced: [live: Rule, wanted: Rule][];
  added: Rule[];
  removed: Rule[];
  leftovers: Rule[];
}

/** Matches a table's indexes and constraints by what they mean, and only then by name. */
export function pairRules(comparison: Comparison, { table, live }: TablePair): RulePairs {
  const all = rulesOf(live);
  const leftovers = all.filter((rule) => rule.name.startsWith(TEMPORARY_PREFIX));
  const had = new Set(all.filter((rule) => !leftovers.includes(rule)));
  const has = new Set(rulesOf(table).filter((rule) => !rule.name.startsWith(TEMPORARY_PREFIX)));
  const take = (fits: (from: Rule, to: Rule) => boolean): [Rule, Rule][] =>
    had.size === 0
      ? []
      : [...has].flatMap((to): [Rule, Rule][] => {
          for (const from of had) {
            if (!fits(from, to)) continue;
            had.delete(from);
            has.delete(to);
            return [[from, to]];
          }
          return [];
        });
  const isSound = (from: Rule, to: Rule): boolean => {
    if (from.kind !== to.kind) return false;
    const { isExact, isRevert } = comparison.goal;
    // Someone may be giving a partitioned table's index its shares, one partition at a time.
    if (isInvalid(from)) return isInvalid(to) || (!!table.partitionBy && !isExact && !isRevert);
    if (isInvalid(to)) return !(isRevert && table.partitionBy && comparison.descendantsOf(table).length > 0);
    return !((isExact || isRevert) && "notValid" in to && !("notValid" in from));
  };
  const isWrittenAlike = (from: Rule, to: Rule): boolean =>
    isSound(from, to) && (isSameData(from, to) || clauseOf(from) === clauseOf(to));
  const meansTheSame = (from: Rule, to: Rule): boolean =>
    isSound(from, to) && isSpelledAlike(comparison, table, from, to);

  const same = [
    ...take((from, to) => from.name === to.name && isWrittenAlike(from, to)),
    ...take((from, to) => from.name === to.name && meansTheSame(from, to)),
    ...take(isWrittenAlike),
    ...take(meansTheSame),
  ];
  const replaced = [
    ...take(
      (from, to) =>
        from.name === to.name && (hasIndex(from) === hasIndex(to) || (from.kind !== "index" && to.kind !== "index")),
    ),
    ...take(
      (from, to) =>
        from.kind === to.kind && comparison.goal.formerRuleNames.get(to.origin?.id ?? "")?.includes(from.name) === true,
    ),
    ...take(isSuccessor),
  ];
  return { same, replaced, added: [...has], removed: [...had], leftovers };
}

/** Whatever their names, and whether or not they are valid. */
export function isAlike(comparison: Comparison, table: Table, from: Rule, to: Rule): boolean {
  return from.kind === to.kind && (clauseOf(from) === clauseOf(to) || isSpelledAlike(comparison, table, from, to));
}

function clauseOf(rule: Rule): string {
  return rule.kind === "index" ? `${rule.unique === true} ${indexClause(rule)}` : constraintClause(rule);
}

function isSpelledAlike({ speller, samples }: Comparison, table: Table, from: Rule, to: Rule): boolean {
  const flagsOf = (rule: Rule): string =>
    JSON.stringify(
      rule.kind === "index"
        ? [rule.unique, rule.nullsNotDistinct, rule.keys.length, rule.where === undefined]
        : rule.kind === "check" && [rule.noInherit, rule.notEnforced],
    );
  const hasSql = (rule: Rule): boolean =>
    expressionsOf(rule).length > 0 || (rule.kind === "index" && !!rule.parameters);
  if (flagsOf(from) !== flagsOf(to) || !(hasSql(from) || hasSql(to))) return false;
  return speller.same(samples.rule(table, from), samples.rule(table, to));
}

/** Whether the new rule does the old one's job under another name, so that nothing is given up. */
function isSuccessor(from: Rule, to: Rule): boolean {
  if (from.kind === "primaryKey" && to.kind === "primaryKey") return true;
  const [had, has] = [uniqueColumnsOf(from), uniqueColumnsOf(to)];
  if (had) return had.toSorted().join("\0") === has?.toSorted().join("\0");
  if (from.kind === "foreignKey" && to.kind === "foreignKey") return from.columns.join("\0") === to.columns.join("\0");
  const isPlain = from.kind === "index" && !from.unique && !from.method && expressionsOf(from).length === 0;
  const isLike = to.kind === "index" ? !to.method && expressionsOf(to).length === 0 : has !== undefined;
  return isPlain && isLike && columnsOf(from).join("\0") === columnsOf(to).join("\0");
}
