import type { Blocker, Hazard, PlannedStep } from "../../../upgrade/plan";
import type { Batch } from "../plan/schedule";
import { joinStatements, statementsOf } from "../plan/statements/statements";
import type { Step } from "../plan/steps/step";
import { accessSubject } from "./access";
import { effectsOf, type Situation } from "./hazards";
import { swapSql } from "./shadows";
import { subjectAt, subjectOf } from "./subject";

export interface Arrangement {
  /** Every step, held or not, in the order in which they would run. */
  batches: Batch[];
  approvals: Map<Step, Step[]>;
  held: ReadonlySet<Step>;
  /** In an expansion, the ids of those that wait for the deploy. */
  later?: ReadonlySet<string>;
}

/** The steps and blockers as the user reads them. What would block a held step blocks nothing yet, and is told with that step. */
export function report(
  situation: Situation,
  { batches, approvals, held, later }: Arrangement,
): { steps: PlannedStep[]; blockers: Blocker[] } {
  const { planned, probed } = situation;
  const inFormerNames = <Told extends { message: string }>(told: Told): Told => ({
    ...told,
    message: planned.formerNames.within(told.message),
  });
  const obstacles = [...planned.obstacles, ...probed.obstacles];
  const blockers: Blocker[] = [
    ...obstacles
      .filter(({ stepId }) => stepId === undefined)
      .map(({ message, origin, wayOut }) => ({ message, subject: origin && subjectAt(origin), wayOut })),
    ...probed.blockers,
  ];
  const swapping = new Map(batches.flatMap((batch) => (batch.kind === "swap" ? swapSql(planned, batch.swap) : [])));
  const steps = batches.flatMap((batch) =>
    batch.steps.map((step): PlannedStep => {
      const finding = probed.findings.get(step.id);
      const subject = subjectOf(step, planned.formerNames);
      const own: Blocker[] = [
        ...obstacles.filter((obstacle) => obstacle.stepId === step.id).map(({ message }) => ({ message })),
        ...(finding?.blockers ?? []),
      ];
      const isHeld = held.has(step);
      if (!isHeld) blockers.push(...own.map((blocker) => ({ ...blocker, stepId: step.id, subject })));
      const isLater = later?.has(step.id) === true;
      const { lock, locks, hazards: all, stalls } = effectsOf(step, batch, situation);
      // An expansion keeps old names working.
      const isBridged = later && !isLater && step.change.kind === "rename";
      const effects = isBridged ? all.filter(({ kind }) => kind !== "breaksCode") : all;
      const when = isLater ? "After the deploy" : "If approved";
      const foreseen = isHeld
        ? own.map(({ message }): Hazard => ({ kind: "note", message: `${when}, it is blocked. ${message}` }))
        : [];
      const hazards = [...foreseen, ...(finding?.hazards ?? []), ...effects];
      const risks: [boolean | undefined, PlannedStep["risk"]][] = [
        [own.length > 0, "blocked"],
        [finding?.losesData, "losesData"],
        [step.destructive && !finding?.destroysNothing, "removes"],
        [hazards.some(({ kind }) => kind === "notChecked"), "notChecked"],
        [stalls, "locks"],
        [hazards.some(({ kind }) => kind === "breaksCode"), "breaksCode"],
      ];
      return {
        id: step.id,
        summary: step.summary,
        sql: swapping.get(step) ?? sqlOf(step, batch),
        destructive: step.destructive,
        ...(step.undoes && { undoes: step.undoes }),
        held: isHeld,
        ...(isLater && { afterDeploy: true }),
        approvals: approvals.get(step)?.map(({ id }) => id) ?? [],
        risk: risks.find(([applies]) => applies)?.[1] ?? "safe",
        hazards: hazards.map(inFormerNames),
        lock,
        locks,
        conversion: finding?.conversion,
        subject: hazards.some(({ kind }) => kind === "access") ? accessSubject(subject, step, planned) : subject,
      };
    }),
  );
  return { steps, blockers: blockers.map(inFormerNames) };
}

function sqlOf(step: Step, batch: Batch): string {
  if (batch.kind !== "staged") return joinStatements(statementsOf(step.change));
  if (step !== batch.steps.at(-1)) return "-- It stays until the next step swaps it for the new one.";
  return joinStatements(batch.stages.flatMap(({ statements }) => statements));
}
