import type { Blocker, Hazard, PlannedStep } from "../../../upgrade/plan";
import type { Batch } from "../plan/schedule";
import { joinStatements, statementsOf } from "../plan/statements/statements";
import type { Step } from "../plan/steps/step";
import { summarize } from "../plan/steps/summary";
import { effectsOf, type Situation } from "./hazards";
import { subjectAt, subjectOf } from "./subject";

export interface Standing {
  /** Every step, held or not, in the order in which they would run. */
  batches: Batch[];
  approvals: Map<Step, Step[]>;
  held: ReadonlySet<Step>;
}

/** The steps and blockers as the user reads them. What would block a held step blocks nothing yet, and is told with that step. */
export function report(
  situation: Situation,
  { batches, approvals, held }: Standing,
): { steps: PlannedStep[]; blockers: Blocker[] } {
  const { diff, probed } = situation;
  const obstacles = [...diff.obstacles, ...probed.obstacles];
  const blockers: Blocker[] = [
    ...obstacles
      .filter(({ step }) => !step)
      .map(({ message, origin, wayOut }) => ({ message, subject: origin && subjectAt(origin), wayOut })),
    ...probed.blockers,
  ];
  const steps = batches.flatMap((batch) =>
    batch.steps.map((step): PlannedStep => {
      const verdict = probed.verdicts.get(step);
      const subject = subjectOf(step);
      const own: Blocker[] = [
        ...obstacles.filter((obstacle) => obstacle.step === step).map(({ message }) => ({ message })),
        ...(verdict?.blockers ?? []),
      ];
      const isHeld = held.has(step);
      if (!isHeld) blockers.push(...own.map((blocker) => ({ ...blocker, stepId: step.id, subject })));
      const { lock, hazards: effects, stalls } = effectsOf(step, batch.kind, situation);
      const foreseen = isHeld
        ? own.map(({ message }): Hazard => ({ kind: "note", message: `If approved, it is blocked. ${message}` }))
        : [];
      const hazards = [...foreseen, ...(verdict?.hazards ?? []), ...effects];
      const risks: [boolean | undefined, PlannedStep["risk"]][] = [
        [own.length > 0, "blocked"],
        [verdict?.losesData, "losesData"],
        [step.destructive, "removes"],
        [hazards.some(({ kind }) => kind === "notChecked"), "notChecked"],
        [stalls, "locks"],
        [hazards.some(({ kind }) => kind === "breaksCode"), "breaksCode"],
      ];
      return {
        id: step.id,
        summary: summarize(step),
        sql: sqlOf(step, batch),
        destructive: step.destructive,
        held: isHeld,
        approvals: approvals.get(step)?.map(({ id }) => id) ?? [],
        risk: risks.find(([applies]) => applies)?.[1] ?? "safe",
        hazards,
        lock,
        subject,
      };
    }),
  );
  return { steps, blockers };
}

function sqlOf(step: Step, batch: Batch): string {
  if (batch.kind !== "staged") return joinStatements(statementsOf(step.change));
  if (step !== batch.steps.at(-1)) return "-- It stays until the next step swaps it for the new one.";
  return joinStatements(batch.stages.flatMap(({ statements }) => statements));
}
