import { randomUUID } from "node:crypto";
import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { NEWEST } from "../../testing/server";
import { choicesOf, readCases } from "../../testing/upgrade-case";
import { applyRevert, applyUpgrade, planUpgrade } from ".";

const FOLDER = new URL("./fixtures/cases/", import.meta.url);
const cases = readdirSync(FOLDER)
  .flatMap((file) => readCases(new URL(file, FOLDER)))
  .filter(({ since = "14", expect: outcome }) => Number(since) <= NEWEST && outcome !== "nothing")
  // It takes a superuser to set this one up.
  .filter(({ name }) => name !== "enum-keeps-owner");

const OWNER = `owner_${randomUUID().slice(0, 8)}`;
const TABLES = `pg_class WHERE relkind IN ('r', 'p') AND oid >= 16384 AND relpersistence <> 't' AND relnamespace::regnamespace::text <> 'modelwright'`;
/** With no policy, the owner sees no row at all. */
const FORCE = `DO $$ DECLARE one regclass; BEGIN FOR one IN SELECT oid FROM ${TABLES} LOOP
  EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', one); END LOOP; END $$`;
const CONTENTS = `SELECT oid::regclass::text AS name, relforcerowsecurity AS forced,
  query_to_xml(format('SELECT to_jsonb(one)::text AS row FROM ONLY %s one ORDER BY 1', oid::regclass), true, false, '')::text AS rows
  FROM ${TABLES} ORDER BY 1`;

let target: ReusedDatabase;
beforeAll(async () => {
  target = await reusedDatabase();
  const [{ name }] = await target.sql("SELECT current_database() AS name");
  await target.sql(`CREATE ROLE ${OWNER}; ALTER DATABASE ${name} OWNER TO ${OWNER}`);
  await target.database.withSession((session) => session.execute(`SET SESSION AUTHORIZATION ${OWNER}`));
  return () => target.close();
});

describe.each([
  ["as a plain owner", ""],
  ["as an owner under forced row security", FORCE],
])("%s", (_way, afterwards) => {
  async function load(script = "") {
    await target.load(`ALTER SCHEMA public OWNER TO ${OWNER}; SET ROLE ${OWNER}; ${script}`);
    await target.sql(`RESET ROLE; ${afterwards}`);
  }

  // The forced run is a plain owner's too. But it would hide what a case about row security changes, and what a view shows.
  const fitting = cases.filter(({ before, "after.sql": after }) =>
    afterwards ? !/ROW LEVEL SECURITY/.test(before + after) : /ROW LEVEL SECURITY|\bVIEW\b/.test(before + after),
  );
  test.for(fitting.map((one) => [one.name, one] as const))("%s", async ([name, given]) => {
    const { database, sql } = target;
    await load(given["after.sql"]);
    const { design } = await importDatabase(database, name);
    await load(given.before);
    const before = await sql(CONTENTS);
    const { status, plan } = await applyUpgrade(design, database, choicesOf(given.flags));
    const said = plan.blockers.map(({ message }) => message).join(" ");
    expect(status, said).toBe(given.expect === "blocked" ? "blocked" : "applied");
    for (const word of given.says?.split(" ") ?? []) expect(said).toMatch(new RegExp(`\\b${word}\\b`));
    if (status === "blocked") return;
    expect(plan.steps.some(({ held }) => held)).toBe(given.expect === "held");
    if (given.expect === "upgraded") expect((await planUpgrade(design, database)).steps).toEqual([]);
    // A view shows what its owner may see, which under force is nothing.
    const queries = afterwards && /\bVIEW\b/.test(given["after.sql"]) ? "" : (given.then ?? "");
    for (const query of queries.split("\n").filter(Boolean)) {
      expect(Object.values((await sql(`BEGIN; ${query}`))[0] ?? {}), query).toEqual([true]);
      await sql("ROLLBACK");
    }
    if (plan.steps.every(({ held }) => held)) return;
    expect((await applyRevert(database)).plan.blockers).toEqual([]);
    expect(await sql(CONTENTS)).toEqual(before);
  });
});
