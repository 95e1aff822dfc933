import type { Design } from "../../../design/design";
import type { QualifiedName, Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Choices } from "../../../upgrade/plan";
import { bindingsAfter } from "../journal/bindings";
import type { Intent } from "../journal/intent";
import { DesignGoals } from "../plan/goal/design-goal";
import { withModels } from "../plan/goal/moves/bindings";
import type { Step } from "../plan/steps/step";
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
        const waiting = planned.steps.flatMap((step) => (done.has(step) ? [] : unmovedBy(step)));
        const bound = withModels(bindingsAfter(bindings, planned, done, after), goals.compiled, {
          before: bindings,
          alignment: planned.alignment,
          waiting,
        });
        return withClaims(bound, aim, isSettled ? [] : bindings.claims);
      },
      goalAfter: (after, newBindings) => goals.goalAfter(after, newBindings),
    };
  };
}

/** The tables by which a step that waits has to be recognised again. */
function unmovedBy({ change }: Step): QualifiedName[] {
  if (change.kind === "updateRows") return change.purpose === "sort" ? [change.table] : [];
  if (change.kind !== "moveRows") return [];
  return change.move.kind === "fields" ? [change.source, change.table] : [change.source];
}
