import { rulesOf } from "../../../schema/rule";
import type { Column, Constraint } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { columnsOfRule } from "../../common/plan/alignment";
import { type Step, stepsOf } from "../../common/plan/change";
import { isUnique } from "../../common/plan/diff-table";
import type { TableWork, Unit } from "../../common/plan/engine-sql";
import { folded, hasSubquery } from "../../common/plan/expressions";
import { columnSql, isLiteral } from "./clauses";

const { name: quote } = QUOTE.sqlite;

/** The steps of a table but for its renames and indexes, which never need a rebuild. */
export function ownSteps({ steps }: TableWork): Step[] {
  return steps.filter(
    ({ change }) => !change.kind.startsWith("rename") && !("rule" in change && change.rule.kind === "index"),
  );
}

/** The units that change a table without a rebuild, or nothing where ALTER TABLE cannot. Its columns are dropped `late`. */
export function inPlace(work: TableWork, hasTriggers: boolean): Record<"early" | "late", Unit[]> | undefined {
  const { after, values } = work;
  const left = new Set(ownSteps(work));
  const alter = `ALTER TABLE ${quote(after.name)}`;
  const early: Unit[] = [];

  const additions = stepsOf(work.steps, "addColumn");
  const isAppended = additions.every(
    ({ change }, place) => after.columns.at(place - additions.length)?.name === change.column.name,
  );
  if (!isAppended || !additions.every(({ change }) => canBeAdded(change.column))) return undefined;
  for (const step of additions) {
    const { column } = step.change;
    const rules = stepsOf(work.steps, "addRule").filter(({ change: { rule } }) => {
      const columns = columnsOfRule("sqlite", rule);
      const isOwn = columns.size === 1 && columns.has(folded(column.name));
      return isOwn && (rule.kind === "foreignKey" || (rule.kind === "check" && !values.has(column.name)));
    });
    const constraints = rules.map(({ change }) => change.rule as Constraint);
    early.push({
      steps: [...rules, step],
      statements: [`${alter} ADD COLUMN ${columnSql(after, column, constraints)}`],
    });
    for (const one of [step, ...rules]) left.delete(one);
  }

  // An UPDATE would fire triggers, trip over a unique rule halfway through a swap, or read what it has just written.
  const updates = stepsOf(work.steps, "updateRows");
  const isKeyed = (name: string): boolean =>
    rulesOf(after).some((rule) => isUnique(rule) && columnsOfRule("sqlite", rule).has(folded(name)));
  if (updates.length > 0) {
    if (hasTriggers || [...values].some(([name, value]) => isKeyed(name) || hasSubquery("sqlite", value)))
      return undefined;
    const settings = [...values].map(([name, value]) => `${quote(name)} = ${value}`);
    const conditions = updates.map(({ change }) =>
      change.purpose === "fill" ? `${quote(change.column.name)} IS NULL` : change.where,
    );
    early.push({
      steps: updates,
      statements: [`UPDATE OR ABORT ${quote(after.name)} SET ${settings.join(", ")} WHERE ${conditions.join(" OR ")}`],
    });
    for (const one of updates) left.delete(one);
  }

  const drops = stepsOf(work.steps, "dropColumn");
  if (left.size > drops.length || drops.some(({ change }) => change.column.generation)) return undefined;
  const hazards: Unit["hazards"] = [
    { kind: "rewrite", message: `Rewrites every row of ${after.name}. Writers wait until the upgrade commits.` },
  ];
  return {
    early,
    late: drops.map((step) => ({
      steps: [step],
      statements: [`${alter} DROP COLUMN ${quote(step.change.column.name)}`],
      hazards,
      stalls: true,
    })),
  };
}

function canBeAdded({ default: given = "NULL", notNull, generation }: Column): boolean {
  if (generation) return generation.kind === "expression" && generation.virtual === true;
  return isLiteral(given) && !/^current_/i.test(given) && !(notNull && /^null$/i.test(given));
}
