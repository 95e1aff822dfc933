import type { Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { counted } from "../../../design/inflection";
import { type Compilation, compilation } from "../../../schema/compile";
import { findProblems } from "../../../schema/problems";
import type { Schema } from "../../../schema/schema";
import { entryOf } from "../../../upgrade/answer";
import { type Assignment, parseAssignments } from "../../../upgrade/choices";
import type { Bindings } from "../../../upgrade/match/bindings";
import { match } from "../../../upgrade/match/match";
import type { Choices, LikelyRename } from "../../../upgrade/plan";
import { bindingsAfter, isSpelledAs } from "../journal/bindings";
import { adopt } from "../plan/goal/adopt";
import { Answers } from "../plan/goal/answers";
import type { Goal } from "../plan/goal/goal";
import { designRows } from "../plan/goal/rows";
import { limitTo, scopeOf } from "../plan/goal/scope";
import type { Intent } from "./intent";

/** Checks the design and the choices at once, before any database is reached. */
export function designIntent(design: Design, choices: Choices): (live: Schema, bindings: Bindings) => Intent {
  const compiled = compilation(design);
  requireSound(design, compiled);
  const wanted = choices.only ? limitTo(compiled, choices.only) : compiled.schema;
  const chosen = parseAssignments("rename", choices.renames);
  const answers = new Answers(choices, design.answers);
  const formerNames = (id: string): string[] => entryOf(design.formerNames, id) ?? [];

  const aim = (live: Schema, bindings: Bindings, renames: Assignment[]): { goal: Goal; doubts: LikelyRename[] } => {
    const matching = match(live, wanted, { chosen: renames, bindings, formerNames });
    const boundTables = new Map(bindings.tables.map((table) => [table.id, table]));
    const goal: Goal = {
      renames: matching.renames,
      wanted: (aligned) => adopt(wanted, aligned, design.adopt),
      ...scopeOf(design, wanted, bindings, choices.only !== undefined),
      isSpelledAs: isSpelledAs(bindings),
      formerRuleNames(table, { origin }) {
        const bound = boundTables.get(table.origin?.id ?? "")?.rules.filter(([id]) => id === origin?.id) ?? [];
        return [...bound.map(([, name]) => name), ...formerNames(origin?.id ?? "")];
      },
      rows: designRows({ design, compiled, boundTables, answers, live }),
    };
    return { goal, doubts: matching.doubts };
  };

  return (live, bindings) => {
    const { goal, doubts } = aim(live, bindings, chosen);
    answers.requireKnownColumns(wanted, goal.renames);
    return {
      name: design.name,
      design,
      goal,
      doubts,
      notes: [],
      bindingsAfter: (diff, done, after) => bindingsAfter(bindings, diff, done, after),
      goalAfter: (after, newBindings) => aim(after, newBindings, []).goal,
    };
  };
}

export function requireSound(design: Design, compiled: Compilation): void {
  const errors = findProblems(design, compiled).filter((problem) => problem.severity === "error");
  if (errors.length === 0) return;
  const listed = errors.slice(0, 5).map((problem) => problem.message);
  throw new ModelwrightError(`The design has ${counted(errors.length, "error")} to fix first. ${listed.join(" ")}`);
}
