import fc from "fast-check";
import { expect, test } from "vitest";
import { renamePart } from "../../design/edit/rename";
import { planUpgrade } from "../../engines/postgres";
import { creationSql } from "../../engines/postgres/plan/creation";
import { exampleDesign } from "../../sandbox/example-design";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { followRenames } from "../../schema/renames";
import { comparable } from "../../testing/comparable";
import { testDatabase } from "../../testing/database";
import { EVERYTHING } from "../../testing/everything";
import { fullDesign } from "../../testing/export/full-design";
import { model, sketch } from "../../testing/sketch";
import { designOf, importDatabase } from "../database";
import { mergeImport } from ".";

const named = (list, name) => list.find((entry) => entry.name === name);
const errorsOf = (design) => findProblems(design).filter(({ severity }) => severity === "error");
const mergeFrom = async (existing, database) =>
  mergeImport(existing, { kind: "database", ...(await importDatabase(database, "Again")) });

const pets = () => ({
  ...sketch(
    model("Person", ["name:text!"], { timestamps: true }),
    model("Pet", ["name:text"], {
      associations: [{ kind: "belongsTo", id: "keeper", name: "keeper", targetId: "Person" }],
    }),
    model("Dog", ["breed:text!"], { parentId: "Pet" }),
    model("Tag", [], { associations: [{ kind: "manyToMany", id: "tagged", name: "pets", targetId: "Pet" }] }),
    model("Note", [], {
      associations: [{ kind: "polymorphic", id: "subject", name: "subject", targetIds: ["Person", "Pet"] }],
    }),
  ),
  layout: { positions: { Pet: { x: 1, y: 2 }, Note: { x: 3, y: 4 } } },
  formerNames: { "Pet-name": ["title"] },
});

test("importing an unchanged database again changes nothing", async () => {
  const everything = (await testDatabase(EVERYTHING)).database;
  const { design } = await importDatabase(everything, "First");
  expect(await mergeFrom(design, everything)).toBe(design);
  const drawn = pets();
  expect(await mergeFrom(drawn, (await testDatabase(creationSql(compile(drawn)))).database)).toEqual(drawn);
});

test("takes over what changed in the database, and keeps ids, families, positions and former names", async () => {
  const { database } = await testDatabase(`${creationSql(compile(pets()))};
    ALTER TABLE pets ADD born date, ALTER breed TYPE varchar(20), ALTER keeper_id SET NOT NULL;
    ALTER TABLE people DROP name;
    CREATE INDEX by_keeper ON pets (keeper_id, born);
    CREATE TABLE dogs (id serial PRIMARY KEY, pet_id bigint REFERENCES pets);
    DROP TABLE notes;`);
  const merged = await mergeFrom(pets(), database);
  expect(merged.models.map(({ name }) => name)).toEqual(["Person", "Pet", "Dog", "Tag", "Dog2"]);
  expect(named(merged.models, "Person")).toMatchObject({ id: "Person", timestamps: true, fields: [] });
  expect(named(merged.models, "Pet")).toMatchObject({
    fields: [{ id: "Pet-name" }, { name: "born" }],
    associations: [
      { id: "keeper", required: true },
      { kind: "hasMany", name: "dogs" },
    ],
    indexes: [{ name: "by_keeper" }],
  });
  expect(named(merged.models, "Dog").fields).toMatchObject([{ id: "Dog-breed", required: true, type: { limit: 20 } }]);
  expect(named(merged.models, "Tag").associations).toEqual(named(pets().models, "Tag").associations);
  expect([merged.layout.positions, merged.formerNames]).toEqual([{ Pet: { x: 1, y: 2 } }, pets().formerNames]);
  expect(errorsOf(merged)).toEqual([]);
});

test("a source that is behind the design does not undo a rename", () => {
  const rename = (design, id, name) => followRenames(design, renamePart(design, id, name));
  const renamed = rename(rename(pets(), "Person-name", "full_name"), "Note", "Remark");
  const merged = mergeImport(renamed, { kind: "sql", design: designOf(compile(pets()), "Old") });
  expect(named(merged.models, "Person").fields).toMatchObject([{ id: "Person-name", name: "full_name" }]);
  expect(compile(merged).tables.map(({ name }) => name)).toContain("remarks");
});

test("subclasses that were drawn since stay, with their fields, though the source has no type column yet", () => {
  const drawn = sketch(model("Pet", ["name:text"]), model("Dog", ["breed:text!"], { parentId: "Pet" }));
  const design = designOf(compile(sketch(model("Pet", ["name:text", "born:date"]))), "Again");
  const merged = mergeImport(drawn, { kind: "rails", design });
  expect(merged.models[0].fields.map(({ name }) => name)).toEqual(["name", "born"]);
  expect([merged.models[1], errorsOf(merged)]).toEqual([drawn.models[1], []]);
});

test("a table that its models cannot be fitted to costs no other table its subclasses", async () => {
  const { database } = await testDatabase(`${creationSql(compile(pets()))}; ALTER TABLE tags ALTER id TYPE int`);
  const merged = await mergeFrom(pets(), database);
  expect(named(merged.models, "Dog")).toEqual(named(pets().models, "Dog"));
  expect((await planUpgrade(merged, database)).steps).toEqual([]);
});

test("a source that knows the models decides them, under the ids that they had", () => {
  const design = sketch(
    { ...model("Pet", ["name:text"]), id: "a", fields: [{ ...model("Pet", ["name:text"]).fields[0], id: "b" }] },
    { ...model("Dog"), id: "c", parentId: "a" },
    { ...model("Cat"), id: "d", parentId: "a" },
  );
  const merged = mergeImport(pets(), {
    kind: "rails",
    knowsModels: true,
    design: { ...design, adopt: { b: { size: true } } },
  });
  expect(merged.models.map(({ id, parentId }) => [id, parentId])).toEqual([
    ["Pet", undefined],
    ["Dog", "Pet"],
    ["d", "Pet"],
  ]);
  expect([merged.adopt, merged.formerNames]).toEqual([{ "Pet-name": { size: true } }, pets().formerNames]);
});

const isOf = (rule, column) =>
  JSON.stringify([rule.keys, rule.columns, rule.include, rule.expression, rule.where, rule.definition]).includes(
    column,
  );
const CHANGES = [
  (table, pick) => table.columns.push({ name: `added_${table.columns.length}_${pick}`, type: "text" }),
  (table, pick) => Object.assign(table.columns[pick % table.columns.length], { comment: "Changed" }),
  (table, pick) => Object.assign(table.columns[pick % table.columns.length], { notNull: true }),
  (table, pick) => table.indexes.splice(pick % (table.indexes.length || 1), 1),
  (table, pick) =>
    table.indexes.push({
      kind: "index",
      name: `${table.name}_${table.indexes.length}_${pick}`,
      keys: [{ column: table.columns[pick % table.columns.length].name }],
    }),
  (table, pick) =>
    Object.assign(table.constraints[pick % table.constraints.length] ?? {}, { name: `${table.name}_rule_${pick}` }),
  (table, pick) => {
    const { name } = table.columns[pick % table.columns.length];
    if (
      table.columns.length < 3 ||
      table.constraints.some((rule) => /primaryKey|unique/.test(rule.kind) && isOf(rule, name))
    )
      return;
    if (table.columns.some(({ generation }) => generation?.expression?.includes(name))) return;
    table.columns = table.columns.filter((column) => column.name !== name);
    table.indexes = table.indexes.filter((rule) => !isOf(rule, name));
    table.constraints = table.constraints.filter((rule) => !isOf(rule, name));
  },
];

test.each([pets, exampleDesign, fullDesign])(
  "whatever changed, the merged design makes the imported tables (%#)",
  (make) => {
    const existing = make();
    const sorted = (schema) =>
      comparable(schema).tables.map((table) => ({
        ...table,
        columns: table.columns.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
      }));
    const changes = fc.array(fc.tuple(fc.nat(50), fc.nat(CHANGES.length - 1), fc.nat(50)), { maxLength: 4 });
    fc.assert(
      fc.property(changes, (steps) => {
        const schema = comparable(compile(existing));
        for (const [table, change, pick] of steps) CHANGES[change](schema.tables[table % schema.tables.length], pick);
        const design = designOf(schema, "Changed");
        const merged = mergeImport(existing, { kind: "database", design });
        expect(errorsOf(merged)).toEqual([]);
        const hasTypeColumns = compile(existing).tables.every(({ name, columns }) =>
          columns.every((column) => !column.storedValues || named(named(schema.tables, name).columns, column.name)),
        );
        if (hasTypeColumns) expect(sorted(compile(merged))).toEqual(sorted(compile(design)));
        expect(merged.models.map(({ id }) => id)).toEqual(expect.arrayContaining(existing.models.map(({ id }) => id)));
      }),
      { seed: 1, numRuns: 30 },
    );
  },
);
