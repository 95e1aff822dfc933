import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { addField } from "../design/edit/fields";
import { parseField } from "../design/edit/shorthand";
import { openEngine } from "../engines";
import { planUpgrade } from "../engines/postgres";
import { importDatabase } from "../import/database";
import { convertDialect } from "../schema/conversion";
import { testDatabase } from "../testing/database";
import { model } from "../testing/sketch";
import { browse } from "./browse";
import { exampleDesign } from "./example-design";
import { seedExample } from "./example-rows";
import { postgresRows, sqliteRows } from "./row-store";
import { addSampleRows } from "./sample-rows";

test("the example's database matches its design, and takes more rows of each subclass and target", async () => {
  const { database, sql } = await testDatabase();
  await seedExample(database);
  expect((await planUpgrade(exampleDesign(), database)).steps).toEqual([]);
  await sql("TRUNCATE clinics, people, notes CASCADE");

  expect(await addSampleRows(exampleDesign(), postgresRows(database))).toEqual({ added: 48, refused: [] });
  expect(await sql("SELECT type, count(*)::int, count(breed)::int AS breeds FROM pets GROUP BY 1 ORDER BY 1")).toEqual([
    { type: "Cat", count: 3, breeds: 0 },
    { type: "Dog", count: 3, breeds: 3 },
    { type: "Pet", count: 2, breeds: 0 },
  ]);
  const subjects = `
    SELECT subject_type AS type, count(*)::int FROM notes
    JOIN (SELECT 'Pet', id FROM pets UNION SELECT 'Invoice', id FROM invoices) s (type, id) ON (type, s.id) = (subject_type, subject_id)
    GROUP BY 1 ORDER BY 1`;
  expect(await sql(subjects)).toEqual([
    { type: "Invoice", count: 4 },
    { type: "Pet", count: 4 },
  ]);
  expect((await addSampleRows(exampleDesign(), postgresRows(database))).added).toBe(48);
});

test("rows get round checks where they can, and a table that takes none is named", async () => {
  const { database } = await testDatabase(`
    CREATE TABLE "Odd's" (id serial PRIMARY KEY, boss int REFERENCES "Odd's", code char(2) NOT NULL UNIQUE, isbn text CHECK (isbn ~ '^978'));
    CREATE TABLE spots (place point NOT NULL)`);
  const { design } = await importDatabase(database, "Odd");
  expect(await addSampleRows(design, postgresRows(database))).toEqual({
    added: 8,
    refused: [{ table: "spots", reason: expect.stringContaining('column "place"') }],
  });
  const { tables, shown } = await browse(postgresRows(database), "Odd's");
  expect(tables).toEqual(["Odd's", "spots"]);
  expect(shown).toMatchObject({ columns: ["id", "boss", "code", "isbn"], count: 8 });
  expect(shown.rows[0].slice(1)).toEqual([null, "1", null]);
});

test("a SQLite Sandbox takes rows of each subclass, in STRICT tables too, and shows them", async () => {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-sandbox-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "sandbox.db");
  const odd = model("Index", ["order:integer!"], { options: { strict: true } });
  const { design: example } = convertDialect(exampleDesign(), "sqlite");
  const design = addField(
    { ...example, models: [...example.models, odd] },
    "Index",
    parseField("data:blob!", "data", [], "sqlite"),
  );
  expect(await browse(sqliteRows(path))).toEqual({ tables: [] });
  await openEngine(`sqlite:${path}`).applyUpgrade(design);

  expect(await addSampleRows(design, sqliteRows(path))).toEqual({ added: 56, refused: [] });
  const asked = await sqliteRows(path)("read", async ({ query }) => [
    await query("SELECT type, count(*) FROM pets GROUP BY 1"),
    await query("SELECT * FROM pragma_foreign_key_check"),
  ]);
  expect(asked).toEqual([
    [
      ["Cat", "3"],
      ["Dog", "3"],
      ["Pet", "2"],
    ],
    [],
  ]);
  expect((await browse(sqliteRows(path), "indices")).shown.rows[0]).toEqual(["1", "1", "X'646174612031'"]);
});
