import type { Design } from "../../design/design";
import type { Engine } from "../../upgrade/engine";
import type { ApplyOptions, Choices, Outcome } from "../../upgrade/plan";
import { apply } from "./apply";
import { downloadKept, purgeKept, readHistory, readKept } from "./journal/history";
import { readJournal } from "./journal/journal";
import { DesignGoals } from "./plan/design-goal";
import { planSteps } from "./plan/steps";
import type { IntentSource } from "./preview/intent";
import { wantedWithoutStep } from "./preview/keep-change";
import { preview } from "./preview/preview";
import { revertIntent } from "./preview/revert-intent";
import { upgradeIntent } from "./preview/upgrade-intent";
import { scriptOf } from "./script";
import type { Database, Session } from "./session";

/** The engine for a SQLite or MySQL database. The design and the choices are checked before it is reached. */
export function commonEngine(database: Database): Engine {
  const { dialect } = database;
  const reading = <Result>(choices: Choices, work: (session: Session) => Promise<Result>): Promise<Result> =>
    database.withSession("read", choices, work);
  const upgrade = (design: Design, choices: Choices): IntentSource =>
    upgradeIntent(new DesignGoals(dialect, design, choices));
  const look = async (intentOf: IntentSource, choices: Choices): ReturnType<Engine["planRevert"]> =>
    (await reading(choices, (session) => preview(session, intentOf, choices))).plan;
  const run = (intentOf: IntentSource, options: ApplyOptions): Promise<Outcome> =>
    database.withSession("write", options, (session) => apply(session, intentOf, options));
  return {
    dialect,
    planUpgrade: async (design, choices = {}) => look(upgrade(design, choices), choices),
    applyUpgrade: async (design, options = {}) => run(upgrade(design, options), options),
    planRevert: async (choices = {}) => look(revertIntent(dialect, choices), choices),
    applyRevert: async (options = {}) => run(revertIntent(dialect, options), options),
    async upgradeScript(design, choices = {}) {
      const intentOf = upgrade(design, choices);
      return reading(choices, async (session) => {
        const seen = await preview(session, intentOf, choices);
        return { script: scriptOf(session, seen, choices), plan: seen.plan };
      });
    },
    async withoutStep(design, stepId, choices = {}) {
      const goals = new DesignGoals(dialect, design, choices);
      return reading(choices, async (session) => {
        const { sql } = session;
        const aimed = goals.aim(sql, await session.inspect(), (await readJournal(session)).bindings).goal;
        const goal = (await session.refine?.(aimed)) ?? aimed;
        const step = planSteps(sql, goal).find(({ id }) => id === stepId);
        return { design, wanted: goal.wanted, kept: wantedWithoutStep(sql, goal, step) };
      });
    },
    readHistory: () => reading({}, readHistory),
    readKept: (item, page) => reading({}, (session) => readKept(session, item, page)),
    downloadKept: (item, write) => reading({}, (session) => downloadKept(session, item, write)),
    purgeKept: (entryId) => database.withSession("write", {}, (session) => purgeKept(session, entryId)),
  };
}
