import { expect, onTestFinished, test, vi } from "vitest";
import { testDatabase } from "../../../testing/database";
import { designFrom, otherClient } from "../../../testing/design-from";
import { COMMITS, killedAt } from "../../../testing/interrupted";
import { type ReusedDatabase, reusedDatabase } from "../../../testing/reused-database";
import { OLDEST } from "../../../testing/server";
import { snapshotOf } from "../../../testing/snapshot";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from "..";
import type { Database } from "../connect/database";

const BEFORE = `
  CREATE TYPE wind AS ENUM ('calm');
  CREATE TABLE mills (id int PRIMARY KEY);
  CREATE TABLE sails (id int PRIMARY KEY, mill_id int, width int, cloth text, needs wind);
  CREATE INDEX sails_mill ON sails (mill_id);
  CREATE VIEW spans AS SELECT width FROM sails;
  INSERT INTO mills VALUES (1);
  INSERT INTO sails VALUES (1, 1, 12, 'linen', 'calm'), (2, NULL, 14, NULL, NULL);`;
const AFTER = `
  CREATE TYPE wind AS ENUM ('calm', 'gale');
  CREATE TABLE mills (id int PRIMARY KEY);
  CREATE TABLE sails (id int PRIMARY KEY, mill_id int NOT NULL REFERENCES mills, span bigint UNIQUE, needs wind DEFAULT 'gale');
  CREATE INDEX sails_mill ON sails (mill_id, span);`;
const CHOICES = { allowDestructive: true, renames: ["sails.width=span"], fill: ["sails.mill_id=1"] };
const CHANGES = /^(ALTER TABLE sails (RENAME|DROP)|UPDATE sails|INSERT INTO modelwright.journal|COMMIT)/;

/** A label that is used commits before all else. */
const withoutWind = ({ schema: { "TYPE public.wind": _wind, ...schema }, checksums }) => ({ schema, checksums });

/** Kills the upgrade at each place in turn, until it gets through. Gives the number of kills. */
async function killEverywhere(
  online: boolean,
  check: (target: ReusedDatabase, message: string, finish: () => Promise<unknown>) => Promise<void>,
) {
  const target = await reusedDatabase();
  onTestFinished(() => target.close());
  const design = await designFrom(AFTER);
  const upgrade = (database: Database) => applyUpgrade(design, database, { ...CHOICES, online });
  await target.load(BEFORE);
  const { plan } = await upgrade(target.database);
  const finished = await snapshotOf(target);
  for (let count = 1; ; count += 1) {
    await target.load(BEFORE);
    const failure = await upgrade(killedAt(target, online ? COMMITS : CHANGES, count)).then(
      () => undefined,
      (error) => error,
    );
    if (!failure) return { kills: count - 1, steps: plan.steps.length };
    expect(failure.message).toMatch(/^The connection was lost/);
    await check(target, failure.message, async () => {
      await upgrade(target.database);
      expect(await snapshotOf(target)).toEqual(finished);
      expect((await planUpgrade(design, target.database)).steps).toEqual([]);
    });
  }
}

test("killed anywhere in its one transaction, an upgrade has changed nothing but the label", {
  timeout: 600_000,
}, async () => {
  let untouched: ReturnType<typeof withoutWind> | undefined;
  const { kills } = await killEverywhere(false, async (target, message) => {
    const now = await snapshotOf(target);
    untouched ??= withoutWind(now);
    const hasLabel = now.schema["TYPE public.wind"].includes("gale");
    if (!message.includes("not known"))
      expect(message).toContain(hasLabel ? "but for 1 new enum label" : "Nothing has changed.");
    expect(withoutWind(now)).toEqual(untouched);
    expect(await readHistory(target.database)).toEqual([]);
  });
  expect(kills).toBeGreaterThan(5);
});

test("killed anywhere in low-lock mode, it is finished by the next run, and reverts as one entry either way", {
  timeout: 600_000,
}, async () => {
  let [first, turn] = [undefined, 0];
  const { kills, steps } = await killEverywhere(true, async (target, _message, finish) => {
    first ??= withoutWind(await snapshotOf(target));
    turn += 1;
    if (turn % 3 > 0) await finish();
    const history = await readHistory(target.database);
    if (turn % 3 > 0) expect(history.map(({ state }) => state)).toEqual(["applied"]);
    if (history.length === 0) return;
    const { held, plan } = await applyRevert(target.database);
    expect([held, plan.notes]).toEqual([0, []]);
    expect(withoutWind(await snapshotOf(target))).toEqual(first);
  });
  expect(kills).toBeGreaterThan(steps);
});

test("a fill that is cancelled between its batches is finished and reverted whole", async () => {
  const { database, sql, url } = await testDatabase(`CREATE TABLE sails (id int PRIMARY KEY, cloth text, pad char(900));
    INSERT INTO sails SELECT id, CASE WHEN id % 10 = 0 THEN 'linen' END, '' FROM generate_series(1, 3000) id`);
  const design = await designFrom("CREATE TABLE sails (id int PRIMARY KEY, cloth text NOT NULL, pad char(900))");
  const choices = { online: true, fill: ["sails.cloth='jute'"] };
  const count = async (where: string) => (await sql(`SELECT count(*)::int FROM sails WHERE ${where}`))[0].count;
  // The batches pass over a locked row, and keep coming back for it.
  const holder = await otherClient(url);
  await holder.query("BEGIN; UPDATE sails SET cloth = 'silk' WHERE id = 1");
  const controller = new AbortController();
  const cancelled = applyUpgrade(design, database, { ...choices, signal: controller.signal }).catch(
    ({ message }) => message,
  );
  await vi.waitFor(async () => expect(await count("cloth IS NULL")).toBe(1), { timeout: 60_000, interval: 50 });
  controller.abort();
  expect(await cancelled).toMatch(/0 of 2 steps had committed, and "Fill .*" may have in part/);
  await holder.query("COMMIT");
  await sql("INSERT INTO sails VALUES (0)");

  await applyUpgrade(design, database, choices);
  expect(await readHistory(database)).toMatchObject([
    { state: "applied", steps: [{}, {}], kept: [{ rows: 2699 }, { rows: 1 }] },
  ]);
  await applyRevert(database);
  expect([await count("cloth IS NULL"), await count("cloth = 'linen'"), await count("cloth = 'silk'")]).toEqual([
    2700, 300, 1,
  ]);
});

test("the next run clears the invalid index of a build that was cut short", async () => {
  const target = await reusedDatabase(OLDEST);
  onTestFinished(() => target.close());
  await target.load("CREATE TABLE sails (span int); INSERT INTO sails VALUES (1), (1);");
  for (const name of ["sails_span", "modelwright_tmp_0badcafe"])
    await expect(target.sql(`CREATE UNIQUE INDEX CONCURRENTLY ${name} ON sails (span)`)).rejects.toThrow(
      /could not create/,
    );
  await target.sql("DELETE FROM sails");
  const design = await designFrom("CREATE TABLE sails (span int); CREATE UNIQUE INDEX sails_span ON sails (span)");
  expect(await applyUpgrade(design, target.database, { online: true })).toMatchObject({ held: 0 });
  const indexes = await target.sql(
    "SELECT indexrelid::regclass::text AS name, indisvalid AS valid FROM pg_index WHERE indrelid = 'sails'::regclass",
  );
  expect(indexes).toEqual([{ name: "sails_span", valid: true }]);
});

test("after a cancel during a concurrent index, the journal lists the steps that had committed", async () => {
  const table = "CREATE TABLE sails (a int, b int); CREATE TABLE masts (c int);";
  const { database, sql, url } = await testDatabase(table);
  const design = await designFrom(
    `${table} CREATE INDEX ON masts (c); CREATE INDEX ON sails (a); CREATE INDEX ON sails (b)`,
  );
  const { steps } = await planUpgrade(design, database, { online: true });
  const first = steps.findIndex(({ subject }) => subject.table !== steps[0].subject.table);
  const holder = await otherClient(url);
  await holder.query(`BEGIN; LOCK ${steps[first].subject.table} IN ROW EXCLUSIVE MODE`);
  const controller = new AbortController();
  const onProgress = (event) => event.kind === "waiting" && controller.abort();
  await expect(
    applyUpgrade(design, database, { online: true, signal: controller.signal, onProgress, lockTimeoutMs: 200 }),
  ).rejects.toThrow(`cancelled. ${first} of 3 steps had committed`);
  expect(await readHistory(database)).toMatchObject([{ state: "unfinished", steps: { length: first } }]);
  await holder.query("COMMIT");
  await applyUpgrade(design, database, { online: true });
  expect(await readHistory(database)).toMatchObject([{ state: "applied" }]);
  await applyRevert(database);
  expect(await sql("SELECT indexname FROM pg_indexes WHERE schemaname = 'public'")).toEqual([]);
});
