import { unreadNotes, unreadTables } from "../../../upgrade/gaps";
import { renameQuestions } from "../../../upgrade/match/questions";
import type { Choices, Plan } from "../../../upgrade/plan";
import { keyOfDefinition, type Step } from "../plan/change";
import type { Work } from "../plan/engine-sql";
import type { Goal } from "../plan/goal";
import { likelyRenames } from "../plan/offers";
import { approve, planSteps } from "../plan/steps";
import { workOf } from "../plan/work";
import { probe } from "../probe";
import type { Asker } from "../probe/asker";
import type { Failure, Session } from "../session";
import type { Intent } from "./intent";
import { type Arrangement, holdForGaps, report } from "./report";

/** The final steps towards a goal, and those of them that are approved as statements. */
export interface Arranged extends Arrangement {
  goal: Goal;
  steps: Step[];
  work: Work;
  /** What belongs to no step, and would fail. */
  failures: Failure[];
}

export async function arrange(asker: Asker, intent: Intent, choices: Choices, session?: Session): Promise<Arranged> {
  const { sql, findings } = asker;
  const goal = (await session?.refine?.(intent.goal)) ?? intent.goal;
  const drafts = intent.blockers.length > 0 && intent.reverts ? [] : planSteps(sql, goal);
  if (drafts.length > 0) {
    const drafted = workOf(sql, goal, drafts);
    await probe(asker, goal, drafted);
    await intent.hold?.(asker, drafted);
    if (intent.design) holdForGaps(intent.design, goal, drafts, findings);
  }
  const steps = findings.amend(drafts);
  const approvals = approve(steps, choices, intent.reverts !== undefined);
  const all = workOf(sql, goal, steps);
  const work = approvals.held.length === 0 ? all : workOf(sql, goal, approvals.running);
  const allUnits = sql.units(all);
  const units = work === all ? allUnits : sql.units(work);

  const held = new Set(approvals.held.map(({ id }) => id));
  const failures: Failure[] = [
    ...sql.obstacles(work),
    ...(work === all ? [] : sql.obstacles(all).filter(({ stepId }) => held.has(stepId))),
  ];
  const isBlocked =
    failures.some(({ stepId = "" }) => !held.has(stepId)) ||
    work.steps.some((step) => findings.of(step).blockers.length > 0);
  if (units.length > 0 && !isBlocked) failures.push(...((await session?.rehearse?.(work, units)) ?? []));
  for (const step of steps)
    for (const { message } of failures.filter(({ stepId }) => stepId === step.id))
      findings.of(step).blockers.push({ message, wayOut: redefinition(goal, step) });
  return {
    goal,
    steps,
    work,
    approvals,
    units,
    allUnits,
    failures: failures.filter(({ stepId }) => stepId === undefined),
  };
}

/** A definition that the design has left in the old names is offered in the new ones. */
function redefinition({ original, aligned }: Goal, { change }: Step): Plan["blockers"][number]["wayOut"] {
  if (change.kind !== "createDefinition" || !change.definition.origin) return undefined;
  const place = original.definitions.findIndex((one) => keyOfDefinition(one) === keyOfDefinition(change.definition));
  const [had, renamed] = [original.definitions[place], aligned.definitions[place]];
  if (had?.sql !== change.definition.sql || !renamed || renamed.sql === had.sql) return undefined;
  const { kind, name, on, sql } = renamed;
  return { kind: "redefine", definitionId: change.definition.origin.id, sql, name: { kind, name, on } };
}

/** A plan, but for what tells of its database. */
export function planOf(
  { sql, findings }: Asker,
  intent: Intent,
  arranged: Arranged,
  choices: Choices,
): Omit<Plan, "fingerprint" | "server"> {
  const { goal, steps, units, failures, approvals } = arranged;
  const told = report(sql, findings, arranged);
  const offers = intent.reverts ? [] : likelyRenames(goal, steps);
  const questions = renameQuestions({ doubts: intent.doubts, offers }, choices, approvals.running.length > 0);
  // An old instance has to start, whatever would be in the way of the upgrade that it does not make.
  const isSuperseded = approvals.running.length === 0 && steps.some(({ undoes }) => undoes === "laterRelease");
  const unread = choices.only ? [] : unreadTables(intent.design);
  const inParts = `Each statement commits by itself, so a failure leaves the steps before it. The next run finishes.`;
  return {
    steps: told.steps,
    blockers: isSuperseded ? [] : [...intent.blockers, ...questions.blockers, ...failures, ...told.blockers],
    likelyRenames: isSuperseded ? [] : questions.likelyRenames,
    notes: [...intent.notes, ...unreadNotes(unread), ...(!sql.isAtomic && units.length > 0 ? [inParts] : [])],
    ...(unread.length > 0 && { unread }),
  };
}
