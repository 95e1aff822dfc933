import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { checkDesign } from "../../design/file";
import { applyUpgrade, planUpgrade } from "../../engines/postgres";
import { connect } from "../../engines/postgres/connect";
import { sandboxEngine } from "../../sandbox/stand-ins";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { displayName, qualifiedName } from "../../schema/schema";
import { testDatabase } from "../../testing/database";
import { dumpOf } from "../../testing/dump";
import { exampleIn } from "../../testing/manual";
import { PLATFORM, urlFor } from "../../testing/roles";
import { scratchSessions } from "../../testing/scratch-session";
import { importDatabase } from "../database";
import { mergeImport } from "../merge";
import { importSql } from ".";

const scratch = scratchSessions();
const EXAMPLE = exampleIn("hosted.md", "sql");

async function imported(text: string) {
  return importSql([{ path: "a.sql", text }], "Notes", { session: await scratch() });
}

function externalIn(design: Design): string[] {
  const { tables, enums, definitions } = compile(design);
  return [...tables, ...enums, ...definitions].flatMap((part) =>
    part.external ? displayName(qualifiedName(part)) : [],
  );
}

test("the manual's example builds what psql builds, for a role that is no superuser, and leaves the platform alone", async () => {
  const { design, skipped } = await imported(EXAMPLE);
  expect([...skipped, ...findProblems(design)]).toEqual([]);
  expect(externalIn(design)).toEqual(["auth.users", "auth", "auth.uid", "supabase_realtime"]);
  const [target, direct] = await Promise.all([
    testDatabase(PLATFORM),
    testDatabase(`${PLATFORM} SET ROLE customer; ${EXAMPLE}`),
  ]);
  const customer = connect(urlFor("customer", target.url));
  expect((await applyUpgrade(design, customer)).plan.blockers).toEqual([]);
  expect(await dumpOf(target)).toEqual(await dumpOf(direct));

  const read = await importDatabase(customer, "Notes");
  expect(externalIn(read.design)).toEqual(["auth.users", "auth.level", "auth", "auth.uid", "supabase_realtime"]);
  expect(read.design.definitions.filter(({ kind }) => kind === "trigger")).toMatchObject([
    { schema: "auth", on: "users" },
  ]);
  const merged = mergeImport(design, { ...read, kind: "database" });
  await target.sql("ALTER TABLE auth.users ADD phone text; CREATE TABLE auth.factors ()");
  for (const one of [design, read.design, merged])
    expect(await planUpgrade(one, customer)).toMatchObject({ steps: [], blockers: [] });

  const chosen = await importDatabase(customer, "Notes", { schemas: ["public", "storage"] });
  expect(chosen.design.models.filter(({ external }) => !external).map(({ name }) => name)).toEqual(["Note", "Object"]);
  await expect(importDatabase(customer, "Notes", { schemas: ["shop"] })).rejects.toThrow(
    "no schema shop. It has auth, public",
  );

  const empty = await testDatabase();
  expect((await planUpgrade(design, empty.database)).blockers[0].message).toContain(
    "external table auth.users, which this database lacks",
  );
  const owned = JSON.parse(exampleIn("hosted.md", "json"));
  const withOwner = checkDesign({
    ...read.design,
    models: read.design.models.map((model) => ({ ...model, access: owned })),
  });
  expect((await sandboxEngine(empty.database).applyUpgrade(withOwner)).plan).toMatchObject({ blockers: [], notes: [] });
  expect(await empty.sql("SELECT has_table_privilege('app', 'notes', 'INSERT') AS may")).toEqual([{ may: true }]);
});

test("a function in the platform's schema does not make the rest of it the design's to drop", async () => {
  const { design } = await imported(`CREATE FUNCTION auth.is_admin() RETURNS boolean RETURN false;
    ALTER TABLE storage.objects ENABLE ROW LEVEL SECURITY;
    CREATE POLICY avatars ON storage.objects USING (bucket_id = 'avatars' AND owner = auth.uid());`);
  expect(design.gaps).toEqual([]);
  const { steps } = await planUpgrade(design, (await testDatabase(PLATFORM)).database);
  expect(steps.map(({ summary }) => summary)).toEqual([
    "Create function auth.is_admin",
    "Create policy avatars on storage.objects",
  ]);
});

test("a REVOKE that a design has no place for is listed", async () => {
  const { skipped } = await imported(
    "REVOKE ALL ON FUNCTION pg_sleep FROM PUBLIC; REVOKE CONNECT ON DATABASE shop FROM PUBLIC;",
  );
  expect(skipped.map(({ text }) => text)).toEqual([
    expect.stringMatching(/^REVOKE CONNECT/),
    expect.stringMatching(/^access to pg_catalog.pg_sleep/),
  ]);
});

test("what a script names and does not define is external, and what it would do to that is a gap", async () => {
  const { design, skipped } =
    await imported(`CREATE TABLE deals (id int, firm int REFERENCES crm.firms, code text REFERENCES regions (code));
    CREATE POLICY mine ON deals USING (crm.is_member(firm, 'admin'));
    CREATE TRIGGER stamp BEFORE UPDATE ON deals FOR EACH ROW EXECUTE FUNCTION moddatetime(updated_at);
    ALTER TABLE crm.firms ADD size int;
    CREATE VIEW firms AS SELECT * FROM crm.firms;
    ALTER TABLE nowhere ADD size int;`);
  expect(externalIn(design)).toEqual(["crm.firms", "regions", "crm", "crm.is_member", "moddatetime"]);
  expect(design.gaps.map(({ line }) => line)).toEqual([4, 5, 6]);
  expect(skipped.filter(({ reason }) => reason.includes("kept as external"))).toHaveLength(4);
});

test("a table that an event trigger secures stays so, and an ignored one that a key points at is left alone", async () => {
  const { design } = await imported(
    `CREATE SCHEMA crm; CREATE TABLE crm.firms (id int PRIMARY KEY); CREATE TABLE deals (firm int REFERENCES crm.firms);`,
  );
  const { database, sql } =
    await testDatabase(`CREATE SCHEMA crm; CREATE TABLE crm.firms (id int PRIMARY KEY, name text);
    CREATE FUNCTION secure() RETURNS event_trigger LANGUAGE plpgsql AS $$ DECLARE made record; BEGIN
      FOR made IN SELECT * FROM pg_event_trigger_ddl_commands() WHERE object_type = 'table' AND schema_name = 'public' LOOP
        EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', made.object_identity); END LOOP; END $$;
    CREATE EVENT TRIGGER secure ON ddl_command_end WHEN TAG IN ('CREATE TABLE') EXECUTE FUNCTION secure();`);
  const ignoring = { ...design, ignore: ["crm.*"] };
  expect(await applyUpgrade(ignoring, database, { allowDestructive: true })).toMatchObject({
    status: "applied",
    applied: 2,
  });
  expect((await planUpgrade(ignoring, database)).steps).toEqual([]);
  expect(await sql("SELECT relrowsecurity FROM pg_class WHERE relname = 'deals'")).toEqual([{ relrowsecurity: true }]);
});
