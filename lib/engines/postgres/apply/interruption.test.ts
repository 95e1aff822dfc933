import { expect, onTestFinished, test } from "vitest";
import { designFrom } from "../../../testing/design-from";
import { type ReusedDatabase, reusedDatabase } from "../../../testing/reused-database";
import { OLDEST } from "../../../testing/server";
import { snapshotOf } from "../../../testing/snapshot";
import { applyUpgrade, planUpgrade, readHistory } from "..";
import { connect } from "../connect";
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
const CHANGES = /^(ALTER|CREATE (?!FUNCTION pg_temp)|DROP|UPDATE|INSERT|LOCK|DO \$|COMMIT)/;

/** The server ends the connection just before the statement that would be the `count`th to change something. */
function killedAt(target: ReusedDatabase, count: number): Database {
  let seen = 0;
  return {
    withSession: (work) =>
      connect(target.url).withSession(async (session) => {
        const [{ pid }] = await session.query<{ pid: number }>("SELECT pg_backend_pid() AS pid");
        const execute = async (sql: string) => {
          if (CHANGES.test(sql) && ++seen === count) await target.sql(`SELECT pg_terminate_backend(${pid}, 60000)`);
          return session.execute(sql);
        };
        return work({ ...session, execute, pipeline: undefined });
      }),
  };
}

/** Kills the upgrade at each statement in turn, until it gets through. Gives the number of kills. */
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
    const failure = await upgrade(killedAt(target, count)).then(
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

test("killed at any statement of its one transaction, an upgrade has changed nothing but the label", {
  timeout: 600_000,
}, async () => {
  let untouched: Awaited<ReturnType<typeof snapshotOf>> | undefined;
  const { kills, steps } = await killEverywhere(false, async (target, message) => {
    const now = await snapshotOf(target);
    untouched ??= now;
    const hasLabel = now.shape.enums[0].labels.length === 2;
    if (!message.includes("not known"))
      expect(message).toContain(hasLabel ? "but for 1 new enum label" : "Nothing has changed.");
    expect({ ...now, shape: { ...now.shape, enums: [] } }).toEqual({
      ...untouched,
      shape: { ...untouched.shape, enums: [] },
    });
    expect(await readHistory(target.database)).toEqual([]);
  });
  expect(kills).toBeGreaterThan(steps);
});

test("killed at any statement in low-lock mode, the next run finishes", { timeout: 600_000 }, async () => {
  const { kills, steps } = await killEverywhere(true, (_target, _message, finish) => finish().then(() => undefined));
  expect(kills).toBeGreaterThan(steps * 2);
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
