import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { importSql } from "../../../import/sql";
import { testDatabase } from "../../../testing/database";
import { otherClient } from "../../../testing/design-from";
import { NEWEST, programOf } from "../../../testing/server";
import { applyRevert, applyUpgrade, planUpgrade, upgradeScript } from "..";
import { connect } from "../connect";

const designOf = async (text: string) => (await importSql([{ path: "schema.sql", text }], "Bells")).design;

/** `ROLE_` and `THIS_` in the script stand for a new role and the database. */
async function asRole(script: string) {
  const target = await testDatabase();
  const role = `role_${randomUUID().slice(0, 8)}`;
  const sql = (text: string) =>
    target.sql(text.replace(/\b(ROLE_|THIS_)\b/g, (word) => (word === "ROLE_" ? role : target.name)));
  await sql(`CREATE ROLE ROLE_ LOGIN PASSWORD 'secret'; REVOKE CREATE ON SCHEMA public FROM PUBLIC; ${script}`);
  return {
    url: target.url,
    sql,
    role,
    owner: target.database,
    database: connect(target.url.replace("postgres:secret", `${role}:secret`)),
  };
}

test("each missing right is a blocker with its way out, and with them all the upgrade runs", async () => {
  const theirs = `CREATE TABLE folk (id int PRIMARY KEY); CREATE SCHEMA shut;`;
  const { database, sql, role } = await asRole(`${theirs} CREATE TYPE mood AS ENUM ('a'); CREATE TABLE bells (id int);
    CREATE FUNCTION one() RETURNS int LANGUAGE sql AS 'SELECT 1'; GRANT CREATE ON SCHEMA public TO ROLE_`);
  const design = await designOf(`${theirs} CREATE TYPE mood AS ENUM ('a', 'b'); CREATE TABLE bells (id int, tone text);
    CREATE FUNCTION one() RETURNS int LANGUAGE sql AS 'SELECT 2'; CREATE TABLE kites (who int REFERENCES folk);
    CREATE TABLE shut.reels (); CREATE SCHEMA fresh; CREATE EXTENSION citext; CREATE EXTENSION pageinspect`);
  const refusals = async () =>
    (await planUpgrade(design, database)).blockers
      .map(({ message }) => message.replace(`The role ${role} may not `, ""))
      .sort();
  expect(await refusals()).toEqual([
    expect.stringMatching(/^change bells, which belongs to postgres\. Connect as/),
    expect.stringMatching(/^change the enum mood, which belongs to postgres/),
    expect.stringMatching(/^change the function one, which belongs to postgres/),
    expect.stringMatching(/^create anything in the schema shut\. Grant it CREATE/),
    expect.stringMatching(/^create the extension citext/),
    expect.stringMatching(/^create the extension pageinspect\. Have a superuser/),
    expect.stringMatching(/^create the schema fresh\. Grant it CREATE on the database/),
    expect.stringMatching(/^point a foreign key at folk\. .* REFERENCES/),
  ]);
  await sql(`ALTER TABLE bells OWNER TO ROLE_; ALTER TYPE mood OWNER TO ROLE_; ALTER FUNCTION one OWNER TO ROLE_;
    GRANT ALL ON SCHEMA shut TO ROLE_; GRANT CREATE ON DATABASE THIS_ TO ROLE_; GRANT REFERENCES (id) ON folk TO ROLE_`);
  expect(await refusals()).toEqual([expect.stringMatching(/^create the extension pageinspect/)]);
  await sql("CREATE EXTENSION pageinspect");
  expect((await applyUpgrade(design, database)).status).toBe("applied");
});

test("a role that can only read gets the preview, and a script with which the owner can upgrade and revert", async () => {
  const { database, owner, url, sql } = await asRole(
    "CREATE TABLE bells (id int PRIMARY KEY, tone text, mass int); INSERT INTO bells VALUES (1, NULL, 3); GRANT SELECT ON bells TO ROLE_",
  );
  const design = await designOf("CREATE TABLE bells (id int PRIMARY KEY, tone text NOT NULL)");
  expect((await planUpgrade(design, database)).blockers).toMatchObject([{ rows: 1 }]);
  const choices = { allowDestructive: true, fill: ["bells.tone='a'"] };
  const { plan, script } = await upgradeScript(design, database, choices);
  expect(plan).toMatchObject({ blockers: [], cannotApply: expect.stringMatching(/can only read/) });
  expect(await applyUpgrade(design, database, choices)).toMatchObject({
    status: "blocked",
    plan: { blockers: [{ message: plan.cannotApply }] },
  });
  execFileSync(programOf(NEWEST, "psql"), ["-Xq", url], { input: script });
  expect(await sql("TABLE bells")).toEqual([{ id: 1, tone: "a" }]);
  await applyRevert(owner);
  expect(await sql("SELECT tone, mass FROM bells")).toEqual([{ tone: null, mass: 3 }]);
});

test.each([false, true])(
  "under forced row security an owner asks, fills, keeps and restores every row (low-lock: %s)",
  async (online) => {
    const secured =
      "ALTER TABLE jobs ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; CREATE POLICY mine ON jobs USING (id = 1)";
    const { database, sql, url } =
      await asRole(`ALTER DATABASE THIS_ OWNER TO ROLE_; GRANT ALL ON SCHEMA public TO ROLE_; SET ROLE ROLE_;
    CREATE TABLE jobs (id int PRIMARY KEY, note text, old int, up int); INSERT INTO jobs VALUES (1, NULL, 7, 1), (2, NULL, 8, 1); ${secured}`);
    const design = await designOf(
      `CREATE TABLE jobs (id int PRIMARY KEY, note text NOT NULL, up int REFERENCES jobs); ${secured}`,
    );
    expect((await planUpgrade(design, database)).blockers).toMatchObject([{ rows: 2 }]);

    // The preview does not queue up behind the app.
    const app = await otherClient(url);
    await app.query("BEGIN; SELECT FROM jobs");
    const busy = await planUpgrade(design, database);
    expect(busy.steps.find(({ id }) => id.startsWith("setNotNull")).hazards[0].message).toMatch(
      /^Not checked.*row-level security/,
    );
    await app.query("COMMIT");

    await applyUpgrade(design, database, { online, allowDestructive: true, fill: ["jobs.note='-'"] });
    const state =
      "SELECT note, relforcerowsecurity AS forced, to_jsonb(jobs)->'old' AS old FROM jobs, pg_class WHERE relname = 'jobs' ORDER BY id";
    expect(await sql(state)).toEqual(Array(2).fill({ note: "-", forced: true, old: null }));
    await applyRevert(database);
    expect(await sql(state)).toEqual([7, 8].map((old) => ({ note: null, forced: true, old })));
  },
);
