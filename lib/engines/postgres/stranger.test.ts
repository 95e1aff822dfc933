import { expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { testDatabase } from "../../testing/database";
import { designFrom, otherClient } from "../../testing/design-from";
import { importedModel, sketch } from "../../testing/sketch";
import { planUpgrade } from ".";

// A design file may come from a stranger. Whatever it holds, its preview changes nothing.

const BELLS = "CREATE TABLE bells (id int PRIMARY KEY, tone text); INSERT INTO bells VALUES (10, NULL), (20, 'c');";
const unchecked = ({ steps }) =>
  steps
    .flatMap(({ hazards }) => hazards.flatMap(({ kind, message }) => (kind === "notChecked" ? message : [])))
    .join(" ");

test("volatile defaults, checks and domains are not run, and the preview goes on beside a writer", async () => {
  const { database, url, sql } = await testDatabase(`${BELLS} CREATE SEQUENCE counter`);
  const design = await designFrom(`CREATE SEQUENCE counter;
    CREATE DOMAIN loud AS int CHECK (setval('counter', 99) > 0);
    CREATE TABLE bells (id int PRIMARY KEY CHECK (setval('counter', 50) > 0), tone text DEFAULT setval('counter', 60),
      mass bigint UNIQUE DEFAULT nextval('counter'), peals loud[] DEFAULT '{1}')`);
  await (await otherClient(url)).query("BEGIN; UPDATE bells SET tone = 'd'");
  const catalog =
    "SELECT (SELECT count(*) FROM pg_class) + (SELECT count(*) FROM pg_proc) + (SELECT count(*) FROM pg_type) AS size";
  const before = await sql(catalog);
  expect(unchecked(await planUpgrade(design, database))).toMatch(/setval\(\) is volatile.*nextval\(\) is volatile/);
  expect(await sql("SELECT is_called FROM counter")).toEqual([{ is_called: false }]);
  expect(await sql(catalog)).toEqual(before);
});

test.each(["logs_1", "logs_new"])("the bounds of the partition %s are not worked out", async (name) => {
  const { database, sql } = await testDatabase(`CREATE SEQUENCE counter;
    CREATE TABLE logs (day bigint) PARTITION BY LIST (day);
    CREATE TABLE logs_1 PARTITION OF logs FOR VALUES IN (1); CREATE TABLE logs_rest PARTITION OF logs DEFAULT`);
  const { design } = await importDatabase(database, "Logs");
  const bounds = `CREATE TABLE ${name} PARTITION OF logs FOR VALUES IN (setval('counter', 7))`;
  const others = design.definitions.filter((definition) => definition.name !== name);
  const plan = await planUpgrade(
    { ...design, definitions: [...others, { id: "p", kind: "partition", name, sql: bounds }] },
    database,
  );
  expect(unchecked(plan) + JSON.stringify(plan.blockers)).toMatch(/bounds/);
  expect(await sql("SELECT is_called FROM counter")).toEqual([{ is_called: false }]);
});

// A session's advisory lock is taken in a READ ONLY transaction too, and outlasts its rollback.
test.each([
  "pg_catalog.pg_try_advisory_lock(7)",
  "(7::bigint).pg_try_advisory_lock",
  "(SELECT n.pg_try_advisory_lock FROM generate_series(7::bigint, 7) n)",
  'U&"pg_try_advisory_loc\\006B"(7)',
  `U&"pg_try_advisory_loc!006B" UESCAPE '!' (7)`,
])("a fill is not run, however it spells its call: %s", async (fill) => {
  const { database } = await testDatabase(BELLS);
  const design = { ...sketch(importedModel("Bell", ["tone:text!"])), answers: { "Bell-tone": { fill } } };
  await database.withSession(async (session) => {
    const plan = await planUpgrade(design, { withSession: (work) => work(session) });
    expect(await session.query("SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()")).toEqual(
      [],
    );
    expect(unchecked(plan)).toMatch(/is volatile/);
  });
});
