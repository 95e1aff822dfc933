import type { Design } from "../../../design/design";
import type { Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Choices } from "../../../upgrade/plan";
import { bindingsAfter } from "../journal/bindings";
import type { Intent } from "../journal/intent";
import { DesignGoals } from "../plan/goal/design-goal";
import { withClaims } from "./claimed-bindings";

/** Checks the design and the choices at once, before any database is reached. */
export function designIntent(design: Design, choices: Choices): (live: Schema, bindings: Bindings) => Intent {
  const goals = new DesignGoals(design, choices);
  return (live, bindings) => {
    const aim = goals.goalFor(live, bindings);
    return {
      name: design.name,
      design,
      goal: aim.goal,
      doubts: aim.doubts,
      notes: aim.notes,
      bindingsAfter(planned, done, after) {
        const isSettled = design.access && !choices.only && planned.steps.every((step) => done.has(step));
        return withClaims(bindingsAfter(bindings, planned, done, after), aim, isSettled ? [] : bindings.claims);
      },
      goalAfter: (after, newBindings) => goals.goalAfter(after, newBindings),
    };
  };
}
