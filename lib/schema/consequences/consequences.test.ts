import { describe, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { addAssociation, addTarget, connect, removeTarget, retarget } from "../../design/edit/associations";
import { addDefinition, rewriteDefinition } from "../../design/edit/definitions";
import { addEnum, removeLabel } from "../../design/edit/enums";
import { addField, updateField } from "../../design/edit/fields";
import { addConstraint, addIndex, setParent, updateModel } from "../../design/edit/models";
import { makePlain, makePolymorphic, setStorage } from "../../design/edit/polymorphism";
import { removeParts } from "../../design/edit/removal";
import { renamePart } from "../../design/edit/rename";
import type { Edit } from "../../design/edit/revise";
import { parseField } from "../../design/edit/shorthand";
import { creationSql } from "../../engines/postgres/plan/creation";
import { exampleDesign } from "../../sandbox/example-design";
import { testDatabase } from "../../testing/database";
import { model, sketch } from "../../testing/sketch";
import { compile } from "../compile";
import { findProblems } from "../problems";
import { outcomeOf } from "./index";

const listed = (design: Design, edit: Edit) => outcomeOf(design, edit(design)).consequences.map(({ text }) => text);
/** Makes edits that must need no question. */
const quietly = (design: Design, ...edits: Edit[]) =>
  edits.reduce((before, edit) => {
    expect(listed(before, edit)).toEqual([]);
    return outcomeOf(before, edit(before)).design;
  }, design);
const defining = (design: Design, ...statements: string[]) =>
  statements.reduce(
    (result, sql, place) => rewriteDefinition(addDefinition(result, `d${place}`), `d${place}`, sql),
    design,
  );
const renaming =
  (id: string, name: string): Edit =>
  (design) =>
    renamePart(design, id, name);
const linkOf = (design: Design, id: string) =>
  design.models.flatMap(({ associations }) => associations).find((link) => link.id === id) as never;

const blog = sketch(
  model("Post", ["title", "user_id:bigint"]),
  model("Video", [], { parentId: "Post" }),
  model("User", ["name"]),
  model("Photo"),
  model("Like", ["user_id:bigint", "weight:integer"]),
);

describe("SQL follows a rename", () => {
  const [toArticle, toHeading] = [renaming("Post", "Article"), renaming("Post-title", "heading")];
  test.each<[string, Edit, string]>([
    ["VIEW v AS SELECT posts.title FROM posts", toArticle, "VIEW v AS SELECT articles.title FROM articles"],
    [
      "VIEW v AS SELECT title FROM posts ORDER BY title",
      toHeading,
      "VIEW v AS SELECT heading AS title FROM posts ORDER BY title",
    ],
    [
      "VIEW v AS SELECT posts.id FROM posts, users articles",
      toArticle,
      "VIEW v AS SELECT posts.id FROM public.articles AS posts, users articles",
    ],
    [
      "VIEW v AS SELECT name, title FROM posts, users",
      renaming("Post-title", "name"),
      "VIEW v AS SELECT users.name, posts.name AS title FROM posts, users",
    ],
    [
      "VIEW v AS SELECT name FROM posts, users",
      (design) => addField(design, "Post", parseField("name", "n", [])),
      "VIEW v AS SELECT users.name FROM posts, users",
    ],
    [
      "VIEW v AS SELECT 1 FROM posts WHERE type IN ('Video') OR title = 'Video'",
      renaming("Video", "Clip"),
      "VIEW v AS SELECT 1 FROM posts WHERE type IN ('Clip') OR title = 'Video'",
    ],
    [
      "VIEW v AS SELECT 1 FROM posts WHERE type = ANY ('{Post, Video}')",
      renaming("Video", "Clip"),
      "VIEW v AS SELECT 1 FROM posts WHERE type = ANY ('{Post,Clip}')",
    ],
    [
      "POLICY p ON posts USING (EXISTS (SELECT FROM users WHERE id = posts.user_id))",
      toArticle,
      "POLICY p ON articles USING (EXISTS (SELECT FROM users WHERE id = articles.user_id))",
    ],
    [
      "TRIGGER t BEFORE UPDATE OF title ON posts FOR EACH ROW WHEN (NEW.title > '') EXECUTE FUNCTION f()",
      toHeading,
      "TRIGGER t BEFORE UPDATE OF heading ON posts FOR EACH ROW WHEN (NEW.heading > '') EXECUTE FUNCTION f()",
    ],
    [
      "FUNCTION f(p posts) RETURNS void LANGUAGE sql AS $$ UPDATE posts SET id = nextval('posts_id_seq') $$",
      toArticle,
      "FUNCTION f(p articles) RETURNS void LANGUAGE sql AS $$ UPDATE articles SET id = nextval('articles_id_seq') $$",
    ],
  ])("%s", (sql, edit, expected) => {
    const after = quietly(defining(blog, `CREATE ${sql}`), edit);
    expect(after.definitions[0]?.sql).toBe(`CREATE ${expected}`);
    expect(findProblems(after)).toEqual([]);
  });

  test("in a publication's list of tables", () => {
    const sql = "ALTER PUBLICATION p ADD TABLE posts (id, title) WHERE (title > '')";
    const design: Design = {
      ...blog,
      definitions: [{ id: "d", kind: "publicationTable", name: "p", on: "posts", sql }],
    };
    expect(quietly(design, toArticle, toHeading).definitions).toMatchObject([
      { on: "articles", sql: "ALTER PUBLICATION p ADD TABLE articles (id, heading) WHERE (heading > '')" },
    ]);
  });

  test("through a view's *, into a trigger's function, and from a view to its readers", () => {
    const design = defining(
      blog,
      "CREATE VIEW every AS SELECT * FROM posts",
      "CREATE VIEW titles AS SELECT title FROM every",
      "CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.title := trim(NEW.title); RETURN NEW; END $$",
      "CREATE TRIGGER tidy BEFORE INSERT ON posts FOR EACH ROW EXECUTE FUNCTION tidy()",
    );
    const after = quietly(design, toHeading, toArticle, (current) =>
      rewriteDefinition(current, "d0", "CREATE VIEW whole AS SELECT * FROM articles"),
    );
    expect(after.definitions).toMatchObject([
      {},
      { sql: "CREATE VIEW titles AS SELECT heading AS title FROM whole" },
      { sql: expect.stringContaining("NEW.heading := trim(NEW.heading)") },
      { on: "articles" },
    ]);
  });

  test("by way of a name that another model or field has, without mixing the two", () => {
    const design = defining(blog, "CREATE VIEW v AS SELECT 1 FROM users, photos, likes WHERE weight > user_id");
    const [table, column] = [
      ["Photo", "Member"],
      ["user_id", "score"],
    ];
    const after = quietly(
      design,
      ...table.map((name) => renaming("User", name)),
      ...column.map((name) => renaming("Like-weight", name)),
    );
    expect(after.definitions[0]?.sql).toBe(
      "CREATE VIEW v AS SELECT 1 FROM members, photos, likes WHERE score > user_id",
    );
  });

  test("by way of a stored value that another subclass has", () => {
    const design = defining(
      exampleDesign(),
      "CREATE VIEW v AS SELECT type = 'Dog' AS dog, type = 'Cat' AS cat FROM pets",
    );
    const after = quietly(design, renaming("dog", "Cat"), renaming("dog", "Hound"));
    expect(after.definitions[0]?.sql).toContain("type = 'Hound' AS dog, type = 'Cat' AS cat");
  });

  test("of a subclass or a label, in conditions, checks and validations", () => {
    const start = addConstraint(exampleDesign(), "note", {
      kind: "check",
      id: "c",
      expression: "subject_type <> 'Pet'",
    });
    const indexed = addIndex(start, "pet", {
      id: "i",
      keys: [{ columnId: "pet-name" }],
      where: "(type)::text = 'Dog'::text",
    });
    const checked = addConstraint(indexed, "invoice", { kind: "check", id: "e", expression: "state <> 'draft'" });
    const design = updateField(checked, "invoice", "invoice-state", {
      validations: [{ kind: "inclusion", values: ["draft"] }],
    });
    const after = JSON.stringify(
      quietly(design, renaming("dog", "Hound"), renaming("pet", "Animal"), renaming("invoice_state-draft", "new"))
        .models,
    );
    for (const text of ["subject_type <> 'Animal'", "= 'Hound'::text", "state <> 'new'", '"values":["new"]'])
      expect(after).toContain(text);
  });
});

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
      ["The view v reads name, and may not fit the type integer"],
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
