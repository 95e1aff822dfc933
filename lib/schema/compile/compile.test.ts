import { describe, expect, test } from "vitest";
import type { Association } from "../../design/association";
import type { Design } from "../../design/design";
import { byteLength } from "../../design/naming";
import { importedModel, model, sketch } from "../../testing/sketch";
import { compile } from "./index";

function tableOf(design: Design, name: string) {
  const table = compile(design).tables.find((candidate) => candidate.name === name);
  if (!table) throw new Error(`No table ${name}`);
  return {
    ...table,
    shape: table.columns.map(({ name, type, notNull }) => `${name} ${type}${notNull ? "!" : ""}`),
    indexNames: table.indexes.map(({ name, unique }) => `${name}${unique ? " unique" : ""}`),
    checks: table.constraints.flatMap((constraint) => (constraint.kind === "check" ? constraint.expression : [])),
    foreignKeys: table.constraints.filter((constraint) => constraint.kind === "foreignKey"),
  };
}

const tableNames = (design: Design) => compile(design).tables.map(({ name }) => name);

describe("a model", () => {
  test("makes a table with a bigint identity", () => {
    const people = tableOf(sketch(model("Person", ["name!"])), "people");
    expect(people.shape).toEqual(["id bigint!", "name text!"]);
    expect(people.columns[0]?.generation?.kind).toBe("identity");
    expect(people.constraints).toMatchObject([{ kind: "primaryKey", name: "people_pkey", columns: ["id"] }]);
  });

  test("can set its table, schema and key", () => {
    const design = sketch(
      model("A", [], { table: "alpha", schema: "shop", key: { kind: "generated", type: "uuid" } }),
      model("B", ["x", "y"], { key: { kind: "columns", columnIds: ["B-y", "B-x"] } }),
      model("C", ["x"], { key: { kind: "none" } }),
    );
    expect(tableOf(design, "alpha")).toMatchObject({
      schema: "shop",
      columns: [{ type: "uuid", default: "gen_random_uuid()" }],
    });
    expect(compile(design).definitions.map(({ sql }) => sql)).toContain("CREATE SCHEMA shop");
    expect(tableOf(design, "bs")).toMatchObject({
      shape: ["x text!", "y text!"],
      constraints: [{ columns: ["y", "x"] }],
    });
    expect(tableOf(design, "cs")).toMatchObject({ shape: ["x text"], constraints: [] });
  });

  test("has required timestamps that default to now()", () => {
    const stamp = { type: "timestamp with time zone", notNull: true, default: "now()" };
    expect(tableOf(sketch(model("Pet", [], { timestamps: true })), "pets").columns.slice(1)).toMatchObject([
      { name: "created_at", ...stamp },
      { name: "updated_at", ...stamp },
    ]);
  });

  test("makes no column for a virtual field", () => {
    expect(tableOf(sketch(model("User", ["password virtual unique"])), "users")).toMatchObject({
      shape: ["id bigint!"],
      indexes: [],
    });
  });
});

describe("inheritance", () => {
  const family = sketch(
    model("Pet"),
    model("Dog", ["breed!", "weight:integer"], { parentId: "Pet" }),
    model("Puppy", [], { parentId: "Dog", storedAs: "pup" }),
    model("Cat", ["weight:integer"], { parentId: "Pet" }),
  );

  test("shares one table with an indexed type, and siblings share a column", () => {
    expect(tableNames(family)).toEqual(["pets"]);
    const pets = tableOf(family, "pets");
    expect(pets.shape).toEqual(["id bigint!", "type character varying", "breed text", "weight integer"]);
    expect(pets.indexNames).toEqual(["index_pets_on_type"]);
    expect(pets.columns[1]?.storedValues?.map(({ value }) => value)).toEqual(["Pet", "Dog", "pup", "Cat"]);
  });

  test("binds a required field to the subclass and its descendants", () => {
    expect(tableOf(family, "pets").checks).toEqual(["type NOT IN ('Dog', 'pup') OR breed IS NOT NULL"]);
  });

  test("can name the type column", () => {
    const design = sketch(
      model("Pet", [], { typeColumn: { column: "kind" } }),
      model("Dog", ["breed!"], { parentId: "Pet" }),
    );
    expect(tableOf(design, "pets").checks).toEqual(["kind <> 'Dog' OR breed IS NOT NULL"]);
  });

  test("from an abstract model gives each child a table", () => {
    const design = sketch(
      model("Named", ["name!"], { abstract: true }),
      model("Shop", [], { parentId: "Named" }),
      model("Brand", [], { parentId: "Named" }),
    );
    expect(tableNames(design)).toEqual(["shops", "brands"]);
    expect(tableOf(design, "brands").shape).toEqual(["id bigint!", "name text!"]);
  });
});

describe("belongs to", () => {
  const link = { kind: "belongsTo", id: "link", name: "person", targetId: "Person" } as const;
  const pets = (association: Association, ...readers: Association[]) =>
    tableOf(
      sketch(importedModel("Person", [], { associations: readers }), model("Pet", [], { associations: [association] })),
      "pets",
    );
  const reader = { id: "reader", name: "pet", targetId: "Pet", inverseId: "link" };

  test("makes a column of the key's type, an index and a foreign key", () => {
    expect(pets({ ...link, onDelete: "cascade" })).toMatchObject({
      shape: ["id bigint!", "person_id integer"],
      indexNames: ["index_pets_on_person_id"],
      foreignKeys: [{ columns: ["person_id"], target: { name: "people" }, targetColumns: ["id"], onDelete: "cascade" }],
    });
  });

  test("can do without the index and the foreign key", () => {
    expect(pets({ ...link, index: false, foreignKey: false, column: "who" })).toMatchObject({
      shape: ["id bigint!", "who integer"],
      indexes: [],
      foreignKeys: [],
    });
  });

  test("is unique under a has-one, and unchanged by a has-many", () => {
    expect(pets(link, { kind: "hasOne", ...reader }).indexNames).toEqual(["index_pets_on_person_id unique"]);
    expect(pets(link, { kind: "hasMany", ...reader })).toEqual(pets(link));
  });

  test("adopts columns that are there", () => {
    const adopting = { ...link, columnIds: ["Pet-owner"], index: false };
    const design = sketch(
      importedModel("Person"),
      importedModel("Pet", ["owner:integer"], { associations: [adopting] }),
    );
    expect(tableOf(design, "pets")).toMatchObject({
      shape: ["id integer!", "owner integer"],
      foreignKeys: [{ columns: ["owner"] }],
    });
  });
});

describe("a polymorphic association", () => {
  const notes = (options: object) => {
    const subject: Association = {
      kind: "polymorphic",
      id: "link",
      name: "subject",
      targetIds: ["Album", "Track"],
      ...options,
    };
    return tableOf(
      sketch(importedModel("Album"), importedModel("Track"), model("Note", [], { associations: [subject] })),
      "notes",
    );
  };

  test("makes a pair with one index", () => {
    expect(notes({})).toMatchObject({
      shape: ["id bigint!", "subject_id integer", "subject_type character varying"],
      indexNames: ["index_notes_on_subject_id_and_subject_type"],
      foreignKeys: [],
    });
  });

  test("or a foreign key for each target, of which one is set", () => {
    expect(notes({ storage: "keys" })).toMatchObject({
      shape: ["id bigint!", "subject_album_id integer", "subject_track_id integer"],
      foreignKeys: [{ target: { name: "albums" } }, { target: { name: "tracks" } }],
      checks: ["num_nonnulls(subject_album_id, subject_track_id) <= 1"],
    });
    expect(notes({ storage: "keys", required: true }).checks).toEqual([
      "num_nonnulls(subject_album_id, subject_track_id) = 1",
    ]);
  });
});

test("many to many makes a sorted join table with the shared prefix once", () => {
  const items: Association = { kind: "manyToMany", id: "link", name: "items", targetId: "Item" };
  const design = sketch(
    model("Tag", [], { table: "shop_tags", associations: [items] }),
    model("Item", [], { table: "shop_items" }),
  );
  expect(tableOf(design, "shop_items_tags")).toMatchObject({
    shape: ["item_id bigint!", "tag_id bigint!"],
    indexNames: ["index_shop_items_tags_on_item_id_and_tag_id unique", "index_shop_items_tags_on_tag_id"],
  });
});

test("an index is named after its columns, and a long name ends in a hash", () => {
  const long = "a".repeat(60);
  const on = (id: string, ...names: string[]) => ({ id, keys: names.map((name) => ({ columnId: `Pet-${name}` })) });
  const design = sketch(
    model("Pet", ["a", "b", long], { indexes: [on("i", "a", "b"), on("j", long, "a"), on("k", long, "b")] }),
  );
  const [short, first = "", second] = tableOf(design, "pets").indexNames;
  expect(short).toBe("index_pets_on_a_and_b");
  expect(first).toMatch(/_[0-9a-f]{8}$/);
  expect(byteLength(first)).toBe(63);
  expect(second).not.toBe(first);
});
