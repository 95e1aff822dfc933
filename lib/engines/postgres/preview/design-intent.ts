import type { Design } from "../../../design/design";
import type { QualifiedName, Schema } from "../../../schema/schema";
import { parseAssignments } from "../../../upgrade/choices";
import { needsRoute, Route } from "../../../upgrade/data/route";
import type { Bindings } from "../../../upgrade/match/bindings";
import { bindingsAfter } from "../journal/bindings";
import type { Intent } from "../journal/intent";
import { DesignGoals } from "../plan/goal/design-goal";
import { withModels } from "../plan/goal/moves/bindings";
import type { Step } from "../plan/steps/step";
import { withClaims } from "./claimed-bindings";
import { type DataContext, stopIntent, withData } from "./data-intent";
import { carriedIn, refactoredBefore } from "./refactored-stop";

/** Checks the design and the choices at once, before any database is reached. */
export function designIntent(
  design: Design,
  choices: DataContext["choices"],
): (live: Schema, bindings: Bindings) => Intent {
  const checked = new DesignGoals(design, choices);
  const { compiled } = checked;
  return (live, bindings) => {
    const straight = checked.goalFor(live, bindings);
    const route = needsRoute(design)
      ? new Route(
          design,
          compiled,
          live,
          bindings,
          parseAssignments("rename", choices.renames),
          carriedIn(straight.goal),
        )
      : undefined;
    const context = { design, compiled, choices, bindings, route };
    if (route?.stop) {
      const { blockers = [], ...leg } = stopIntent(context, route, route.stop, live);
      return { ...leg, blockers: [...refactoredBefore(route.stop, straight.goal), ...blockers] };
    }
    const answers = route?.answers() ?? design.answers;
    const goals = answers === design.answers ? checked : new DesignGoals({ ...design, answers }, choices);
    const aim = goals === checked ? straight : goals.goalFor(live, bindings);
    const intent: Intent = {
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
    return withData(intent, context);
  };
}

/** The tables by which a step that waits has to be recognised again. */
function unmovedBy({ change }: Step): QualifiedName[] {
  if (change.kind === "updateRows") return change.purpose === "sort" ? [change.table] : [];
  if (change.kind !== "moveRows") return [];
  return change.move.kind === "fields" ? [change.source, change.table] : [change.source];
}
