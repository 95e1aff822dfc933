import type { Session } from "../connect/database";
import { type Planned, planSteps } from "../plan";
import type { Goal } from "../plan/goal/goal";
import { Speller } from "../plan/samples/speller";
import { explainSamples } from "./explain";
import { render } from "./render";

/** The planner, run until the server has answered all that it asks. With `isUnsure`, some SQL counts as changed only since it could not be compared. */
export async function planOnServer(session: Session, goal: Goal): Promise<Planned & { isUnsure: boolean }> {
  const speller = new Speller();
  let isUnsure = false;
  for (;;) {
    const planned = planSteps(goal, speller);
    if (!speller.hasQuestions) return { ...planned, isUnsure };
    await speller.answer(async (samples) => {
      const rendered = await render(session, planned.samples.prelude, samples);
      if (rendered) return rendered;
      const explained = await explainSamples(session, samples);
      isUnsure ||= explained.some(({ text }) => text === undefined);
      return explained;
    });
  }
}
