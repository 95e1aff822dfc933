import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exampleDesign } from "../../sandbox/example-design";
import { compile } from "../../schema/compile";
import { pasteParts } from "../../schema/consequences/paste";
import { findProblems } from "../../schema/problems";
import { promoteJoinTable } from "../../schema/promotion";
import { importedModel, model, sketch } from "../../testing/sketch";
import type { Design } from "../design";
import { checkDesign } from "../file";
import { membersOf } from "../parts";
import { addTarget, connect } from "./associations";
import { copyField, copyParts, duplicateMember, pasteField } from "./clipboard";
import { addDefinition, updateDefinition } from "./definitions";
import { moveField, updateField } from "./fields";
import { addModel } from "./models";
import { makePlain, makePolymorphic, setStorage } from "./polymorphism";
import { removeParts } from "./removal";
import { renamePart } from "./rename";
import { parseField } from "./shorthand";
import { addTypedLines } from "./typed-lines";

const columns = (design: Design, table: string) =>
  compile(design)
    .tables.find(({ name }) => name === table)
    ?.columns.map(({ name }) => name);
const errors = (design: Design) =>
  findProblems(design)
    .filter(({ severity }) => severity === "error")
    .map(({ message }) => message);
const linkOf = (design: Design, id: string) =>
  design.models.flatMap(({ associations }) => associations).find((link) => link.id === id) as never;
const names = (design: Design) =>
  design.models.map(({ name, associations }) =>
    [name, ...associations.map((link) => `${link.kind} ${link.name}`)].join(", "),
  );

test.each([
  ["email:text! unique", { name: "email", type: { name: "text" }, required: true, unique: true }],
  [
    "total: numeric(9, 2) = 0 index",
    { type: { name: "numeric", precision: 9, scale: 2 }, default: { kind: "value", value: "0" }, indexed: true },
  ],
  ["seen_at = now()", { type: { name: "timestamptz" }, default: { kind: "expression", expression: "now()" } }],
  ["area:geometry(Polygon,4326)", { type: { name: "geometry(Polygon,4326)" } }],
  ["password virtual hidden", { name: "password", type: { name: "text" }, virtual: true, hidden: true }],
  ["ratio double precision", { name: "ratio", type: { name: "float" } }],
  ["名前! = 'unique'", { name: "名前", required: true, default: { value: "unique" } }],
  ["first name", { name: "first_name", type: { name: "text" } }],
  ["date of birth date", { name: "date_of_birth", type: { name: "date" } }],
  ["k:text unique!", { name: "k", required: true, unique: true }],
  ["email:string:index", { name: "email", type: { name: "varchar" }, indexed: true }],
  ["states:invoice_state[]", { type: { kind: "enum", enumId: "invoice_state", array: true } }],
])("reads the shorthand %s", (text, field) => {
  expect(parseField(text, "id", exampleDesign().enums)).toMatchObject(field);
});

test("says what is wrong with a shorthand", () => {
  expect(() => parseField(":text", "id", [])).toThrow("Start with the field's name");
  expect(() => parseField("a:text uniq", "id", [])).toThrow("“uniq” cannot follow");
});

test("a typed line may be an association, and a slip is refused with the way out", () => {
  const typing = (...lines: string[]) => addTypedLines(sketch(model("User"), model("Post")), "Post", lines);
  expect(names(typing("user:references!", "owner:User", "subject:references{polymorphic}"))).toEqual([
    "User, hasMany posts, hasMany owner_posts",
    "Post, belongsTo user, belongsTo owner, polymorphic subject",
  ]);
  expect(() => typing("z:txet")).toThrow("Did you mean text?");
  expect(() => typing("team:references")).toThrow("There is no model Team");
  expect(() => typing("team:Team")).toThrow("There is no model or type Team");
  expect(columns(typing("status:post_status", "at:Timestamptz"), "posts")).toEqual(["id", "status", "at"]);
});

describe("connecting", () => {
  const two = sketch(model("Person"), model("Pet"));

  test.each([
    ["belongsTo", ["Person, belongsTo pet", "Pet, hasMany people"]],
    ["hasOne", ["Person, hasOne pet", "Pet, belongsTo person"]],
    ["hasMany", ["Person, hasMany pets", "Pet, belongsTo person"]],
    ["manyToMany", ["Person, manyToMany pets", "Pet"]],
    ["polymorphic", ["Person, polymorphic subject", "Pet, hasMany people"]],
  ] as const)("%s makes both sides, and can be done twice and to itself", (kind, expected) => {
    const once = connect(two, kind, "Person", "Pet", "a");
    expect(names(once)).toEqual(expected);
    expect(findProblems(connect(connect(once, kind, "Person", "Pet", "b"), kind, "Pet", "Pet", "c"))).toEqual([]);
  });

  test("twice gives names in words, and the other side follows the first real name", () => {
    const twice = connect(connect(two, "belongsTo", "Pet", "Person", "a"), "belongsTo", "Pet", "Person", "b");
    expect(names(twice)[1]).toBe("Pet, belongsTo person, belongsTo second_person");
    expect(names(renamePart(twice, "b", "vet"))[0]).toBe("Person, hasMany pets, hasMany vet_pets");
  });

  test("adopts an imported column of the usual name", () => {
    const design = connect(
      sketch(importedModel("Person"), importedModel("Pet", ["person_id:integer"])),
      "belongsTo",
      "Pet",
      "Person",
      "a",
    );
    expect(columns(design, "pets")).toEqual(["id", "person_id"]);
  });

  test("a first subclass leaves a field named type alone", () => {
    const design = addModel(sketch(importedModel("Pet", ["type:integer"])), "Dog", "Dog", "Pet");
    expect(columns(design, "pets")).toEqual(["model_type", "id", "type"]);
  });
});

describe("deleting", () => {
  test("a field takes the indexes and checks that read it", () => {
    const pet = model("Pet", ["a", "b"], {
      indexes: [
        { id: "i", keys: [{ expression: "lower(a)" }] },
        { id: "j", keys: [{ columnId: "Pet-b" }], include: ["Pet-a"] },
      ],
      constraints: [
        { kind: "check", id: "c", expression: "a <> b" },
        { kind: "check", id: "d", expression: "b <> 'a'" },
      ],
    });
    expect(removeParts(sketch(pet), ["Pet-a"]).models[0]).toMatchObject({
      indexes: [{ id: "j", include: [] }],
      constraints: [{ id: "d" }],
    });
  });

  test("a subclass records what its rows become, to the end of a chain", () => {
    const design = connect(exampleDesign(), "belongsTo", "invoice", "dog", "a");
    const once = removeParts(design, ["dog"], new Map([["dog", "cat"]]));
    expect(linkOf(once, "a")).toMatchObject({ targetId: "cat" });
    expect(removeParts(once, ["cat"], new Map([["cat", "pet"]])).retiredModels).toEqual([
      { id: "dog", storedAs: "Dog", becomesId: "pet" },
      { id: "cat", storedAs: "Cat", becomesId: "pet" },
    ]);
  });

  test("or renaming a definition records the old one as removed", () => {
    const design = addDefinition(sketch(), "d");
    expect(removeParts(design, ["d"]).removedDefinitions).toEqual([{ kind: "view", name: "new_view" }]);
    const back = updateDefinition(updateDefinition(design, "d", { name: "v" }), "d", { name: "new_view" });
    expect(back.removedDefinitions).toEqual([{ kind: "view", name: "v" }]);
  });

  test("any parts leaves a valid design with no error, and the old one as it was", () => {
    const design = connect(exampleDesign(), "hasOne", "dog", "invoice", "a");
    const before = JSON.stringify(design);
    const ids = [...design.models, ...design.models.flatMap(membersOf), ...design.enums].map(({ id }) => id);
    const property = fc.property(fc.subarray(ids, { maxLength: 4 }), (chosen) => {
      expect(errors(checkDesign(removeParts(design, chosen)))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
    expect(JSON.stringify(design)).toBe(before);
  });
});

describe("a column that siblings share", () => {
  const family = sketch(
    model("Pet"),
    model("Dog", ["size"], { parentId: "Pet" }),
    model("Cat", ["size"], { parentId: "Pet", indexes: [{ id: "i", keys: [{ columnId: "Cat-size" }] }] }),
  );

  test("is renamed for all of them", () => {
    expect(columns(updateField(family, "Dog", "Dog-size", { name: "height" }), "pets")).toEqual([
      "id",
      "type",
      "height",
    ]);
  });

  test("becomes one field when it moves up", () => {
    const moved = moveField(family, "Dog", "Dog-size", "Pet");
    expect(moved.models.map(({ fields }) => fields.map(({ id }) => id))).toEqual([["Dog-size"], [], []]);
    expect(errors(moved)).toEqual([]);
  });
});

test.each([
  ["derived", sketch(model("Album"), model("Track"), model("Note")), "album_type"],
  [
    "adopted",
    sketch(importedModel("Album"), importedModel("Track"), importedModel("Note", ["album_id:integer!"])),
    "album_type",
  ],
])("a link on %s columns turns polymorphic, changes storage and turns back, under one id", (_, start, typeColumn) => {
  const plain = connect(start, "belongsTo", "Note", "Album", "a");
  const pair = addTarget(makePolymorphic(plain, "Note", linkOf(plain, "a")), "Note", "a", "Track");
  expect(columns(pair, "notes")).toEqual(["id", "album_id", typeColumn]);
  const keys = setStorage(pair, "Note", linkOf(pair, "a"), "keys");
  expect(columns(keys, "notes")).toEqual(["id", "album_album_id", "album_track_id"]);
  const back = makePlain(pair, "Note", linkOf(pair, "a"), "Album");
  expect(compile(back)).toEqual(compile(plain));
  expect(names(back)).toEqual(names(plain));
  expect([pair, keys].flatMap(errors)).toEqual([]);
});

test("a promoted join table keeps its columns, indexes and foreign keys", () => {
  const design = exampleDesign();
  const promoted = promoteJoinTable(design, "clinic", linkOf(design, "clinic-people"));
  const parts = (of: Design) => {
    const table = compile(of).tables.find(({ origin }) => origin?.id === "clinic-people");
    return [table ?? [], table?.columns ?? [], table?.indexes ?? [], table?.constraints ?? []]
      .flat()
      .map(({ name }) => name)
      .sort();
  };
  expect(parts(promoted)).toEqual([...parts(design), "id", "clinics_people_pkey"].sort());
  expect(names(promoted)[0]).toBe("Clinic, hasMany clinics_people, hasManyThrough people");
  expect(findProblems(promoted)).toEqual([]);
});

test("pasted models link to each other, and to outsiders only where those exist", () => {
  const design = exampleDesign();
  const copied = copyParts(design, ["pet", "dog", "invoice"], {});
  const { design: same, newIds } = pasteParts(design, copied);
  expect(names(same).slice(-3)).toEqual(["Pet2, belongsTo owner", "Dog2", "Invoice2, belongsTo clinic"]);
  expect(same.models.at(-2)?.parentId).toBe(newIds.get("pet"));
  expect(same.enums).toHaveLength(1);
  const { design: other, losses } = pasteParts(sketch(), copied);
  expect(losses).toContain("Pet.owner is left out, since this design lacks what it rests on");
  expect(pasteParts(other, copied).design.enums).toHaveLength(1);
  expect(pasteParts(design, copied, { doubledIds: ["invoice_state"] }).design.enums).toHaveLength(2);
  expect(names(other)).toEqual(["Pet", "Dog", "Invoice"]);
  expect([same, other].flatMap(errors)).toEqual([]);
});

test("a pasted field brings its enum once, and a pasted subclass says which rules need its parent", () => {
  const design = exampleDesign();
  const state = copyField(design, design.models.find(({ id }) => id === "invoice").fields[1]);
  const twice = pasteField(pasteField(sketch(model("Bill")), "Bill", state, "a"), "Bill", state, "b");
  expect([twice.enums.length, findProblems(twice)]).toEqual([1, []]);

  const family = sketch(
    model("Pet", ["name"]),
    model("Dog", [], {
      parentId: "Pet",
      constraints: [{ kind: "check", id: "c", expression: "type <> 'Dog' OR name > ''" }],
    }),
  );
  const alone = pasteParts(sketch(), copyParts(family, ["Dog"], {}));
  expect([alone.losses, findProblems(alone.design)]).toEqual([
    [expect.stringContaining("without its parent"), expect.stringContaining("The check")],
    [],
  ]);
  expect(JSON.stringify(pasteParts(family, family).design.models[3])).toContain("type <> 'Dog2'");
});

test.each(["pet-owner", "note-subject", "clinic-people"])("a duplicate of %s has columns of its own", (id) => {
  const design = duplicateMember(exampleDesign(), id.split("-")[0], id, "copy");
  expect([linkOf(design, "copy"), findProblems(design)]).toMatchObject([
    { name: expect.stringMatching(/^second_/) },
    [],
  ]);
});
