import type { Session } from "../connect/database";
import { type Planned, planSteps } from "../plan";
import type { Goal } from "../plan/goal/goal";
import { Speller } from "../plan/samples/speller";
import { render } from "./render";

/** The planner, run until the server has answered all that it asks. */
export async function planOnServer(session: Session, goal: Goal): Promise<Planned> {
  const speller = new Speller();
  for (;;) {
    const planned = planSteps(goal, speller);
    if (!speller.hasQuestions) return planned;
    await speller.answer((samples) => render(session, planned.samples.prelude, samples));
  }
}
