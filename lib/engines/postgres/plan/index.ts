import type { Guard } from "../../../upgrade/goal/carry";
import type { Compared } from "./diff";
import { diff } from "./diff";
import type { Goal } from "./goal/goal";
import { order } from "./order/order";
import type { Speller } from "./samples/speller";
import type { Obstacle, Step } from "./steps/step";
import { freezeSteps } from "./steps/step";
import { summarize } from "./steps/summary";
/** The way from a database to a goal, as far as the two schemas tell it. */
export interface Planned extends Compared {
  /** In the order in which they run. */
  steps: readonly Step[];
  obstacles: readonly Obstacle[];
  guards: readonly Guard[];
}

/** It is pure. Where only a server can tell whether two texts are the same, it asks the speller, and is then run again. */
export function planSteps(goal: Goal, speller: Speller): Planned {
  const { steps: drafts, ids: _ids, ...compared } = diff(goal, speller);
  // Until the speller has its answers the drafts are guesses, which need have no order.
  const ordered = drafts.length === 0 || speller.hasQuestions ? [] : order(drafts, goal.wanted);
  const steps = ordered.map(({ step, needs }) => ({
    ...step,
    needs,
    summary: compared.formerNames.within(summarize(step)),
  }));
  return {
    ...compared,
    steps: freezeSteps(steps),
    guards: [goal, ...goal.rows.values()].flatMap(({ guards = [] }) => guards),
  };
}
