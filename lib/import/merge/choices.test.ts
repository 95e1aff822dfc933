import fc from "fast-check";
import { expect, test } from "vitest";
import { compareDesigns } from "../../design/merge/comparison";
import { applyUpgrade } from "../../engines/postgres";
import { exampleDesign } from "../../sandbox/example-design";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { testDatabase } from "../../testing/database";
import { model, sketch } from "../../testing/sketch";
import { designOf, importDatabase } from "../database";
import { importFiles } from "../files";
import { mergeImport } from ".";
import { chooseChanges, withImportedIds } from "./choices";

const read = (text) => importFiles([{ path: "a.dbml", bytes: Buffer.from(text) }], "Test");
const merge = (existing, found, decisions?) => chooseChanges(existing, mergeImport(existing, found), found, decisions);
const ticks = ({ lines }) =>
  lines.map(({ isTaken, subject, words }) => `${isTaken ? "x" : "-"} ${subject.effect} ${words}`).sort();
const errorsOf = (design) => findProblems(design).filter(({ severity }) => severity === "error");

const PETS = "Table pets {\n id int [pk]\n name text\n age int\n}\n";
const TOYS = "Table toys {\n id int [pk]\n pet_id int [ref: > pets.id]\n}\n";

test("a table or a column with a typo is not taken for removed", async () => {
  const { design } = await read(PETS + TOYS);
  const chosen = merge(design, await read(PETS.replace("name text", "name text !") + TOYS.replace("Table", "Tabel")));
  expect(ticks(chosen)).toEqual(["- remove Pet.name", "- remove Pet.toys", "- remove Toy"]);
  expect(compareDesigns(design, chosen.design)).toEqual([]);
});

test("what was drawn since the import stays through every merge, and what the source dropped goes", async () => {
  const imported = withImportedIds((await read(PETS)).design);
  const [pet] = imported.models;
  const drawn = {
    ...imported,
    models: [{ ...pet, fields: [...pet.fields, ...model("Pet", ["chip:text"]).fields] }, model("Vet")],
  };
  const found = await read(PETS.replace(" age int\n", " born date\n"));
  const first = merge(drawn, found);
  expect(ticks(first)).toEqual(["- remove Pet.chip", "- remove Vet", "x add Pet.born", "x remove Pet.age"]);
  expect(ticks(merge(first.design, found))).toEqual(["- remove Pet.chip", "- remove Vet"]);
  expect(merge(drawn, found, { Vet: true }).design.models).toHaveLength(1);
});

test("a database's journal tells what was drawn and not yet applied", async () => {
  const { database, sql } = await testDatabase();
  await applyUpgrade(
    sketch(model("Pet", ["name:text", "age:integer"]), model("Dog", [], { parentId: "Pet" })),
    database,
  );
  await sql("ALTER TABLE pets DROP age");
  const drawn = sketch(
    model("Pet", ["name:text", "age:integer", "chip:text"]),
    model("Dog", ["breed:text"], { parentId: "Pet" }),
    model("Cat", ["lives:integer!"], { parentId: "Pet" }),
  );
  const chosen = merge(drawn, { kind: "database", ...(await importDatabase(database, "Again")) });
  expect(compareDesigns(drawn, chosen.design).map(({ words }) => words)).toEqual(["Pet.age"]);
});

test("whichever lines are unticked the design is sound, and with all unticked it is as it was", () => {
  const existing = exampleDesign();
  const schema = compile(existing);
  const kept = schema.tables.filter(({ name }) => !/invoices|clinics/.test(name));
  const tables = kept.map((table) => ({ ...table, columns: [...table.columns, { name: "extra", type: "text" }] }));
  const merged = mergeImport(existing, {
    kind: "database",
    design: designOf({ ...schema, enums: [], tables }, "Again"),
  });
  const ids = chooseChanges(existing, merged, {}).lines.map(({ id }) => id);
  const without = (declined) =>
    chooseChanges(existing, merged, {}, Object.fromEntries(declined.map((id) => [id, false]))).design;
  expect(compareDesigns(existing, without(ids))).toEqual([]);
  fc.assert(
    fc.property(fc.subarray(ids), (declined) => void expect(errorsOf(without(declined))).toEqual([])),
    { seed: 1, numRuns: 60 },
  );
});
