import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseDesign } from "../../../design/file";
import { testDatabase } from "../../../testing/database";
import { designFrom } from "../../../testing/design-from";
import { applyRevert, applyUpgrade, planRevert, planUpgrade, purgeKept, readHistory } from "..";

const JARS =
  "CREATE TABLE jars (id int PRIMARY KEY, lid text DEFAULT 'cork', size numeric); INSERT INTO jars VALUES (1, 'tin', 1.5), (2, NULL, 2.5);";
const PLAINER = "CREATE TABLE jars (id int PRIMARY KEY, size int)";

async function upgraded(options = {}, before = JARS, after = PLAINER) {
  const target = await testDatabase(before);
  await applyUpgrade(await designFrom(after), target.database, { allowDestructive: true, ...options });
  return target;
}

test("the history tells when, by whom, the steps, and what is kept", async () => {
  const { database } = await upgraded({ by: "deploy" });
  const [entry] = await readHistory(database);
  expect(entry).toMatchObject({
    id: 1,
    kind: "upgrade",
    state: "applied",
    by: "deploy as postgres",
    steps: [{ summary: "Change Jar.size from numeric to integer" }, { sql: "ALTER TABLE jars DROP COLUMN lid;" }],
    kept: [
      { summary: "The values of jars.size before their conversion", rows: 2 },
      { summary: "The values of jars.lid", rows: 2 },
    ],
  });
  expect(entry.kept[0].bytes).toBeGreaterThan(0);
  expect(entry.appliedAt).toMatch(/^\d{4}-\d\d-\d\dT[\d:]{8}Z$/);
});

test("a revert brings back old values, and leaves alone what was written or made since", async () => {
  const { database, sql } = await upgraded();
  await sql("UPDATE jars SET size = 9 WHERE id = 2; INSERT INTO jars VALUES (3, 4); CREATE TABLE since (n int)");
  await applyRevert(database);
  expect(await sql("SELECT id, lid, size FROM jars LEFT JOIN since ON true ORDER BY id")).toEqual([
    { id: 1, lid: "tin", size: "1.5" },
    { id: 2, lid: null, size: "9" },
    { id: 3, lid: "cork", size: "4" },
  ]);
  expect((await readHistory(database)).map(({ kind, state }) => `${kind} ${state}`)).toEqual([
    "revert applied",
    "upgrade reverted",
  ]);
  await expect(planRevert(database)).rejects.toThrow(/nothing to revert/);
});

test("a dropped table comes back with its owner and grants", async () => {
  const lids = `CREATE TABLE lids (id serial, size int); ALTER TABLE lids OWNER TO pg_monitor;
    GRANT SELECT, UPDATE (size) ON lids TO PUBLIC; GRANT USAGE ON lids_id_seq TO PUBLIC`;
  const { database, sql } = await upgraded({}, `${PLAINER}; ${lids}`);
  await applyRevert(database);
  expect(
    await sql(`SELECT relowner::regrole::text AS owner, has_table_privilege('public', oid, 'SELECT')
      AND has_column_privilege('public', oid, 'size', 'UPDATE') AND NOT has_table_privilege('public', oid, 'UPDATE')
      AND has_sequence_privilege('public', 'lids_id_seq', 'USAGE') AS granted FROM pg_class WHERE relname = 'lids'`),
  ).toEqual([{ owner: "pg_monitor", granted: true }]);
});

test.for(["declined", "purged"])("a revert says that it cannot bring back data that was %s", async (way) => {
  const { database, sql } = await upgraded({ keep: way !== "declined" });
  if (way === "purged") await purgeKept(database, 1);
  expect((await readHistory(database))[0].kept).toEqual([]);
  expect(await sql("SELECT tablename FROM pg_tables WHERE schemaname = 'modelwright'")).toEqual([
    { tablename: "journal" },
  ]);
  const { plan } = await applyRevert(database);
  expect(plan.notes).toContain(
    "The values of jars.lid cannot be brought back: they were not kept, or have been purged.",
  );
  expect(await sql("SELECT lid FROM jars WHERE id = 1")).toEqual([{ lid: "cork" }]);
});

test("rows that no key tells apart get no value rather than a wrong one", async () => {
  const { database, sql } = await upgraded(
    {},
    "CREATE TABLE jars (size int, lid text); INSERT INTO jars VALUES (1, 'a'), (1, 'b'), (2, 'c')",
    "CREATE TABLE jars (size int)",
  );
  const { plan } = await applyRevert(database);
  expect(plan.notes.join()).toMatch(/has no key to go by/);
  expect(await sql("SELECT lid FROM jars ORDER BY size")).toEqual([{ lid: null }, { lid: null }, { lid: "c" }]);
});

test("rows that came since can block a revert, and a fill gets past them", async () => {
  const { database, sql } = await upgraded(
    {},
    "CREATE TABLE jars (id int PRIMARY KEY, size int, lid text NOT NULL); INSERT INTO jars VALUES (1, 1, 'tin')",
  );
  await sql("INSERT INTO jars VALUES (2, 2)");
  expect((await applyRevert(database)).plan.blockers).toMatchObject([{ rows: 1, wayOut: { target: "jars.lid" } }]);
  await applyRevert(database, { fill: ["jars.lid='none'"] });
  expect(await sql("SELECT lid FROM jars ORDER BY id")).toEqual([{ lid: "tin" }, { lid: "none" }]);
});

test("kept copies that have outlasted their entry are in no later upgrade's way", async () => {
  const { database, sql } = await upgraded();
  await sql("TRUNCATE modelwright.journal");
  await applyUpgrade(await designFrom("CREATE TABLE jars (id int PRIMARY KEY)"), database, { allowDestructive: true });
  expect(await readHistory(database)).toMatchObject([{ id: 2, kept: [{ rows: 2 }] }]);
});

test("a journal from a newer version is refused", async () => {
  const { database, sql } = await upgraded();
  await sql("UPDATE modelwright.journal SET format = 99");
  await expect(planUpgrade(await designFrom(JARS), database)).rejects.toThrow(
    /format 99, written by a newer Modelwright/,
  );
});

test("a journal of format 1 still settles a swap, and reverts with its kept data", async () => {
  const { database, sql } = await testDatabase(
    readFileSync(new URL("../fixtures/journal-format-1.sql", import.meta.url), "utf8"),
  );
  const [{ design: stored }] = await sql("SELECT design::text FROM modelwright.journal WHERE id = 2");
  const design = parseDesign(stored);
  expect((await planUpgrade(design, database)).steps).toEqual([]);
  const [name, nick] = design.models[0].fields;
  [name.name, nick.name] = [nick.name, name.name];
  expect(
    (await planUpgrade(design, database)).steps.filter(({ sql: text }) => text.includes("RENAME COLUMN")),
  ).toHaveLength(3);
  await applyRevert(database);
  expect(await sql("SELECT type, name, alias, weight, lid, toys.colour FROM pets, toys")).toEqual([
    { type: "Dog", name: "Rex", alias: null, weight: "1.25", lid: "tin", colour: "red" },
  ]);
});
