import type { Design } from "../../../design/design";
import type { Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Choices } from "../../../upgrade/plan";
import { bindingsAfter } from "../journal/bindings";
import type { Intent } from "../journal/intent";
import { DesignGoals } from "../plan/goal/design-goal";

/** Checks the design and the choices at once, before any database is reached. */
export function designIntent(design: Design, choices: Choices): (live: Schema, bindings: Bindings) => Intent {
  const goals = new DesignGoals(design, choices);
  return (live, bindings) => ({
    name: design.name,
    design,
    ...goals.goalFor(live, bindings),
    notes: [],
    bindingsAfter: (planned, done, after) => bindingsAfter(bindings, planned, done, after),
    goalAfter: (after, newBindings) => goals.goalAfter(after, newBindings),
  });
}
