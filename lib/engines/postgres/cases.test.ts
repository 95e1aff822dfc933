import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { type Dump, dumpOf, without } from "../../testing/dump";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { CASE_VERSIONS, isSampled, NEWEST } from "../../testing/server";
import { snapshotOf } from "../../testing/snapshot";
import { choicesOf, readCases, type UpgradeCase } from "../../testing/upgrade-case";
import { applyRevert, applyUpgrade, planUpgrade } from ".";

const FOLDER = new URL("./fixtures/cases/", import.meta.url);
const cases = readdirSync(FOLDER).flatMap((file) => readCases(new URL(file, FOLDER)));
let source: ReusedDatabase;
beforeAll(async () => {
  source = await reusedDatabase();
  return () => source.close();
});

describe.each(CASE_VERSIONS)("on PostgreSQL %i", (version) => {
  let [target, direct]: ReusedDatabase[] = [];
  beforeAll(async () => {
    [target, direct] = await Promise.all([
      reusedDatabase(version),
      version === NEWEST ? source : reusedDatabase(version),
    ]);
    return () => Promise.all([target.close(), direct !== source && direct.close()]);
  });
  const isInSample = ({ name, since }) => since === "18" || createHash("md5").update(name).digest()[0] % 8 === 0;
  const runnable = cases
    .filter(({ since = "14" }) => Number(since) <= version)
    .filter((one) => !isSampled(version) || isInSample(one));
  test.each(runnable.map((one) => [one.name, one] as const))("%s", (_name, one) => run(one, target, direct));
});

/** From the newest server, so that the oldest is given expressions that it would spell otherwise. */
async function designOf(given: UpgradeCase) {
  await source.load(given["after.sql"]);
  const { design, skipped } = await importDatabase(source.database, given.name);
  expect(skipped).toEqual([]);
  return design;
}

async function run(given: UpgradeCase, target: ReusedDatabase, direct: ReusedDatabase) {
  const design = await designOf(given);
  await target.load(given.before);
  const { database, sql } = target;
  const before = given.expect === "nothing" ? undefined : await snapshotOf(target);
  const choices = choicesOf(given.flags);
  const plan = await planUpgrade(design, database, choices);
  const outcome = await applyUpgrade(design, database, { ...choices, fingerprint: plan.fingerprint });

  if (given.expect === "blocked") {
    const said = plan.blockers.map(({ message }) => message).join(" ");
    for (const word of given.says?.split(" ") ?? []) expect(said).toMatch(new RegExp(`\\b${word}\\b`));
    expect(outcome.status).toBe("blocked");
    expect(await snapshotOf(target)).toEqual(before);
    return;
  }
  expect(plan.blockers).toEqual([]);
  expect(outcome.status).toBe("applied");
  const held = plan.steps.filter((step) => step.held).map(({ id }) => id);
  expect(held.length > 0, held.join("; ")).toBe(given.expect === "held");
  if (given.expect === "nothing") {
    expect(plan.steps).toEqual([]);
    expect((await planUpgrade((await importDatabase(database, "again")).design, database)).steps).toEqual([]);
    return;
  }
  const second = await planUpgrade(design, database);
  if (given.expect === "upgraded") expect([...second.steps, ...second.blockers]).toEqual([]);
  if (given.expect === "upgraded") {
    if (direct !== source) await direct.load(given["after.sql"]);
    const [upgraded, built] = await Promise.all([dumpOf(target), dumpOf(direct)]);
    expectAlike(upgraded, built, given.leaves);
  }
  for (const query of given.then?.split("\n").filter(Boolean) ?? []) {
    expect(Object.values((await sql(`BEGIN; ${query}`))[0] ?? {}), query).toEqual([true]);
    await sql("ROLLBACK");
  }

  if (held.length === plan.steps.length) return;
  const reverted = await applyRevert(database);
  expect(reverted.plan.blockers).toEqual([]);
  const back = await snapshotOf(target);
  expectAlike(back.schema, before.schema, given.revertLeaves);
  expect(back.checksums).toEqual(before.checksums);
}

function expectAlike(actual: Dump, expected: Dump, except?: string) {
  if (except) expect(actual).not.toEqual(expected);
  const compared = (dump: Dump) => (except ? without(dump, new RegExp(except)) : dump);
  expect(compared(actual)).toEqual(compared(expected));
}
