import { expect, test } from "vitest";
import { applyUpgrade, planUpgrade } from "../../../engines/postgres";
import { exportDesign } from "../../../export";
import { compile } from "../../../schema/compile";
import { findProblems } from "../../../schema/problems";
import { testDatabase } from "../../../testing/database";
import { AWKWARD_SCHEMA } from "../../../testing/export/awkward-schema";
import { fullDesign } from "../../../testing/export/full-design";
import { importDatabase } from "../../database";
import { importDrizzle } from "..";

/** Exports the design, replaces pieces of schema.ts as a user would, and imports the folder. */
async function edited(edits: [string | RegExp, string][], original = fullDesign()) {
  const files = exportDesign(original, "drizzle").map((file) => ({ ...file }));
  const schema = files.find(({ path }) => path === "schema.ts");
  for (const [from, to] of edits) {
    expect(schema.text).toMatch(from);
    schema.text = schema.text.replace(from, to);
  }
  const { design } = await importDrizzle(files, "Ignored");
  expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
  const { tables } = compile(design);
  const table = (name: string) => tables.find((candidate) => candidate.name === name);
  return {
    design,
    table,
    column: (label: string) => table(label.split(".")[0]).columns.find(({ name }) => name === label.split(".")[1]),
    model: (name: string) => design.models.find((candidate) => candidate.name === name),
    /** The names of the models that are not as they were. */
    touched: design.models
      .filter((model) => JSON.stringify(model) !== JSON.stringify(reference.get(model.id)))
      .map(({ name }) => name),
  };
}

const reference = new Map(
  (await importDrizzle(exportDesign(fullDesign(), "drizzle"), "")).design.models.map((model) => [model.id, model]),
);

test("an untouched export gives its design back", async () => {
  expect((await edited([])).design).toEqual(fullDesign());
});

test("a column added in the code becomes a field, with the same id each time", async () => {
  const edit = ['coat: text("coat"),', '$& chip: varchar("chip", { length: 15 }).notNull().default("none").unique(),'];
  const { model, table, touched, design } = await edited([edit]);
  expect(model("Pet").fields.at(-1)).toMatchObject({
    name: "chip",
    type: { limit: 15 },
    required: true,
    default: { value: "none" },
  });
  expect(table("pets").constraints.map(({ name }) => name)).toContain("pets_chip_unique");
  expect(touched).toEqual(["Pet"]);
  expect((await edited([edit])).design).toEqual(design);
});

test("a changed column keeps its id, owner and validations, in each sibling that shares it", async () => {
  const { model, touched } = await edited([
    ["length: 80 })", "length: 200 }).notNull()"],
    ["precision: 5", "precision: 7"],
  ]);
  const email = fullDesign().models[0].fields[1];
  expect(model("Person").fields[1]).toEqual({ ...email, type: { ...email.type, limit: 200 }, required: true });
  expect(touched).toEqual(["Person", "Dog", "Cat"]);
});

test("a removed column takes its field, or its association, with it", async () => {
  const { model } = await edited([
    [/ +coat: .*\n/, ""],
    [/ +taughtBy: .*\n/, ""],
    [/ +updatedAt: .*\n/, ""],
  ]);
  expect(model("Mammal").fields).toEqual([]);
  expect(model("Person").associations.map(({ name }) => name)).not.toContain("mentor");
  expect(
    model("Person")
      .fields.map(({ name }) => name)
      .filter((name) => name.endsWith("_at")),
  ).toEqual(["created_at"]);
});

test("a new name under the same constant or property is a rename", async () => {
  const { design, column, model, table } = await edited([
    ['pgTable(\n  "pets"', 'pgTable("animals"'],
    ['text("coat")', 'text("fur")'],
    ['pgEnum("invoice_state"', 'pgEnum("status"'],
  ]);
  expect(column("animals.fur").origin.id).toBe("Mammal-coat");
  expect(design.formerNames).toMatchObject({ Pet: ["pets"], "Mammal-coat": ["coat"], state: ["invoice_state"] });
  expect(model("Dog").fields[0].required).toBe(true);
  expect(table("pets_vets")).toBeDefined();
});

test("a derived column can be changed, and its association stays", async () => {
  const { column, model } = await edited([
    ['type: varchar("type")', 'type: text("type")'],
    ['bigint("owner_id", { mode: "number" }).notNull()', 'bigint("owner_id", { mode: "number" })'],
  ]);
  expect([column("pets.type").type, column("pets.owner_id").notNull]).toEqual(["text", undefined]);
  expect(model("Pet").associations[0]).toMatchObject({
    id: "Pet-owner",
    columnIds: [column("pets.owner_id").origin.id],
  });
  expect(model("Pet").fields[0].validations[0].scopeIds).toEqual([column("pets.owner_id").origin.id]);
});

test("indexes, keys and checks follow the code", async () => {
  const { model, table } = await edited([
    ['index("index_pets_on_type").on(table.type)', 'index("by_name").on(table.name, table.type)'],
    [/ +check\("pets_breed_required".*\n/, ""],
    ['"set null"', '"cascade"'],
    ['bigint("taught_by", { mode: "number" })', "$&.references(() => people.id)"],
  ]);
  expect(table("pets").indexes.map(({ name }) => name)).toEqual([
    "index_pets_on_owner_id",
    "index_pets_on_mother_id",
    "by_name",
  ]);
  expect(model("Dog").fields[0].required).toBeUndefined();
  expect(model("Puppy").associations[0].onDelete).toBe("cascade");
  expect(model("Person").associations[3]).toMatchObject({
    name: "mentor",
    foreignKey: { name: "people_taught_by_people_id_fk" },
  });
});

test("tables and enums come and go", async () => {
  const { model, design, column } = await edited([
    [
      /export const visits = [\s\S]*?\n\);\n/,
      'export const size = pgEnum("size", ["s", "m"]);\nexport const toys = pgTable("toys", { id: integer().primaryKey(), size: size(), petId: bigint("pet_id", { mode: "number" }).references(() => pets.id) });',
    ],
    ['"sent", "paid"', '"paid", "void"'],
  ]);
  expect(model("Visit")).toBeUndefined();
  expect(model("Toy").associations).toMatchObject([{ name: "pet", targetId: "Pet" }]);
  expect(column("toys.size").type).toBe("size");
  expect(design.enums[0].labels).toMatchObject([{ id: "state-draft" }, { id: "state-paid" }, { name: "void" }]);
});

test("a join table that gains a column becomes a model", async () => {
  const { table, model } = await edited([[/vetId: .*\n/, '$& since: text("since"),']]);
  expect(
    table("pets_vets")
      .columns.map(({ name }) => name)
      .sort(),
  ).toEqual(["pet_id", "since", "vet_id"]);
  expect(model("Pet").associations.find(({ name }) => name === "vets").kind).toBe("hasManyThrough");
});

test("what Drizzle cannot say survives an edit beside it", async () => {
  const { design: original } = await importDatabase((await testDatabase(AWKWARD_SCHEMA)).database, "Awkward");
  const { design } = await edited(
    [
      ['text("body")', 'varchar("body")'],
      ['fillfactor: "70"', 'fillfactor: "60"'],
    ],
    original,
  );
  const wanted = structuredClone(original);
  wanted.models.find(({ name }) => name === "Text").fields[0].type.name = "varchar";
  wanted.models.find(({ name }) => name === "Everything").indexes.find(({ include }) => include).parameters.fillfactor =
    "60";
  expect(compile(design)).toEqual(compile(wanted));
});

test("an edit that the models cannot follow, or that cannot be read, is refused", async () => {
  await expect(edited([['text("title")', 'varchar("title")']])).rejects.toThrow(
    /changes the column (mail\.letters|invoices)\.title/,
  );
  expect((await edited([[/text\("title"\)/g, 'varchar("title")']])).touched).toEqual(["Document"]);
  await expect(edited([['text("coat")', 'real("coat").notNull()']])).rejects.toThrow(
    /schema.ts, line \d+: The column pets.coat .* real is neither imported/,
  );
  await expect(edited([['text("coat")', "text("]])).rejects.toThrow("cannot be read as TypeScript");
});

test("an upgrade from edited code keeps the rows", async () => {
  const { database, sql } = await testDatabase();
  await applyUpgrade(fullDesign(), database);
  await sql(
    "INSERT INTO people (name) VALUES ('Ann'); INSERT INTO pets (type, name, coat, owner_id) VALUES ('Cat', 'Tom', 'ginger', 1)",
  );
  const { design } = await edited([
    ['coat: text("coat"),', 'coat: varchar("fur"), chip: text("chip").default("none"),'],
    ['pgTable(\n  "pets"', 'pgTable("animals"'],
  ]);
  await applyUpgrade(design, database);
  expect(await sql("SELECT name, fur, chip FROM animals")).toEqual([{ name: "Tom", fur: "ginger", chip: "none" }]);
  expect((await planUpgrade(design, database)).steps).toEqual([]);
});
