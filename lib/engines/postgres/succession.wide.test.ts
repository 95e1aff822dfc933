import { expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { testDatabase } from "../../testing/database";
import { designFrom } from "../../testing/design-from";
import { dumpOf } from "../../testing/dump";
import { applyRevert, applyUpgrade, planUpgrade } from ".";

/** Upgrades an empty database to one source and then to the next, so that the journal knows what the first made. */
async function succeed(first: string, second: string, meanwhile = "SELECT") {
  const [target, direct] = [await testDatabase(), await testDatabase(second)];
  await applyUpgrade(await designFrom(first), target.database);
  await target.sql(meanwhile);
  const [before, design] = [await dumpOf(target), await designFrom(second)];
  const { steps, notes } = await planUpgrade(design, target.database);
  expect((await applyUpgrade(design, target.database, { allowDestructive: true })).plan.blockers).toEqual([]);
  const [after, built] = [await dumpOf(target), await dumpOf(direct)];
  expect(after).toMatchObject(built);
  expect((await planUpgrade(design, target.database)).steps).toEqual([]);
  if (steps.length > 0) expect((await applyRevert(target.database)).plan.blockers).toEqual([]);
  expect(await dumpOf(target)).toEqual(before);
  const held = steps.filter((step) => step.held).map(({ summary }) => summary);
  return { held, notes: notes.join("\n"), stays: Object.keys(after).filter((object) => !(object in built)) };
}

test("a function's arguments change under a view, a check, a default and a policy", async () => {
  const source = (
    parameters: string,
  ) => `CREATE FUNCTION toll(${parameters}) RETURNS int LANGUAGE sql IMMUTABLE RETURN 1;
    CREATE TABLE carts (axles int DEFAULT toll(2) CHECK (toll(axles) > 0));
    CREATE VIEW tolls AS SELECT toll(axles) FROM carts;
    CREATE POLICY paid ON carts USING (toll(axles) > 1);`;
  expect((await succeed(source("int"), source("int, int DEFAULT 0"))).stays).toEqual([]);
  expect((await succeed(source("int"), source("bigint"))).stays).toEqual([]);
});

test("schemas and extensions that the source no longer has go on approval, unless something needs them", async () => {
  const { held, notes, stays } = await succeed(
    `CREATE SCHEMA tools; CREATE EXTENSION hstore SCHEMA tools; CREATE TYPE tools.mood AS ENUM ('calm');
     CREATE SCHEMA shared; CREATE EXTENSION citext; CREATE TABLE bells (tone text, tags tools.hstore)`,
    "CREATE TABLE bells (tone text)",
    "CREATE TABLE shared.guests (email citext)",
  );
  expect(held).toEqual(expect.arrayContaining(["Remove extension hstore", "Remove schema tools"]));
  expect(stays).toEqual(["SCHEMA shared", "EXTENSION citext", "COMMENT EXTENSION citext", "TABLE shared.guests"]);
  expect(notes).toContain("the schema shared, the extension citext");
});

test("a design that shares the database keeps all that it made, and a note says so", async () => {
  const { held, notes } = await succeed(
    "CREATE EXTENSION hstore; CREATE SCHEMA billing; CREATE TABLE billing.bills (due date)",
    "CREATE TABLE bells (tone text)",
  );
  expect(held).toEqual([]);
  expect(notes).toContain("billing.bills, the schema billing, the extension hstore");
});

test("a whole schema goes on approval, where the source has a table of the last one", async () => {
  const { held, stays } = await succeed(
    `CREATE TABLE bells (tone text); CREATE SCHEMA billing; CREATE SCHEMA years;
     CREATE TABLE billing.bills (due int) PARTITION BY LIST (due); CREATE POLICY mine ON billing.bills USING (true);
     CREATE TABLE years.y1 PARTITION OF billing.bills FOR VALUES IN (1); CREATE INDEX own ON years.y1 (due)`,
    "CREATE TABLE bells (tone text)",
  );
  expect(held).toEqual(expect.arrayContaining(["Remove schema billing", "Remove schema years"]));
  expect(stays).toEqual([]);
});

test.each([
  ["has a schema of its own", "CREATE TABLE bells (); CREATE SCHEMA crm; CREATE TABLE crm.leads ()"],
  ["points into that schema", "CREATE TABLE bells (); CREATE SCHEMA billing; CREATE TABLE billing.bills ()"],
])("a source that shares a table with the last, but %s, drops nothing of it", async (_how, source) => {
  const { database } = await testDatabase();
  const last =
    "CREATE TABLE bells (); CREATE SCHEMA billing; CREATE TABLE billing.bills (); CREATE TABLE billing.dues ()";
  await applyUpgrade(await designFrom(last), database);
  const design = await designFrom(source);
  const models = design.models.map((model) => ({ ...model, external: model.schema === "billing" }));
  const { steps } = await planUpgrade({ ...design, models, definitions: [] }, database);
  expect(steps.filter(({ destructive }) => destructive)).toEqual([]);
});

test("an import of some schemas leaves the others alone", async () => {
  const { database } = await testDatabase();
  const whole = await designFrom("CREATE TABLE bells (); CREATE SCHEMA billing; CREATE TABLE billing.bills ()");
  await applyUpgrade(whole, database);
  const { design } = await importDatabase(database, "part", { schemas: ["public"] });
  expect((await planUpgrade(design, database)).steps).toEqual([]);
});

test("a table of the last source that turns up in another schema is a question, with both answers", async () => {
  const source = (schema: string) => designFrom(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.bills (due int)`);
  const { database, sql } = await testDatabase();
  await applyUpgrade(await source("old"), database);
  await sql("INSERT INTO old.bills VALUES (1)");
  const [design, rename] = [await source("billing"), "old.bills=billing.bills"];
  expect((await planUpgrade(design, database)).blockers).toEqual([]);
  expect((await planUpgrade(design, database, { allowDestructive: true })).blockers).toMatchObject([{ rename }]);
  const apart = await planUpgrade(design, database, { allowDestructive: true, notRenames: [rename] });
  expect([apart.blockers, apart.steps.filter(({ destructive }) => destructive)]).toEqual([[], []]);
  await applyUpgrade(design, database, { renames: [rename] });
  expect(await sql("SELECT due FROM billing.bills")).toEqual([{ due: 1 }]);
});

test("a partition that the source no longer has goes only if it is empty", async () => {
  const parent = "CREATE TABLE rain (day int) PARTITION BY LIST (day);";
  const { held, notes, stays } = await succeed(
    `${parent} CREATE TABLE d1 PARTITION OF rain FOR VALUES IN (1); CREATE TABLE d2 PARTITION OF rain FOR VALUES IN (2)`,
    parent,
    "INSERT INTO rain VALUES (1)",
  );
  expect([held, stays]).toEqual([["Remove partition d2"], ["TABLE public.d1", "TABLE ATTACH public.d1"]]);
  expect(notes).toContain("d1. It stays");
});
