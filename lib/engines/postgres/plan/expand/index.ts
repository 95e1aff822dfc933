import { listed } from "../../../../design/inflection";
import { nameKey } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import type { Planned } from "..";
import type { Change } from "../steps/change";
import { freezeSteps, type Step } from "../steps/step";
import { summarize } from "../steps/summary";
import { rulePart } from "../touched/change-parts";
import type { Part } from "../touched/part";
import { follows } from "./follows";
import { isInPrimaryKey, isUnserved, mindsNull, verdictOn } from "./waits";

/** The first half of an upgrade: what old and new code can both run with. */
export interface Expansion {
  planned: Planned;
  /** The ids of the steps that wait until old code is gone. */
  later: ReadonlySet<string>;
  /** What new code needs and does not get yet, each in a sentence. */
  unserved: string[];
  /** The checks that it leaves laxer than the design has them. */
  eased: Part[];
}

/** `isAgain`: the database has had the first half of this very upgrade. */
export function expand(whole: Planned, isAgain: boolean): Expansion {
  const planned = { ...whole, steps: freezeSteps(whole.steps.flatMap((step) => inHalves(whole, step))) };
  const followers = new Map<Step, Step[]>(planned.steps.map((step) => [step, []]));
  for (const step of planned.steps)
    for (const other of [...step.needs, ...step.partners]) followers.get(other)?.push(step);

  const later = new Set<string>();
  const unserved: string[] = [];
  const isAside = ({ change }: Step): number => Number(change.kind === "rename" && change.purpose !== undefined);
  for (const root of planned.steps.toSorted((one, other) => isAside(one) - isAside(other))) {
    const verdict = verdictOn(planned, root, isAgain);
    if (verdict === "runs" || later.has(root.id)) continue;
    const reached = new Set([root]);
    for (const step of reached) {
      const all = [...(followers.get(step) ?? []), ...planned.steps.filter((other) => follows(other, step))];
      for (const follower of all) if (!later.has(follower.id)) reached.add(follower);
    }
    for (const { id } of reached) later.add(id);
    const needed = [...reached].filter((step) => step !== root && isNeeded(step));
    const others = listed(
      needed.map(({ summary }) => `"${summary}"`),
      3,
    );
    if (verdict !== "waits")
      unserved.push(
        `"${root.summary}" cannot serve both releases, since ${verdict.clash}. It waits${needed.length > 0 ? `, with ${others}` : ""}, and new code may fail until the upgrade is finished.`,
      );
    else if (needed.length > 0)
      unserved.push(`${others} can only follow "${root.summary}". New code may fail until the upgrade is finished.`);
  }
  const eased: Part[] = [];
  const steps = planned.steps.map((step) => {
    const change = later.has(step.id) ? undefined : eitherCheck(step);
    if (!change) return step;
    eased.push(rulePart(change.table, change.rule));
    return { ...step, change, summary: `${step.summary}, or the old one` };
  });
  return { planned: { ...planned, steps: freezeSteps(steps) }, later, unserved, eased };
}

/** Whether new code fails while it waits with another step. */
function isNeeded({ change, role }: Step): boolean {
  if (change.kind === "rename") return !change.purpose && (change.object === "table" || change.object === "column");
  if (change.kind === "createDefinition") return !role && change.definition.on === undefined;
  return !role && ["createTable", "addColumn", "createEnum", "addLabel"].includes(change.kind);
}

/** A column that only one release writes has to let the other's inserts through. */
function inHalves(planned: Planned, step: Step): Step[] {
  const { change } = step;
  if (step.role || (change.kind !== "addColumn" && change.kind !== "dropColumn")) return [step];
  const { table, column } = change;
  if (!planned.pairs.has(nameKey(table))) return [step];
  const beside = (other: Change, place: string, needs: readonly Step[], destructive = false): Step => {
    const id = `${other.kind} ${quoteQualified(table)}${place}`;
    const summary = summarize({ change: other, origin: step.origin });
    return { id, change: other, summary, origin: step.origin, destructive, needs, partners: [] };
  };
  const [place, optional] = [`.${quoteName(column.name)}`, { ...column, notNull: undefined }];
  if (change.kind === "addColumn")
    return isUnserved(column)
      ? [
          { ...step, change: { ...change, column: optional } },
          beside({ kind: "setNotNull", table, column }, place, [step]),
        ]
      : [step];
  const named = step.needs.filter((need) => need.change.kind === "rename");
  const checks = change.rules.filter((rule) => rule.kind === "check" && mindsNull(rule.expression));
  const first = [
    ...(isUnserved(column) && !isInPrimaryKey(planned, table, column)
      ? [beside({ kind: "dropNotNull", table, column: optional }, place, named)]
      : []),
    ...checks.map((rule) => beside({ kind: "dropRule", table, rule }, ` check ${quoteName(rule.name)}`, named)),
  ];
  return [...first, { ...step, change: { ...change, rules: change.rules.filter((rule) => !checks.includes(rule)) } }];
}

/** Between the halves, a check that changes lets through what either release may write. */
function eitherCheck({ change, role, partners }: Step): (Change & { kind: "addRule" }) | undefined {
  const [old] = partners.flatMap(({ change: other }) => (other.kind === "dropRule" ? other.rule : []));
  if (role !== "new" || change.kind !== "addRule" || change.rule.kind !== "check" || old?.kind !== "check")
    return undefined;
  const expression = `${bracketed(old.expression)} OR ${bracketed(change.rule.expression)}`;
  return { ...change, rule: { ...change.rule, expression, ...(old.notValid && { notValid: true }) } };
}
