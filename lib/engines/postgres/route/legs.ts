import { createHash } from "node:crypto";
import { ModelwrightError } from "../../../design/error";
import type { Choices, Plan, PlannedStep } from "../../../upgrade/plan";
import { Recording } from "../apply/recording";
import type { Session } from "../connect/database";
import { tableOf } from "../plan/steps/change";
import { type Assumed, type IntentSource, type Preview, type PreviewChoices, preview } from "../preview/preview";
import { schemaAfter } from "./schema-after";

/** An upgrade, as one leg to each waypoint that it has to stop at, and a last one to the design. Most have only that. */
export interface Journey {
  /** Each but the first is planned on the schema that those before it would leave. */
  legs: Preview[];
  /** All their steps as one plan. */
  plan: Plan;
  /** The legs share one transaction. */
  isAtomic: boolean;
}

export type LegSource = (choices: PreviewChoices) => IntentSource;

/** It leaves no trace. Call it in a transaction. */
export async function previewJourney(
  session: Session,
  sourceFor: LegSource,
  choices: PreviewChoices,
  meanwhile?: () => void,
): Promise<Journey> {
  const legs: Preview[] = [];
  const shown: Plan[] = [];
  for (let assumed: Assumed | undefined; ; ) {
    const own = choicesOfLeg(choices, legs);
    const look = (more: Choices = {}): Promise<Preview> =>
      preview(session, sourceFor(own), { ...own, ...more }, meanwhile, assumed);
    const leg = await look();
    const { stop } = leg.intent;
    if (!stop && legs.length === 0) return { legs: [leg], plan: leg.plan, isAtomic: true };
    shown.push(leg.plan);
    if (stop && legs.some(({ intent }) => intent.stop?.key === stop.key))
      throw new ModelwrightError(
        `The tables cannot be brought to how they were for ${stop.name}. Write it again, or delete it from the design.`,
      );
    legs.push(stop && leg.held.length > 0 ? await look({ allowDestructive: true, isUnattended: false }) : leg);
    if (!stop) break;
    assumed = assumedAfter(legs.at(-1) as Preview, assumed);
  }
  const addsLabels = legs.some(({ planned }) => planned.steps.some(({ change }) => change.kind === "addLabel"));
  const isAtomic = !choices.online && !addsLabels;
  return { legs, isAtomic, plan: joined(legs, shown, isAtomic) };
}

/** The choices for the leg that follows these. The first one's renames are in the journal by then. */
export function choicesOfLeg<Given extends Choices>(choices: Given, earlier: Preview[]): Given {
  if (earlier.length === 0) return choices;
  // All that a database which was empty holds has come from this very upgrade.
  const wasEmpty = earlier[0]?.intent.stop?.isEmpty === true;
  return { ...choices, renames: undefined, ...(wasEmpty && { allowDestructive: true, expand: false }) };
}

function assumedAfter(leg: Preview, earlier: Assumed | undefined): Assumed {
  const { journal, entryId, planned } = leg;
  const entry = { ...new Recording(leg).lastEntry(), appliedAt: "", by: "" };
  const touched = planned.steps.flatMap(({ change }) => {
    if (change.kind === "runSql")
      return (change.writes.length > 0 ? change.writes : planned.alignment.schema.tables).map(({ name }) => name);
    return (
      tableOf(change)?.name ??
      ("enum" in change ? change.enum.name : change.kind === "rename" ? (change.owner ?? change.to).name : [])
    );
  });
  return {
    live: schemaAfter(planned),
    journal: {
      ...journal,
      hasSchema: true,
      exists: true,
      lastId: entryId,
      isUnfinished: true,
      bindings: entry.bindings,
    },
    entry,
    unsettled: new Set([...(earlier?.unsettled ?? []), ...touched]),
  };
}

/** Stopping halfway would leave the tables under names that no release knows, so all steps wait where one before the last leg does. */
function joined(legs: Preview[], plans: Plan[], isAtomic: boolean): Plan {
  const last = plans.at(-1) as Plan;
  const idIn = (plan: Plan, id: string): string => (legs[plans.indexOf(plan)]?.intent.stop?.key ?? "") + id;
  const stops = plans.slice(0, -1);
  const waiting = [
    ...new Set(stops.flatMap((plan) => plan.steps.flatMap(({ approvals }) => approvals.map((id) => idIn(plan, id))))),
  ];
  const isHeld = stops.some(({ steps }) => steps.some(({ held }) => held));
  const steps = plans.flatMap((plan) =>
    plan.steps.map(
      (step): PlannedStep => ({
        ...step,
        id: idIn(plan, step.id),
        held: step.held || isHeld,
        approvals: [...waiting, ...(plan === last ? step.approvals : [])],
      }),
    ),
  );
  let position = 0;
  const told = stops.flatMap(({ steps: own }, place) => {
    const [from, to] = [position + 1, position + own.length];
    position = to;
    const which = from === to ? `Step ${from} is` : `Steps ${from} to ${to} are`;
    return own.length > 0
      ? `${which} for ${legs[place]?.intent.stop?.name}, on the tables as they were when it was written.`
      : [];
  });
  const commits =
    "Those steps commit waypoint by waypoint, and none has a low-lock way. If the upgrade is interrupted, the next run finishes it.";
  const blockers = plans.flatMap((plan, place) =>
    plan.blockers.map(({ stepId, wayOut, ...blocker }) => ({
      ...blocker,
      ...(stepId !== undefined && { stepId: idIn(plan, stepId) }),
      ...(plan === last
        ? { wayOut }
        : stepId !== undefined && {
            message: `${blocker.message} This is on the way to ${legs[place]?.intent.stop?.name}, where only its own SQL or the rows can be corrected.`,
          }),
    })),
  );
  const isResumption = (note: string, place: number): boolean =>
    place > 0 && note.startsWith(`Upgrade ${legs[0]?.entryId} was interrupted`);
  const notes = plans.flatMap((plan, place) => plan.notes.filter((note) => !isResumption(note, place)));
  return {
    ...last,
    fingerprint: createHash("sha256")
      .update(plans.map(({ fingerprint }) => fingerprint).join())
      .digest("hex")
      .slice(0, 32),
    steps,
    blockers: [...new Map(blockers.map((blocker) => [blocker.message, blocker])).values()],
    likelyRenames: [...(plans[0]?.likelyRenames.filter(({ isOpen }) => isOpen) ?? []), ...last.likelyRenames],
    notes: [...new Set([...told, ...(isAtomic || told.length === 0 ? [] : [commits]), ...notes])],
    cannotApply: plans.find(({ cannotApply }) => cannotApply)?.cannotApply,
  };
}
