import { expect, test } from "vitest";
import { planUpgrade } from "../engines/postgres";
import { creationSql } from "../engines/postgres/plan/creation";
import { importSql } from "../import/sql";
import { compile } from "../schema/compile";
import { followRenames } from "../schema/renames";
import { testDatabase } from "../testing/database";
import { dumpOf } from "../testing/dump";
import { PLATFORM } from "../testing/roles";
import { scratchSessions } from "../testing/scratch-session";
import { model, sketch } from "../testing/sketch";
import { reviewMarkdown } from "./markdown";
import { reviewChange } from "./review";
import { reviewSql } from "./script";

const scratch = scratchSessions();
const diff = async (from, to, choices = {}) =>
  reviewChange(from, to, { allowDestructive: true, ...choices }, await scratch());
const designFrom = async (text) =>
  (await importSql([{ path: "a.sql", text }], "Test", { session: await scratch() })).design;

const PETS = sketch(model("Pet", ["name", "age", "note"]), model("Dog", [], { parentId: "Pet" }), model("Vet"));

test("two versions of a design tell their renames by id, and the SQL moves the rows of a renamed subclass", async () => {
  const pet = model("Pet", ["name", "age:integer"]);
  pet.fields[0].name = "title";
  const owner = { kind: "belongsTo", id: "link", name: "vet", targetId: "Vet" };
  const hound = model("Hound", ["bark"], { id: "Dog", parentId: "Pet" });
  const toy = model("Toy", ["size"], { associations: [owner] });
  const next = followRenames(PETS, sketch(pet, hound, model("Vet"), toy));
  const review = await diff(PETS, next);
  const risks = Object.fromEntries(review.steps.map(({ summary, risk }) => [summary, risk]));
  expect(risks).toMatchObject({ "Rename Pet.name to title": "breaksCode", "Drop Pet.note": "losesData" });
  expect(review.notes[0]).toMatch(/^The rows were not asked/);
  expect(JSON.stringify(review.steps)).not.toMatch(/\b0 rows|holds no/);

  const rows = "INSERT INTO pets (type, name, age) VALUES ('Dog', 'Rex', '3')";
  const { database, sql } = await testDatabase(creationSql(compile(PETS)) + rows);
  await sql(reviewSql(review));
  expect(await sql("SELECT type, title, age FROM pets")).toEqual([{ type: "Hound", title: "Rex", age: 3 }]);
  expect((await planUpgrade(next, database)).steps).toEqual([]);
  expect((await diff(next, next)).steps).toEqual([]);

  const markdown = reviewMarkdown(review, PETS, next);
  expect(markdown).toMatch(/\| Drop Pet.note \| \*\*loses data\*\* \| ACCESS EXCLUSIVE \|/);
  const diagram = markdown.split("```")[1];
  for (const line of [/note "removed"/, /"Hound" {\s+\w+ bark "added"/, /"Vet" \S+ "Toy - added" : "vet"/])
    expect(diagram).toMatch(line);
});

test("a new label is committed before it is used, and a name stays text in SQL and Markdown", async () => {
  const name = "a|b\nDROP TABLE t; ```<img> @all";
  const before = "CREATE TYPE mood AS ENUM ('calm'); CREATE TABLE t (m mood);";
  const after = `CREATE TYPE mood AS ENUM ('calm', 'wild'); CREATE TABLE t (m mood DEFAULT 'wild', "${name}" int)`;
  const [from, to] = [await designFrom(before), await designFrom(after)];
  const review = await diff(from, to);
  const { database, sql } = await testDatabase(before);
  await sql(reviewSql(review));
  expect((await planUpgrade(to, database)).steps).toEqual([]);
  const [prose] = reviewMarkdown(review, from, to).split("<details>");
  expect(prose).not.toMatch(/a\|b|[^\\]<img|@all|\nDROP/);
  expect(reviewMarkdown(review, from, to)).toContain("````sql\n");
});

test("a wrong answer is a blocker, and then the script has nothing to run", async () => {
  const from = await designFrom("CREATE TABLE t (a text)");
  const review = await diff(from, await designFrom("CREATE TABLE t (a int)"), { using: ["t.a=length(b)"] });
  expect(review.blockers).toMatchObject([{ message: expect.stringContaining('column "b" does not exist') }]);
  expect(reviewSql(review)).toMatch(/^(-- .*\n)+$/);
});

test("the SQL between two hosted designs gives what psql gives, whatever default privileges and roles it meets", async () => {
  const table =
    "CREATE TABLE notes (id uuid PRIMARY KEY, body varchar(9)); CREATE VIEW bodies AS SELECT body FROM notes;";
  const closed = `${table.replace("(9)", "(20)")} ALTER TABLE notes ADD FOREIGN KEY (id) REFERENCES auth.users;
    REVOKE ALL ON notes FROM anon; GRANT SELECT ON notes TO platform_admin;
    ALTER DEFAULT PRIVILEGES IN SCHEMA public REVOKE EXECUTE ON FUNCTIONS FROM anon;`;
  const review = await diff(await designFrom(table), await designFrom(closed));
  const [migrated, direct] = await Promise.all(
    [table + reviewSql(review), closed].map((script) => testDatabase(`${PLATFORM} SET ROLE customer; ${script}`)),
  );
  expect(await dumpOf(migrated)).toEqual(await dumpOf(direct));
});
