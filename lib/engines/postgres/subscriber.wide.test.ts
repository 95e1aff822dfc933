import { expect, onTestFinished, test } from "vitest";
import { designFrom } from "../../testing/design-from";
import { createDatabase } from "../../testing/scratch-database";
import { NEWEST, startServer } from "../../testing/server";
import { applyRevert, applyUpgrade } from ".";

const BEFORE = "CREATE TABLE pets (id int PRIMARY KEY, name text, age int);";
const PATIENCE = { timeout: 120_000 };

test("a subscriber to all tables goes on through upgrades and a revert", { timeout: 600_000 }, async () => {
  const server = await startServer(NEWEST, ["wal_level=logical", "wal_retrieve_retry_interval=100"]);
  onTestFinished(() => server.stop());
  const publisher = await createDatabase(
    server.url,
    `${BEFORE} INSERT INTO pets VALUES (1, NULL, 3); CREATE PUBLICATION feed FOR ALL TABLES;`,
  );
  const subscriber = await createDatabase(server.url, BEFORE);
  // On one server the subscription cannot make its own slot.
  await publisher.sql("SELECT pg_create_logical_replication_slot('mirror', 'pgoutput')");
  await subscriber.sql(
    `CREATE SUBSCRIPTION mirror CONNECTION '${publisher.url}' PUBLICATION feed WITH (create_slot = false)`,
  );
  let lastId = 1;
  const expectInStep = async () => {
    lastId += 1;
    await publisher.sql(`INSERT INTO pets (id, name) VALUES (${lastId}, 'Rex'); UPDATE pets SET id = id WHERE id = 1`);
    const rows = "SELECT id, name FROM pets ORDER BY id";
    await expect.poll(() => subscriber.sql(rows), PATIENCE).toEqual(await publisher.sql(rows));
  };
  await expectInStep();

  const filled = await designFrom("CREATE TABLE pets (id int PRIMARY KEY, name text NOT NULL);");
  const first = await applyUpgrade(filled, publisher.database, { allowDestructive: true, fill: ["pets.name='?'"] });
  expect(first).toMatchObject({ status: "applied", plan: { notes: [expect.stringContaining("are unlogged")] } });
  await expectInStep();

  const wider = await designFrom("CREATE TABLE pets (id int PRIMARY KEY, name text NOT NULL, tag text);");
  expect(await applyUpgrade(wider, publisher.database)).toMatchObject({
    status: "blocked",
    plan: {
      subscribers: ["mirror"],
      blockers: [{ message: expect.stringMatching(/Add Pet.tag.*--subscribers-ready/) }],
    },
  });
  await applyUpgrade(wider, subscriber.database);
  expect((await applyUpgrade(wider, publisher.database, { subscribersReady: true })).status).toBe("applied");
  await expectInStep();
  expect((await applyRevert(publisher.database)).status).toBe("applied");
  await expectInStep();
  const [{ errors }] = await subscriber.sql(
    "SELECT (apply_error_count + sync_error_count)::int AS errors FROM pg_stat_subscription_stats",
  );
  expect(errors).toBe(0);
});
