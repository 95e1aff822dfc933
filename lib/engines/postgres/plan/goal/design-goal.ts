import type { Design } from "../../../../design/design";
import type { Compilation } from "../../../../schema/compile";
import { compilation } from "../../../../schema/compile";
import { ignoreTest } from "../../../../schema/ignored";
import { requireSound } from "../../../../schema/problems/sound";
import type { Schema } from "../../../../schema/schema";
import { nameKey } from "../../../../schema/schema";
import { entryOf } from "../../../../upgrade/answer";
import type { Assignment } from "../../../../upgrade/choices";
import { parseAssignments } from "../../../../upgrade/choices";
import { adopt } from "../../../../upgrade/goal/adopt";
import { missingExternal, splitExternal, withIgnoredTargets } from "../../../../upgrade/goal/external";
import { isSameDesign, limitTo } from "../../../../upgrade/goal/scope";
import type { Bindings } from "../../../../upgrade/match/bindings";
import { match } from "../../../../upgrade/match/match";
import type { Choices, LikelyRename } from "../../../../upgrade/plan";
import { Alignment } from "../live/alignment";
import { withAsides } from "../live/asides";
import { pairsOf } from "../live/pairs";
import { AccessGoal } from "./access";
import { Answers } from "./answers";
import { Claims } from "./claims";
import { settleDetails } from "./details";
import { presentIn } from "./external";
import type { Goal } from "./goal";
import { doubtsOfMoves, settleLeftovers } from "./leftovers";
import { findMoves, findMovesWithin } from "./moves";
import { designRows } from "./rows";
import { removableIn } from "./scope";
import { knownSame } from "./spellings";
import { withUnstatedSettings } from "./unstated";

export interface Aim {
  goal: Goal;
  /** The renames that nothing settles. */
  doubts: LikelyRename[];
  notes: string[];
  /** See `Claims`. */
  claims: string[];
  external: Schema;
}

/** A design and the user's choices, checked. It gives the goal for any database. */
export class DesignGoals {
  readonly compiled: Compilation;
  private readonly wanted: Schema;
  private readonly chosen: Assignment[];
  private readonly declined: Assignment[];
  private readonly answers: Answers;

  constructor(
    private readonly design: Design,
    private readonly choices: Choices,
  ) {
    this.compiled = compilation(design);
    requireSound(design, this.compiled);
    this.wanted = choices.only ? limitTo(this.compiled, choices.only) : this.compiled.schema;
    this.chosen = parseAssignments("rename", choices.renames);
    this.declined = parseAssignments("rename", choices.notRenames);
    this.answers = new Answers(choices, design.answers);
  }

  goalFor(live: Schema, bindings: Bindings): Aim {
    const aimed = this.aim(live, bindings, this.chosen);
    this.answers.requireKnownColumns(this.wanted, aimed.goal.renames);
    return aimed;
  }

  /** For a database in which the chosen renames have been made. */
  goalAfter(live: Schema, bindings: Bindings): Goal {
    return this.aim(live, bindings, []).goal;
  }

  private aim(live: Schema, bindings: Bindings, chosen: Assignment[]): Aim {
    const { design, compiled, answers } = this;
    const formerNames = (id: string): string[] => entryOf(design.formerNames, id) ?? [];
    const whole = withIgnoredTargets(this.wanted, live, ignoreTest(design));
    const { own, external } = splitExternal(whole);
    const { renames, doubts } = match(live, own, { chosen, bindings, formerNames });
    const removable = this.choices.only ? new Set<string>() : removableIn(live, design, own, external, bindings);
    const isExact = design.exact === true;
    const isOther = !this.choices.only && !isSameDesign(bindings, own);
    const [succession, isWhole] = [{ live, wanted: whole, bindings }, isExact && design.ignore.length === 0];
    const notes = isOther ? settleLeftovers(succession, removable, isWhole) : [];
    // One source may be applied under several schemas' names. Only whoever approves removals may expect the last one to go.
    if (isOther && isWhole && this.choices.allowDestructive)
      doubts.push(...doubtsOfMoves({ ...succession, wanted: own }, removable, renames));
    const alignment = new Alignment(live, withAsides(live, renames, own, removable));
    const access = new AccessGoal(design, whole, alignment.schema, bindings.claims);
    const adopted = access.settle(adopt(own, alignment.schema, design.adopt), !this.choices.only);
    const detailed = settleDetails(adopted, alignment, isExact);
    const stated = withUnstatedSettings(design, detailed, alignment.schema, new Claims(bindings.claims), access.stated);
    const facts = { design, compiled, bindings, alignment, wanted: stated, removable, declined: this.declined };
    const { moves, wanted, guards, obstacles } = this.choices.only
      ? findMovesWithin(
          { ...facts, removable: removableIn(live, design, compiled.schema, external, bindings) },
          answers,
        )
      : findMoves(facts, answers);
    const boundTables = new Map(bindings.tables.map((table) => [table.id, table]));
    const context = { design, compiled, boundTables, answers, live };
    const formerRuleNames = new Map(Object.entries(design.formerNames));
    for (const [id, name] of bindings.tables.flatMap(({ rules }) => rules))
      formerRuleNames.set(id, [name, ...formerNames(id)]);
    const goal: Goal = {
      alignment,
      renames,
      wanted,
      borrowed: access.settle(presentIn(live, external), false),
      obstacles: [...missingExternal(own, external, live), ...obstacles],
      moves,
      guards,
      removable,
      knownSame: knownSame(bindings, alignment, wanted),
      formerRuleNames,
      isExact,
      rows: new Map(pairsOf(alignment, wanted).map((pair) => [nameKey(pair.table), designRows(context, pair)])),
    };
    return { goal, doubts, notes: [...notes, ...access.notes], claims: access.stated.list(), external };
  }
}
