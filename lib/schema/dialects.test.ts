import { describe, expect, test } from "vitest";
import { updateField } from "../design/edit/fields";
import { removeParts } from "../design/edit/removal";
import { blogDesign } from "../testing/blog-design";
import { defining, listed, quietly, renaming } from "../testing/editing";
import { fullDesign } from "../testing/export/full-design";
import { importedModel, model, sketch } from "../testing/sketch";
import { compile } from "./compile";
import { convertDialect, takeDialect } from "./conversion";
import { findProblems } from "./problems";

const messages = (design) => findProblems(design).map(({ message }) => message);
const tableOf = (design, name) => compile(design).tables.find((table) => table.name === name);
const typesOf = (table) => table.columns.map(({ name, type }) => `${name} ${type}`);
const check = (id, expression) => ({ kind: "check", id, expression });
const field = (name, type, rest = {}) => ({ id: name, name, type: { kind: "sql", name: type }, ...rest });

describe("compile", () => {
  const blog = (dialect) => {
    const { design } = convertDialect(blogDesign(), dialect);
    const [comment] = design.models.filter(({ name }) => name === "Comment");
    const associations = comment.associations.map((link) => (link.targetIds ? { ...link, storage: "keys" } : link));
    const models = design.models.map((one) => (one === comment ? { ...one, associations, timestamps: true } : one));
    return { ...design, models };
  };

  test("gives SQLite a counted integer key, and a check for an enum", () => {
    const posts = tableOf(blog("sqlite"), "posts");
    expect(posts.columns[0]).toMatchObject({ name: "id", type: "integer", autoIncrement: true, notNull: true });
    expect(typesOf(posts)).toEqual(expect.arrayContaining(["type varchar", "state text", "author_id integer"]));
    expect(posts.constraints.flatMap(({ expression }) => expression ?? [])).toEqual([
      `"type" <> 'Article' OR "body" IS NOT NULL`,
      `"type" <> 'Video' OR "url" IS NOT NULL`,
      `"state" IN ('draft', 'live')`,
    ]);
    expect(compile(blog("sqlite")).enums).toEqual([]);
  });

  test("gives MySQL its own enums, timestamps and count of targets", () => {
    expect(typesOf(tableOf(blog("mysql"), "posts"))).toContain("state enum('draft','live')");
    const comments = tableOf(blog("mysql"), "comments");
    expect(comments.columns.at(-1)).toMatchObject({ type: "datetime(6)", default: "CURRENT_TIMESTAMP(6)" });
    expect(comments.constraints[0].name).toBe("PRIMARY");
    expect(comments.constraints.at(-1).expression).toBe(
      "(`subject_post_id` IS NOT NULL) + (`subject_photo_id` IS NOT NULL) = 1",
    );
  });

  test("on MySQL, a foreign key has an index and its target's collation, and a backslash stays one", () => {
    const code = field("code", "varchar", { collation: "utf8mb4_bin", default: { kind: "value", value: "a\\'b" } });
    const land = model("Land", [], { fields: [code], key: { kind: "columns", columnIds: ["code"] } });
    const link = { kind: "belongsTo", id: "link", name: "land", targetId: "Land", index: false };
    const design = { ...sketch(land, model("Town", [], { associations: [link] })), dialect: "mysql" };
    expect(tableOf(design, "lands").columns[0].default).toBe("'a\\\\''b'");
    expect(tableOf(design, "towns")).toMatchObject({
      columns: [{}, { type: "varchar(255)", collation: "utf8mb4_bin" }],
      indexes: [{ name: "towns_land_id_fkey", keys: [{ column: "land_id" }] }],
    });
  });
});

describe("problems", () => {
  test("what the database lacks is an error, and its fix ends it", () => {
    const index = { id: "i", keys: [{ columnId: "Pet-name" }], where: "name <> ''", unique: true };
    const pet = model("Pet", ["name:varchar(9)", "tags:text[]"], { indexes: [index], schema: "zoo" });
    const design = { ...sketch(pet), dialect: "mysql" };
    expect(messages(design)).toEqual(
      expect.arrayContaining([
        "Pet: MySQL has no schemas.",
        "Pet.tags: MySQL has no arrays.",
        "An index of Pet: MySQL has no partial indexes.",
      ]),
    );
    const fixed = findProblems(design).reduce((now, { fix }) => fix?.edit(now) ?? now, design);
    expect(messages(fixed)).toEqual([]);
    expect(messages(sketch(model("Pet", [], { options: { strict: true } })))).toEqual([
      "Pet: PostgreSQL has no STRICT tables.",
    ]);
  });

  test.each([
    ["sqlite", { fields: [field("n", "integer", { generation: { kind: "identity" } })] }, /only for a primary key/],
    ["sqlite", { fields: [field("ok", "boolean")], options: { strict: true } }, /a STRICT table has only/],
    ["sqlite", { options: { withoutRowid: true } }, /WITHOUT ROWID table lacks/],
    ["sqlite", { fields: [field("a", "text"), field("A", "text")] }, /both make the column/],
    ["sqlite", { fields: [field("a", "text NOT NULL")] }, /“NOT” is no part of a type/],
    ["mysql", { fields: [field("n", "int", { generation: { kind: "identity" } })] }, /can have only one/],
    ["mysql", { fields: [field("bio", "text", { unique: true })] }, /cannot index whole/],
    ["mysql", { fields: [field("a", "citext")] }, /no type of MySQL/],
    ["mysql", { table: "t".repeat(65) }, /more than 64 characters/],
    ["mysql", { constraints: [check("c", "id = 'a\\') OR (1")] }, /never closed/],
  ])("%s refuses what its server would (%#)", (dialect, parts, message) => {
    expect(messages({ ...sketch(model("Pet", [], parts)), dialect })).toEqual([expect.stringMatching(message)]);
  });
});

const SQL = {
  sqlite: {
    checks: [`[Title] GLOB 'a*' AND TITLE NOT REGEXP 'x' AND kind IN ("a", "b") AND rowid IS NOT user`],
    definitions: [
      `CREATE VIEW IF NOT EXISTS Recent AS SELECT a.title AS t, 1 FROM ALBUMS a WHERE t <> '' LIMIT 1, 2`,
      `CREATE TRIGGER kept AFTER UPDATE OF Title ON Albums WHEN new.title IS NOT old.title BEGIN
         SELECT RAISE(ABORT, 'no; never'); INSERT OR REPLACE INTO albums (title) VALUES (new.Title); END`,
      "CREATE VIRTUAL TABLE lore USING fts5(body, tokenize = 'porter')",
    ],
  },
  mysql: {
    checks: ["`Title` <> _utf8mb4'it\\'s' AND title NOT RLIKE \"x\" AND user DIV 2 = 1"],
    definitions: [
      `CREATE ALGORITHM=UNDEFINED DEFINER=\`view\`@\`%\` SQL SECURITY INVOKER VIEW Recent AS
       SELECT group_concat(\`a\`.\`Title\` SEPARATOR ', ') AS t, now() - INTERVAL 1 DAY, cast(user AS SIGNED INTEGER),
         timestampdiff(DAY, now(), now()), convert(title USING latin1) AS c FROM Albums a GROUP BY kind WITH ROLLUP # title`,
      `CREATE TRIGGER kept BEFORE UPDATE ON Albums FOR EACH ROW BEGIN
         DECLARE n INT; IF new.title <> old.title THEN SET new.Title = upper(new.title); END IF; END`,
      "CREATE PROCEDURE tidy(IN k INT) BEGIN UPDATE Albums SET title = '' WHERE user = k; END",
    ],
  },
};

describe.each(["sqlite", "mysql"])("the SQL of %s", (dialect) => {
  const { checks, definitions } = SQL[dialect];
  const album = model("Album", ["Title", "kind", "user:integer"], {
    table: "Albums",
    constraints: checks.map((sql, place) => check(`c${place}`, sql)),
  });
  const design = defining({ ...sketch(album), dialect }, ...definitions);
  const textOf = ({ models, definitions }) =>
    [...models[0].constraints.map(({ expression }) => expression), ...definitions.map(({ sql }) => sql)]
      .join("\n")
      .replace(/#.*/, "");

  test("is no problem, and names its definitions", () => {
    expect(messages(design)).toEqual([]);
    expect(design.definitions.slice(0, 2)).toMatchObject([
      { kind: "view", name: "Recent" },
      { kind: "trigger", name: "kept", on: "Albums" },
    ]);
  });

  test("follows a rename, however it spells the name", () => {
    const moved = (now) => ({ ...now, models: [{ ...now.models[0], table: "discs" }] });
    const renamed = quietly(design, renaming("Album-Title", "heading"), moved);
    const quoted = dialect === "mysql" ? "`heading`" : '"heading"';
    expect(textOf(renamed)).not.toMatch(/title|albums|discs.\./i);
    expect(textOf(renamed).split(quoted)).toHaveLength(textOf(design).split(/title/i).length);
    expect(renamed.definitions[1].on).toBe("discs");
    expect(messages(renamed)).toEqual([]);
  });

  test("is listed when its column goes", () => {
    expect(listed(design, (now) => removeParts(now, ["Album-Title"]))).toEqual([
      expect.stringMatching(/^The check .* is deleted/),
      expect.stringMatching(/^The view Recent stays, but reads the column title/),
      expect.stringMatching(/^The trigger kept stays, but reads the column title/),
    ]);
  });

  test("a renamed label is remembered, and its default follows", () => {
    const blog = updateField(convertDialect(blogDesign(), dialect).design, "Post", "Post-state", {
      default: { kind: "value", value: "draft" },
    });
    const labels = [{ id: "draft", name: "idea" }, blog.enums[0].labels[1]];
    const renamed = quietly(blog, (now) => ({ ...now, enums: [{ ...now.enums[0], labels }] }));
    expect(renamed.formerNames.draft).toEqual(["draft"]);
    expect(tableOf(renamed, "posts").columns.find(({ name }) => name === "state").default).toBe("'idea'");
  });
});

describe("conversion", () => {
  const errorsIn = (design) => findProblems(design).filter(({ severity }) => severity === "error");

  test.each([
    ["sqlite", "mysql", "postgres"],
    ["mysql", "sqlite", "postgres"],
  ])("by way of %s and %s, a design keeps its tables and has no error", (...dialects) => {
    const namesOf = (design) => compile(design).tables.map(({ columns }) => columns.map(({ name }) => name));
    for (const start of [blogDesign(), fullDesign()])
      dialects.reduce((before, dialect) => {
        const untouched = JSON.stringify(before);
        const { design } = convertDialect(before, dialect);
        expect(JSON.stringify(before)).toBe(untouched);
        expect(errorsIn(design)).toEqual([]);
        expect(namesOf(design)).toEqual(namesOf(start));
        return design;
      }, start);
  });

  test("lists what is lost, and rewrites what can be said", () => {
    const pet = model(
      "Pet",
      ["name:text unique", "tags:text[]", "seen:timestamptz = now()", "ip:inet", "key:integer = random()"],
      {
        options: { rowSecurity: true },
        constraints: [
          check("a", "((name)::text = ANY ((ARRAY['a\\b'::character varying, 'c::text'::character varying])::text[]))"),
          check("b", "key > (0)::numeric"),
          check("c", "name ~ 'x'"),
        ],
      },
    );
    const { design, losses } = convertDialect(defining(sketch(pet), "CREATE EXTENSION citext"), "mysql");
    expect(losses.map(({ text }) => text)).toEqual([
      "Pet.tags becomes json: MySQL has no arrays",
      "The extension citext is deleted: MySQL has no extensions",
      "Pet.ip becomes text: MySQL has no type for inet",
      "Pet.key loses its default, random()",
      "A check of Pet stays, but has SQL that MySQL may not read alike",
      "Pet: MySQL has no row security",
      "Pet.name: values are limited to 255 characters",
    ]);
    expect(design.models[0].constraints.slice(0, 2).map(({ expression }) => expression)).toEqual([
      "((`name`) IN ('a\\\\b', 'c::text'))",
      "`key` > 0",
    ]);
    expect(tableOf(design, "pets").columns[3]).toMatchObject({ type: "datetime(6)", default: "CURRENT_TIMESTAMP(6)" });
    expect(design.removedDefinitions).toEqual([]);
  });

  test("a key that takes the next value of a sequence goes on counting", () => {
    const pet = importedModel("Pet");
    pet.fields[0].default = { kind: "expression", expression: "nextval('ids'::regclass)" };
    const { design, losses } = convertDialect(sketch(pet), "sqlite");
    expect([tableOf(design, "pets").columns[0].autoIncrement, losses]).toEqual([true, []]);
  });

  test("models in code take the types of their database, and are refused what it lacks", () => {
    const design = takeDialect(sketch(model("Pet", ["uid:uuid", "data:jsonb", "n:mediumint", "tags:text[]"])), "mysql");
    expect(typesOf(tableOf(design, "pets")).slice(1, 4)).toEqual(["uid char(36)", "data json", "n mediumint"]);
    expect(messages(design)).toEqual(["Pet.tags: MySQL has no arrays."]);
  });
});
