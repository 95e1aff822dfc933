import { describe, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { addAssociation, addTarget, connect, removeTarget, retarget } from "../../design/edit/associations";
import { addEnum, removeLabel } from "../../design/edit/enums";
import { updateField } from "../../design/edit/fields";
import { addConstraint, addIndex, setParent, updateModel } from "../../design/edit/models";
import { makePlain, makePolymorphic, setStorage } from "../../design/edit/polymorphism";
import { removeParts } from "../../design/edit/removal";
import type { Edit } from "../../design/edit/revise";
import { creationSql } from "../../engines/postgres/plan/creation";
import { exampleDesign } from "../../sandbox/example-design";
import { testDatabase } from "../../testing/database";
import { blog, defining, linkOf, listed, quietly, renaming } from "../../testing/editing";
import { model, sketch } from "../../testing/sketch";
import { compile } from "../compile";
import { findProblems } from "../problems";
import { outcomeOf } from "./index";

describe("the rules on a polymorphic association", () => {
  const linked = addTarget(connect(blog, "polymorphic", "Like", "Post", "s"), "Like", "s", "Photo");
  const keys = ["s.key", "s.type", "Like-user_id"].map((columnId) => ({ columnId }));
  const design = addConstraint(addIndex(linked, "Like", { id: "once", keys, unique: true }), "Like", {
    kind: "check",
    id: "light",
    expression: "subject_type <> 'Photo' OR weight < subject_id",
  });
  const storing =
    (storage: "pair" | "keys"): Edit =>
    (current) =>
      setStorage(current, "Like", linkOf(current, "s"), storage);
  const like = (of: Design) => of.models.at(-1);

  test("are the same after a change of storage and back, with a target added on the way", () => {
    const add: Edit = (current) => addTarget(current, "Like", "s", "User");
    expect(like(quietly(design, storing("keys"), add, storing("pair")))).toEqual(like(add(design)));
  });

  test("refuse the same rows with a foreign key for each target", async () => {
    const after = quietly(design, storing("keys"), (current) => addTarget(current, "Like", "s", "User"));
    const { sql } = await testDatabase(`${creationSql(compile(after))};
      INSERT INTO posts (id) VALUES (1); INSERT INTO photos VALUES (1); INSERT INTO users (id) VALUES (1)`);
    const insert = (target: string, weight = 0) =>
      sql(`INSERT INTO likes (subject_${target}_id, user_id, weight) VALUES (1, 7, ${weight})`);
    await expect(insert("photo", 5)).rejects.toThrow("check constraint");
    for (const target of ["post", "photo", "user"]) {
      await insert(target, target === "photo" ? 0 : 5);
      await expect(insert(target)).rejects.toThrow("unique constraint");
    }
  });

  test("follow it to a plain link and back, and one that cannot is listed", () => {
    const plain: Edit = (current) => makePlain(current, "Like", linkOf(current, "s"), "Post");
    expect(listed(design, plain)).toEqual([
      "Photo.likes is deleted",
      "The check (subject_type <> 'Photo' OR weight < subject_id) of Like is deleted",
    ]);
    const after = outcomeOf(design, plain(design)).design;
    expect(like(after)?.indexes[0]?.keys).toEqual([keys[0], keys[2]]);
    expect(like(quietly(after, (current) => makePolymorphic(current, "Like", linkOf(current, "s"))))?.indexes).toEqual(
      like(design)?.indexes,
    );
  });
});

describe("what would be lost is listed", () => {
  const through = {
    kind: "hasManyThrough",
    id: "t",
    name: "seen",
    targetId: "note",
    throughId: "person-pets",
    sourceId: "pet-notes",
  } as const;
  const clinic = addAssociation(exampleDesign(), "person", through);
  const guarded = defining(
    addIndex(updateModel(blog, "User", { timestamps: true }), "User", {
      id: "i",
      keys: [{ columnId: "User.created_at" }],
    }),
    "CREATE VIEW v AS SELECT name FROM users WHERE name <> ''",
    "CREATE POLICY own ON users USING (id > 0)",
    "CREATE TABLE users_1 PARTITION OF users DEFAULT",
    "CREATE TRIGGER t AFTER INSERT ON users_1 EXECUTE FUNCTION f()",
  );
  const ofUsers = [
    "The policy own is deleted",
    "The partition users_1 is deleted",
    "The trigger t is deleted",
    "The view v stays, but names users, which the design does not have",
  ];
  const withCheck = addConstraint(clinic, "invoice", { kind: "check", id: "c", expression: "state <> 'paid'" });
  const single = connect(blog, "hasOne", "User", "Photo", "one");

  test.each<[string, Design, Edit, string[]]>([
    [
      "deleting a model",
      exampleDesign(),
      (design) => removeParts(design, ["pet"]),
      [
        "Person.pets is deleted",
        "The subclass Dog is deleted",
        "The subclass Cat is deleted",
        "Note.subject loses a target",
      ],
    ],
    [
      "deleting a subclass",
      clinic,
      (design) => removeParts(design, ["dog"]),
      ["Dog.breed is deleted", "Dog.weight_kg is deleted"],
    ],
    ["deleting a table", guarded, (design) => removeParts(design, ["User"]), ofUsers],
    [
      "joining a family",
      guarded,
      (design) => setParent(design, "User", "Post"),
      ["The index on created_at of User is deleted", ...ofUsers],
    ],
    [
      "no timestamps",
      guarded,
      (design) => updateModel(design, "User", { timestamps: undefined }),
      ["The index on created_at of User is deleted"],
    ],
    [
      "a virtual field",
      guarded,
      (design) => updateField(design, "User", "User-name", { virtual: true }),
      ["The view v stays, but reads the column name, which users does not have"],
    ],
    [
      "another type",
      guarded,
      (design) => updateField(design, "User", "User-name", { type: { kind: "sql", name: "integer" } }),
      ["The view v stays, but compares name, which is integer, with ''"],
    ],
    [
      "removing a target",
      clinic,
      (design) => removeTarget(design, "note", linkOf(design, "note-subject"), "pet"),
      ["Person.seen is deleted", "Pet.notes is deleted"],
    ],
    [
      "removing a label",
      withCheck,
      (design) => removeLabel(design, "invoice_state", "invoice_state-paid"),
      ["The check (state <> 'paid') of Invoice stays, but has the value 'paid', which is no label of invoice_state"],
    ],
    [
      "deleting a has-one",
      single,
      (design) => removeParts(design, ["one"]),
      ["The index index_photos_on_user_id is no longer unique"],
    ],
    ["deleting only an index", guarded, (design) => removeParts(design, ["i"]), []],
  ])("%s", (_, design, edit, expected) => {
    expect(listed(design, edit)).toEqual(expected);
  });

  test("but a through association moves with a changed target", () => {
    const after = quietly(clinic, (design) => retarget(design, "pet", linkOf(design, "pet-owner"), "clinic"));
    expect(after.models[0]?.associations.map(({ name }) => name)).toEqual(["people", "pets", "seen"]);
    expect(findProblems(after)).toEqual([]);
  });

  test("and so is the rename of a column that siblings share", () => {
    const family = sketch(model("Pet"), ...["Dog", "Cat"].map((name) => model(name, ["size"], { parentId: "Pet" })));
    expect(listed(family, renaming("Dog-size", "height"))).toEqual([
      expect.stringContaining("Dog.size and Cat.size are one column"),
    ]);
  });
});

test("a field typed before its enum is linked once the enum has that name", () => {
  const design = sketch(model("Post", ["status:post_status[]"]));
  const after = quietly(design, (current) => addEnum(current, "e"), renaming("e", "post_status"));
  expect(after.models[0]?.fields[0]?.type).toEqual({ kind: "enum", enumId: "e", array: true });
});
