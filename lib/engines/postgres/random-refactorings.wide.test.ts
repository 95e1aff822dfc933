import { beforeAll, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { compile } from "../../schema/compile";
import { outcomeOf } from "../../schema/consequences";
import { findProblems } from "../../schema/problems";
import { dumpOf, without } from "../../testing/dump";
import { randomRefactoring } from "../../testing/random-refactorings";
import { chosenSeeds, Randomness, range } from "../../testing/random-upgrade";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { snapshotOf } from "../../testing/snapshot";
import { applyRevert, applyUpgrade, planUpgrade } from ".";
import { creationSql } from "./plan/creation";

let [target, fresh]: ReusedDatabase[] = [];
let applied = 0;
beforeAll(async () => {
  [target, fresh] = await Promise.all([reusedDatabase(), reusedDatabase()]);
  return () => Promise.all([target.close(), fresh.close()]);
});

const seeds = chosenSeeds() ?? [...range(1, 16), 60, 68];

test.for(seeds)("refactorings among other edits apply as previewed, and revert whole: seed %i", async (seed) => {
  const random = new Randomness(seed);
  const design = random.design();
  const refactor = (before: Design, place: number) => {
    const after = outcomeOf(
      before,
      randomRefactoring(before, `part${place}`, (below) => random.below(below)),
    ).design;
    return findProblems(after).some(({ severity }) => severity === "error") ? before : after;
  };
  const edited = random.edited(range(0, random.below(2)).reduce(refactor, design), random.below(3));
  const { database } = target;
  await target.load();
  await applyUpgrade(design, database);
  await target.sql(random.rows(compile(design)));
  const before = await snapshotOf(target);

  const choices = { allowDestructive: true, online: random.below(3) === 0 };
  const { status, plan } = await applyUpgrade(edited, database, choices);
  if (status === "blocked") {
    for (const { rows, message } of plan.blockers)
      expect(rows !== undefined || /does not convert|invalid input|in two upgrades/.test(message), message).toBe(true);
    return;
  }
  applied += Number(plan.steps.some(({ id }) => id.startsWith("moveRows")));
  await fresh.load(creationSql(compile(edited)));
  expect(without(await dumpOf(target), /^SCHEMA /)).toEqual(without(await dumpOf(fresh), /^SCHEMA /));
  expect((await planUpgrade(edited, database)).steps).toEqual([]);
  if (plan.steps.length === 0) return;
  const reverted = await applyRevert(database);
  expect([reverted.plan.blockers, reverted.plan.steps.filter(({ held }) => held)]).toEqual([[], []]);
  const after = await snapshotOf(target);
  const staysFilled = plan.steps.some(({ hazards }) =>
    hazards.some(({ message }) => /does not empty it again/.test(message)),
  );
  expect(after.schema).toEqual(before.schema);
  if (!staysFilled) expect(after.checksums).toEqual(before.checksums);
});

test("a good part of those seeds carry rows", () => {
  expect(applied).toBeGreaterThan(seeds.length / 3);
});
