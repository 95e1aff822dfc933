import { ModelwrightError } from "../../../design/error";
import { parseDesign } from "../../../design/file";
import { listed } from "../../../design/inflection";
import { findByName, type QualifiedName, type Schema } from "../../../schema/schema";
import { DatabaseSilent, type Session } from "../connect/database";
import type { Entry } from "../journal/entry";
import type { Hold } from "../journal/intent";
import type { Planned } from "../plan";
import { DesignGoals } from "../plan/goal/design-goal";
import type { Goal } from "../plan/goal/goal";
import { turnsOnRows } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { namePart, type Part, PartSet } from "../plan/touched/part";
import { Touches } from "../plan/touched/touched";
import { planOnServer } from "../probe/plan-on-server";

/**
 * What has been changed by hand since an upgrade, by the names that the database has: the parts that it would take a
 * step to bring back to that upgrade's design, but for those whose steps it never ran.
 */
export async function changedSince(session: Session, live: Schema, { design, bindings, undo }: Entry): Promise<Part[]> {
  // A database that has been emptied is no longer the one that the journal tells of.
  if (design === undefined || !bindings.tables.some((table) => findByName(live.tables, table))) return [];
  const pending = new PartSet(undo.pending ?? []);
  const goal = (): Goal => new DesignGoals(parseDesign(design), { only: undo.only }).goalAfter(live, bindings);
  // Format 1 does not tell an upgrade of some models from one of all, but it binds only the tables that it knew.
  const wasKnown = ({ object, member }: Part, exists: boolean): boolean =>
    object.list === "definitions" ||
    (exists && !member) ||
    findByName<QualifiedName>(bindings[object.list], object) !== undefined;
  return partsToChange(session, goal, (part, exists) => !pending.meets(part) && wasKnown(part, exists));
}

/** The parts that stand between the database and a goal. There are none where today's rules refuse that goal. */
export async function partsToChange(
  session: Session,
  goal: () => Goal,
  counts: (part: Part, exists: boolean) => boolean = () => true,
): Promise<Part[]> {
  try {
    const planned = await planOnServer(session, goal());
    const touches = new Touches(planned);
    return planned.steps
      .flatMap((step) => (turnsOnRows(step.change) ? [] : touches.meantBy(step)))
      .filter((part) => part.property !== "values" && counts(part, touches.exists(part)))
      .map((part) => touches.inLiveNames(part));
  } catch (error) {
    if (error instanceof ModelwrightError && !(error instanceof DatabaseSilent)) return [];
    throw error;
  }
}

/** The steps that would undo one of these changes. `partsOf` tells what a step touches. */
export function holdsForHandChanges(
  planned: Planned,
  changed: Part[],
  partsOf: (touches: Touches, step: Step) => Part[],
): Map<string, Hold> {
  const holds = new Map<string, Hold>();
  if (changed.length === 0) return holds;
  const [touches, all] = [new Touches(planned), new PartSet(changed)];
  for (const step of planned.steps) {
    const own = partsOf(touches, step).map((part) => touches.inLiveNames(part));
    if (!own.some((part) => all.meets(part))) continue;
    const touched = new PartSet(own);
    const names = changed.filter((part) => part.property !== "collation" && touched.meets(part)).map(namePart);
    const message = `This undoes a change that was made by hand, to ${listed([...new Set(names)], 3)}.`;
    holds.set(step.id, { undoes: "handChange", message });
  }
  return holds;
}
