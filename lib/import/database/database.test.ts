import { expect, test } from "vitest";
import { checkDesign } from "../../design/file";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { comparable } from "../../testing/comparable";
import { testDatabase } from "../../testing/database";
import { EVERYTHING, NEWEST_FEATURES, schemaOf } from "../../testing/everything";
import { VERSIONS } from "../../testing/server";
import { importDatabase, readSchema } from ".";

const imported = async (sql) => importDatabase((await testDatabase(sql)).database, "Test");
const named = (list, name) => list.find((entry) => entry.name === name);
const associationsOf = ({ models }) =>
  Object.fromEntries(
    models.map((model) => [model.name, model.associations.map(({ kind, name }) => `${kind} ${name}`)]),
  );

test.each(VERSIONS)("an import compiles to the schema that it came from, on PostgreSQL %i", async (version) => {
  const { database } = await testDatabase(EVERYTHING + (version >= 18 ? NEWEST_FEATURES : ""), version);
  const { design, skipped } = await importDatabase(database, "Everything");
  expect(comparable(compile(checkDesign(design)))).toEqual(comparable(await schemaOf(database)));
  expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
  expect(skipped).toEqual([]);
});

test("writes what is usual in the design's short forms", async () => {
  const { design } = await imported(EVERYTHING);
  const person = named(design.models, "Person");
  expect(person).not.toHaveProperty("key");
  expect(person).not.toHaveProperty("table");
  expect(named(person.fields, "name")).toMatchObject({
    type: { name: "varchar", limit: 40 },
    default: { kind: "value", value: "it's me" },
  });
  expect(named(person.fields, "debt").default).toEqual({ kind: "value", value: "-1" });
  expect(named(person.fields, "created_at").default).toEqual({ kind: "expression", expression: "now()" });
  expect(named(person.fields, "nick").unique).toBe(true);
  expect(named(person.fields, "moods").type).toEqual({
    kind: "enum",
    enumId: named(design.enums, "mood").id,
    array: true,
  });
  expect(person.constraints.map(({ name }) => name)).toEqual(["one_email", undefined]);
  expect(named(design.models, "BillingPerson").key).toEqual({ kind: "generated", type: "uuid" });
  expect(named(design.models, "Capital").fields.map(({ name }) => name)).toEqual(["size", "country"]);
});

test("names associations for their roles, clear of fields and of each other", async () => {
  const { design } = await imported(`
    CREATE TABLE "Employee" ("EmployeeId" int PRIMARY KEY, "ReportsTo" int REFERENCES "Employee");
    CREATE TABLE languages (id int PRIMARY KEY, parent_id int REFERENCES languages, films int);
    CREATE TABLE films (id int PRIMARY KEY, language_id int REFERENCES languages, original_language_id int REFERENCES languages);
    CREATE TABLE posters (film int UNIQUE REFERENCES films);`);
  expect(associationsOf(design)).toEqual({
    Employee: ["belongsTo reports_to_employee", "hasMany reports_to_employee_employees"],
    Film: ["belongsTo language", "belongsTo original_language", "hasOne poster"],
    Language: ["belongsTo parent", "hasMany language_films", "hasMany original_language_films", "hasMany children"],
    Poster: ["belongsTo film_record"],
  });
});

test("gives every table a model name of its own", async () => {
  const { design } = await imported(`CREATE TABLE "user" (); CREATE TABLE users (); CREATE TABLE "USERS" ();
    CREATE TABLE "2024_sales" (); CREATE TABLE "?" (); CREATE TABLE заказы ()`);
  expect(design.models.map(({ name }) => name)).toEqual(["Table2024Sale", "Table", "User", "User2", "Users", "Заказы"]);
  expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
});

test("does not take a domain for the common type of the same name", async () => {
  const { design } = await imported("CREATE DOMAIN string AS text; CREATE TABLE notes (body string)");
  expect(compile(design).tables[0].columns[0].type).toBe("public.string");
});

test("lists what a design has no place for", async () => {
  const { design, skipped } = await imported(`${EVERYTHING}
    CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
    CREATE FOREIGN TABLE remote (a int) SERVER far; COMMENT ON COLUMN herds.pets IS 'A count';`);
  expect(skipped.map(({ text }) => text)).toEqual([
    "foreign table public.remote",
    "server far",
    "COMMENT ON COLUMN herds.pets IS 'A count'",
  ]);
  expect(design.gaps).toEqual([]);
});

test("does not wait for ever behind a locked table", async () => {
  const { database } = await testDatabase("CREATE TABLE a (x int CHECK (x > 0))");
  await database.withSession(async (migration) => {
    await migration.execute("BEGIN");
    await migration.execute("LOCK a");
    await expect(database.withSession((session) => readSchema(session, 100))).rejects.toThrow(/holds a table locked/);
  });
});
