import type { Design } from "../../../design/design";
import { holdsTables } from "../../../design/gap";
import { nameKey } from "../../../schema/schema";
import { gapHold, gapsByTable } from "../../../upgrade/gaps";
import type { Blocker, Hazard, PlannedStep } from "../../../upgrade/plan";
import { withoutAsides } from "../plan/alignment";
import type { Change, Step } from "../plan/change";
import type { EngineSql, Unit } from "../plan/engine-sql";
import type { Goal } from "../plan/goal";
import type { Approvals } from "../plan/steps";
import { subjectOf } from "../plan/summary";
import type { Findings } from "../probe/finding";

/** Makes each step wait that a gap of the source bears on. */
export function holdForGaps(design: Design, { wanted }: Goal, steps: readonly Step[], findings: Findings): void {
  const gapsOf = gapsByTable(design, wanted);
  for (const step of steps) {
    const { change } = step;
    if (!("table" in change)) continue;
    const isDefault = change.kind === "alterColumn" && change.aspect === "default";
    const gap = gapsOf
      .get(nameKey(change.table))
      ?.find((one) => holdsTables(one) || (one.part === "default" && isDefault));
    if (!gap) continue;
    const finding = findings.of(step);
    if (!step.destructive && !finding.destructive) finding.destroysNothing = true;
    finding.destructive = true;
    finding.hazards.unshift({ kind: "note", message: gapHold(gap, change.table) });
  }
}

/** The steps of some units, in the order in which they finish. */
export function inOrderOfUnits(units: readonly Unit[]): Step[] {
  return [...new Set(units.flatMap(({ steps }) => steps).toReversed())].toReversed();
}

export interface Arrangement {
  approvals: Approvals;
  /** Of the steps that run, and of all steps as if each were approved. */
  units: Unit[];
  allUnits: Unit[];
}

/** The steps and blockers as the user reads them. What would block a held step blocks nothing yet, and is told with that step. */
export function report(
  sql: EngineSql,
  findings: Findings,
  { approvals, units, allUnits }: Arrangement,
): { steps: PlannedStep[]; blockers: Blocker[] } {
  const held = new Set(approvals.held);
  const [running, all] = [unitsByStep(units), unitsByStep(allUnits)];
  const blockers: Blocker[] = [];
  const plain = <Told extends { message: string }>(told: Told): Told => ({
    ...told,
    message: withoutAsides(told.message),
  });
  const steps = [...inOrderOfUnits(units), ...inOrderOfUnits(allUnits).filter((step) => held.has(step))].map(
    (step): PlannedStep => {
      const [finding, subject, isHeld] = [findings.of(step), subjectOf(step.change), held.has(step)];
      const parts = (isHeld ? all : running).get(step) ?? [];
      const own = parts.filter((unit) => unit.steps.findLast((one) => !isHeld || held.has(one)) === step);
      if (!isHeld) blockers.push(...finding.blockers.map((blocker) => plain({ ...blocker, stepId: step.id, subject })));
      const foreseen = finding.blockers.map(
        ({ message }): Hazard => ({ kind: "note", message: `If approved, it is blocked. ${message}` }),
      );
      const hazards = [
        ...finding.hazards,
        ...(isHeld ? foreseen : []),
        ...own.flatMap((unit) => unit.hazards ?? []),
        ...new Map(parts.flatMap(({ way }) => (way ? [[way.message, way]] : []))).values(),
        ...codeHazards(step.change),
      ];
      const risks: [boolean | undefined, PlannedStep["risk"]][] = [
        [finding.blockers.length > 0, "blocked"],
        [finding.losesData, "losesData"],
        [step.destructive && !finding.destroysNothing, "removes"],
        [hazards.some(({ kind }) => kind === "notChecked"), "notChecked"],
        [own.some(({ stalls }) => stalls), "locks"],
        [hazards.some(({ kind }) => kind === "breaksCode"), "breaksCode"],
      ];
      const carrier = parts
        .at(-1)
        ?.steps.findLast((one) => !isHeld || held.has(one))
        ?.summary.replace(/\s/g, " ");
      return {
        id: step.id,
        summary: step.summary,
        sql:
          own.length > 0 ? sql.script(own.flatMap(({ statements }) => statements)).trim() : `-- Part of "${carrier}".`,
        destructive: step.destructive,
        ...(step.undoes && { undoes: step.undoes }),
        held: isHeld,
        approvals: approvals.needed.get(step.id) ?? [],
        risk: risks.find(([applies]) => applies)?.[1] ?? "safe",
        hazards: hazards.map(plain),
        subject,
      };
    },
  );
  return { steps, blockers };
}

function unitsByStep(units: Unit[]): Map<Step, Unit[]> {
  const found = new Map<Step, Unit[]>();
  for (const unit of units) for (const step of unit.steps) found.set(step, [...(found.get(step) ?? []), unit]);
  return found;
}

function codeHazards(change: Change): Hazard[] {
  const breaks = (message: string): Hazard[] => [{ kind: "breaksCode", message }];
  switch (change.kind) {
    case "renameTable":
    case "renameColumn":
      return change.isAside ? [] : breaks(`Running code that still says ${change.from} will fail.`);
    case "dropTable":
    case "dropColumn":
      return breaks("Running code that still uses it will fail.");
    case "addColumn":
    case "alterColumn": {
      const { notNull, default: given, generation, autoIncrement } = change.column;
      const isTightened = change.kind === "addColumn" || (change.aspect === "required" && !change.from.notNull);
      const isAsked = notNull && given === undefined && !generation && !autoIncrement;
      return isTightened && isAsked ? breaks("Running code that gives it no value will fail.") : [];
    }
    default:
      return [];
  }
}
