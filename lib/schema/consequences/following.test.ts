import { describe, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { rewriteDefinition } from "../../design/edit/definitions";
import { addField, updateField } from "../../design/edit/fields";
import { addConstraint, addIndex } from "../../design/edit/models";
import type { Edit } from "../../design/edit/revise";
import { parseField } from "../../design/edit/shorthand";
import { exampleDesign } from "../../sandbox/example-design";
import { blog, defining, quietly, renaming } from "../../testing/editing";
import { findProblems } from "../problems";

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
