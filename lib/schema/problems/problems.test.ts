import { expect, test } from "vitest";
import type { Association } from "../../design/association";
import type { DefinitionKind } from "../../design/definition";
import type { Design } from "../../design/design";
import type { Field } from "../../design/field";
import { exampleDesign } from "../../sandbox/example-design";
import { importedModel, model, sketch } from "../../testing/sketch";
import { findProblems } from "./index";

const withField = (changes: Partial<Field>) =>
  sketch(model("Pet", [], { fields: [{ id: "f", name: "x", type: { kind: "sql", name: "text" }, ...changes }] }));
const linked = (name: string, association: Association) => model(name, [], { associations: [association] });
const subject = (...targetIds: string[]): Association => ({ kind: "polymorphic", id: "s", name: "subject", targetIds });
const on = (id: string, ...columnIds: string[]) => ({ id, keys: columnIds.map((columnId) => ({ columnId })) });
const defined = (sql: string, kind: DefinitionKind = "view"): Design => ({
  ...sketch(),
  definitions: [{ id: "d", kind, name: "v", sql }],
});
const child = (name: string, ...fields: string[]) => model(name, fields, { parentId: "Pet" });

const withThrough = (ownerId: string, throughId: string, targetId: string) =>
  sketch(
    model("Toy"),
    linked("Shop", { kind: "belongsTo", id: "b", name: "toy", targetId: "Toy" }),
    model("Pet", [], {
      associations: [
        { kind: "belongsTo", id: "a", name: "owner", targetId: ownerId },
        { kind: "hasOneThrough", id: "t", name: "toy", targetId, throughId, sourceId: "b" },
      ],
    }),
  );

const FIXABLE: [string, Design, string][] = [
  ["Two models are named Pet", sketch(model("Pet"), model("Pet", [], { id: "other" })), "error"],
  ["inherits from a model that no longer exists", sketch(child("Dog")), "error"],
  ["Pet inherits from itself", sketch(child("Pet")), "error"],
  ['The text "a␀b" has a NUL', withField({ comment: "a\0b" }), "error"],
  [
    "Pet.owner points at a model that no longer",
    sketch(linked("Pet", { kind: "belongsTo", id: "a", name: "owner", targetId: "X" })),
    "error",
  ],
  [
    "Log has no primary key",
    sketch(
      model("Log", [], { key: { kind: "none" } }),
      linked("Pet", { kind: "belongsTo", id: "a", name: "log", targetId: "Log" }),
    ),
    "error",
  ],
  [
    "keys of different types",
    sketch(model("A"), model("B", [], { key: { kind: "generated", type: "uuid" } }), linked("Note", subject("A", "B"))),
    "warning",
  ],
  [
    "a plain foreign key would do",
    sketch(model("Pet"), child("Dog"), child("Cat"), linked("Note", subject("Dog", "Cat"))),
    "warning",
  ],
  [
    "their types differ: integer and text",
    sketch(model("Pet"), child("Dog", "size:integer"), child("Cat", "size")),
    "error",
  ],
  ["has the name of one that it inherits", sketch(model("Pet", ["name"]), child("Dog", "name")), "error"],
  ["a scale (5) above its precision (2)", sketch(model("Pet", ["weight:numeric(2,5)"])), "warning"],
  ["order is a reserved word in SQL", sketch(model("Pet", ["order"])), "warning"],
  ["keeps the column name xmin", sketch(model("Pet", ["xmin"])), "error"],
  ["Promise is a name that TypeScript itself uses", sketch(model("Promise")), "warning"],
  [
    "index_pets_on_a is redundant",
    sketch(model("Pet", ["a index", "b"], { indexes: [on("i", "Pet-a", "Pet-b")] })),
    "warning",
  ],
  ["Pet.toy goes through owner, which does not lead to Shop.toy", withThrough("Toy", "a", "Toy"), "warning"],
  ["Pet.toy goes through Shop.toy, which Pet does not have", withThrough("Shop", "b", "Toy"), "warning"],
  ["Pet.toy goes through Shop.toy, which does not lead to Pet", withThrough("Shop", "a", "Pet"), "warning"],
  ["already has the column id, as its key", sketch(model("Pet", ["id:uuid"])), "error"],
  ["already has the column type", sketch(model("Pet", ["type"]), child("Dog", "size")), "error"],
  ["already has the column created_at", sketch(model("Pet", ["created_at"], { timestamps: true })), "error"],
  ["txet is no type of PostgreSQL or of this design", withField({ type: { kind: "sql", name: "txet" } }), "warning"],
  ["mood is no type", withField({ type: { kind: "sql", name: "mood" } }), "warning"],
  ["citext comes with the extension citext", withField({ type: { kind: "sql", name: "citext" } }), "warning"],
  [
    "The check (age > 0) of Pet reads the column age, which pets does not have",
    sketch(model("Pet", [], { constraints: [{ kind: "check", id: "c", expression: "age > 0" }] })),
    "warning",
  ],
  [
    "compares type with 'Cat', which no model there is stored as",
    sketch(model("Pet", ["a"], { indexes: [{ ...on("i", "Pet-a"), where: "type = 'Cat'" }] }), child("Dog", "size")),
    "warning",
  ],
  ["serial is shorthand", sketch(model("Pet", ["number:serial"])), "warning"],
  ["The format of Pet.x cannot be read", withField({ validations: [{ kind: "format", pattern: "(" }] }), "error"],
  ["A column of an index of Pet no longer exists", sketch(model("Pet", [], { indexes: [on("i", "gone")] })), "error"],
];

test.each(FIXABLE)("finds and fixes: %s", (words, design, severity) => {
  const problems = findProblems(design);
  expect(problems).toMatchObject([{ severity, message: expect.stringContaining(words), modelId: expect.any(String) }]);
  expect(findProblems(problems[0]?.fix?.edit(design) ?? design)).toEqual([]);
});

const REFUSED: [string, Design][] = [
  ["“DEFAULT” cannot follow the name", withField({ type: { kind: "sql", name: "text DEFAULT now()" } })],
  [
    "The type of Pet.x must be exactly one type, but it holds a comma",
    withField({ type: { kind: "sql", name: "text, y text" } }),
  ],
  ["it holds a semicolon", withField({ default: { kind: "expression", expression: "1; SELECT 2" } })],
  ["The collation of Pet.x", withField({ collation: '"C" NOT NULL' })],
  [
    "a bracket is closed that was never opened",
    sketch(model("Pet", [], { constraints: [{ kind: "check", id: "c", expression: "true) OR (false" }] })),
  ],
  ["it holds a comment", sketch(model("Pet", [], { indexes: [{ id: "i", keys: [{ expression: "id -- x" }] }] }))],
  ["exactly one statement, but it holds a semicolon", defined("CREATE VIEW v AS SELECT 1; SELECT 2")],
  [
    "The name pets is taken by both the table of Pet and the table of Animal",
    sketch(model("Pet"), model("Animal", [], { table: "pets" })),
  ],
  ["the table of Pet and the enum pets", { ...sketch(model("Pet")), enums: [{ id: "e", name: "pets", labels: [] }] }],
  [
    "The name same is taken by both",
    sketch(
      ...["A", "B"].map((name) => model(name, ["x"], { indexes: [{ ...on(`i${name}`, `${name}-x`), name: "same" }] })),
    ),
  ],
  ["are both stored as 'Pet'", sketch(model("Pet"), model("Dog", [], { parentId: "Pet", storedAs: "Pet" }))],
];

test.each(REFUSED)("refuses: %s", (words, design) => {
  expect(findProblems(design)).toMatchObject([{ severity: "error", message: expect.stringContaining(words) }]);
});

const byCode = {
  kind: "belongsTo",
  id: "b",
  name: "shop",
  targetId: "Shop",
  targetColumnIds: ["Shop-code"],
} as Association;

test.each([
  ["the type json has no order", sketch(model("Pet", ["data:json unique"]))],
  ["pets_pkey has to include born", sketch(model("Pet", ["born:date"], { options: { partitionBy: "RANGE (born)" } }))],
  ["which nothing makes unique", sketch(model("Shop", ["code"]), model("Pet", [], { associations: [byCode] }))],
])("warns of what PostgreSQL would refuse: %s", (words, design) => {
  expect(findProblems(design)).toMatchObject([
    { severity: "warning", modelId: "Pet", message: expect.stringContaining(words) },
  ]);
});

test("finds nothing in the example, or in unusual types and statements", () => {
  expect(findProblems(exampleDesign())).toEqual([]);
  const postgis = { id: "x", kind: "extension", name: "postgis", sql: "CREATE EXTENSION postgis" } as const;
  for (const name of [
    '"My Schema"."a type"',
    "geometry(Point,4326)",
    "interval day to second(3)",
    "bit varying(8)",
    '"char"',
  ])
    expect(findProblems({ ...withField({ type: { kind: "sql", name } }), definitions: [postgis] })).toEqual([]);
  for (const sql of [
    "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; SELECT 2; END",
    "CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2)",
    "CREATE FUNCTION f() RETURNS int AS $$ SELECT 1; $$ LANGUAGE sql",
  ])
    expect(findProblems({ ...defined(sql, sql.includes("RULE") ? "rule" : "function"), ignore: ["t"] })).toEqual([]);
});

test("only warns about an adopted pair, since its columns exist whatever it points at", () => {
  const pair = { idColumnId: "Note-subject_id", typeColumnId: "Note-subject_type" };
  const note = importedModel("Note", ["subject_id:integer", "subject_type"], {
    associations: [{ ...subject("A", "B"), pair } as Association],
  });
  const problems = findProblems(sketch(model("A"), model("B", [], { key: { kind: "generated", type: "uuid" } }), note));
  expect(problems.map(({ severity }) => severity)).toEqual(["warning"]);
});
