import { beforeAll, expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { effectCases, expectStatedEffects, relationsIn, watchEffects } from "../../testing/effects";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { NEWEST } from "../../testing/server";
import { choicesOf } from "../../testing/upgrade-case";
import type { LockMode } from "../../upgrade/plan";
import { Run } from "./apply/run";
import { type Unit, unitsOf } from "./apply/units";
import type { Session } from "./connect/database";
import { configure, inTransaction, SETTINGS } from "./connect/transaction";
import { strongerOf } from "./plan/locks/modes";
import { type Preview, preview } from "./preview/preview";
import { revertIntent } from "./preview/revert";
import { upgradeIntent } from "./preview/upgrade-intent";

let target: ReusedDatabase;
beforeAll(async () => {
  target = await reusedDatabase();
  return () => target.close();
});

const LETS_WRITERS_BE = ["ROW EXCLUSIVE", "SHARE UPDATE EXCLUSIVE"];

/** No lock is stronger than its steps say, and writers wait for a scan or rewrite only where one of them says so. */
function expectWithinPreview({ plan, batches, copies }: Preview, unit: Unit, effects) {
  const named = [...unit.parts, ...unit.locks].flatMap(({ step }) => step ?? []);
  // What prepares second columns goes by the first step of their swap.
  const swap = batches.find(({ kind, steps: own }) => kind === "swap" && own.some((step) => named.includes(step)));
  const steps = swap?.steps ?? [...new Set(named)];
  const hazards = plan.steps.flatMap(({ id, hazards: own }) => (steps.some((step) => step.id === id) ? own : []));
  const fillsView = hazards.some(({ message }) => message.startsWith("Its query runs"));
  const isPlain = (step) => batches.some(({ kind, steps: own }) => kind === "transaction" && own.includes(step));
  for (const [name, { mode, work }] of Object.entries<{ mode: LockMode; work?: string }>(effects)) {
    const stated = steps.flatMap((step) =>
      plan.steps
        .find(({ id }) => id === step.id)
        .locks.flatMap((lock) => (lock.relation === name ? { ...lock, step } : [])),
    );
    const where = `${name} in ${unit.parts.flatMap(({ statements }) => statements).join("; ")}`;
    const strongest = stated.map((lock) => lock.mode).reduce(strongerOf, "ROW EXCLUSIVE");
    expect.soft(strongerOf(mode, strongest), where).toBe(strongest);
    if (!work || work === "any" || LETS_WRITERS_BE.includes(mode)) continue;
    const told = stated.flatMap(({ step, work: said }) => [
      ...(isPlain(step) && said ? [said, "scan"] : []),
      ...(copies.get(step)?.way === "underLock" || fillsView ? ["scan"] : []),
    ]);
    expect.soft(told, where).toContain(work);
  }
}

/** A run's session, on which each of its transactions is watched. */
async function watched(session: Session, seen: Preview): Promise<Session> {
  const [relations, all] = [await relationsIn(session), unitsOf(seen)];
  // Only another session could see what these lock, and PostgreSQL's manual says that writers go on.
  for (const { parts } of all.filter(({ isAlone }) => isAlone))
    for (const sql of parts.flatMap(({ statements }) => statements)) expect(sql).toMatch(/ CONCURRENTLY |\bCOMMIT\b/);
  const units = all.filter(({ isAlone }) => !isAlone);
  let effects: Awaited<ReturnType<typeof watchEffects>>;
  return {
    ...session,
    async execute(sql) {
      if (sql === "COMMIT") expectWithinPreview(seen, units.shift(), await effects());
      const count = await session.execute(sql);
      if (sql.startsWith("BEGIN")) effects = await watchEffects(session, relations);
      return count;
    },
  };
}

const runnable = effectCases.filter(({ since = "14" }) => Number(since) <= NEWEST);
test.each(runnable.map((one) => [one.name, one] as const))(
  "%s: each stage of low-lock mode, and each step of the revert, does what its preview says",
  async (_name, given) => {
    await target.load(given["after.sql"]);
    const { design } = await importDatabase(target.database, given.name);
    await target.load(given.before);
    const choices = { ...choicesOf(given.flags), online: true, allowDestructive: true };
    await target.database.withSession(async (session) => {
      const look = (intentOf, chosen) => inTransaction(session, "rollback", () => preview(session, intentOf, chosen));
      const upgrade = await look(upgradeIntent(design, choices, undefined), choices);
      if (given.expect === "held" && upgrade.plan.blockers.length > 0) return;
      await configure(session, SETTINGS, "session");
      await new Run(await watched(session, upgrade), upgrade, choices).all();
      const approved = { allowDestructive: true };
      const revert = await look((live, journal) => revertIntent(session, journal, live, approved), approved);
      expect(revert.plan.blockers).toEqual([]);
      await expectStatedEffects(session, revert, NEWEST);
    });
  },
);
