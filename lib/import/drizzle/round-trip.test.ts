import fc from "fast-check";
import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { connect } from "../../design/edit/associations";
import { addModel } from "../../design/edit/models";
import { parseType } from "../../design/field-type";
import { exportDesign } from "../../export";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { sketch } from "../../testing/sketch";
import { importDrizzle } from ".";

const ODD = [
  "class",
  "save",
  "__proto__",
  "a b",
  "aB",
  "a_b",
  "名前",
  "1",
  "`",
  "$" + "{x}",
  "*/",
  "\\",
  "'",
  '"',
  "\n",
  "text",
  "table",
];
const TYPES = [
  "text",
  "varchar(9)",
  "char(2)",
  "integer",
  "bigint",
  "numeric(9,2)",
  "float",
  "boolean",
  "timestamptz(3)",
  "time",
  "interval",
  "uuid",
  "jsonb",
  "bytea",
  "tsvector",
  "text[]",
  "bit(3)",
];
const odd = fc.array(fc.constantFrom(...ODD), { minLength: 1, maxLength: 2 }).map((parts) => parts.join(""));
const small = fc.nat(5);

const field = fc.record({
  name: odd,
  type: fc.constantFrom(...TYPES, "enum"),
  required: fc.boolean(),
  unique: fc.boolean(),
  value: fc.option(odd, { nil: undefined }),
  comment: fc.option(odd, { nil: undefined }),
});

const recipe = fc.record({
  models: fc.array(
    fc.record({
      name: odd,
      parent: fc.option(small),
      schema: fc.option(odd, { nil: undefined }),
      fields: fc.array(field, { maxLength: 4 }),
    }),
    { minLength: 1, maxLength: 6 },
  ),
  links: fc.array(
    fc.tuple(fc.constantFrom("belongsTo", "hasOne", "hasMany", "manyToMany", "polymorphic"), small, small),
    { maxLength: 6 },
  ),
  labels: fc.uniqueArray(odd, { minLength: 1, maxLength: 3 }),
});

/** Takes each step that leaves the design without errors, as a user would. */
function designFrom({ models, links, labels }): Design {
  let design = {
    ...sketch(),
    enums: [{ id: "e", name: "odd enum", labels: labels.map((name, place) => ({ id: `l${place}`, name })) }],
  };
  const attempt = (next: Design) => {
    if (findProblems(next).every(({ severity }) => severity !== "error")) design = next;
  };
  const amend = (id, change) =>
    attempt({
      ...design,
      models: design.models.map((model) => (model.id === id ? { ...model, ...change(model) } : model)),
    });
  for (const [place, { name, parent, schema, fields }] of models.entries()) {
    const id = `m${place}`;
    attempt(addModel(design, id, `M${place}`, parent !== null && parent < place ? `m${parent}` : undefined));
    amend(id, () => ({ table: name, schema }));
    for (const [number, { type, value, ...rest }] of fields.entries()) {
      const text =
        type === "enum" ? labels[0] : /char|^text$/.test(type) ? value : type === "integer" ? "-3" : undefined;
      const made = {
        id: `${id}-${number}`,
        ...rest,
        type: type === "enum" ? { kind: "enum", enumId: "e" } : parseType(type),
        default: text && { kind: "value", value: text },
      };
      amend(id, (model) => ({ fields: [...model.fields, made] }));
    }
  }
  for (const [place, [kind, from, to]] of links.entries())
    attempt(connect(design, kind, `m${from % models.length}`, `m${to % models.length}`, `a${place}`));
  return JSON.parse(JSON.stringify(design));
}

/** The schema without what only the design file holds. */
function physical(design: Design) {
  const sorted = (parts) =>
    parts.toSorted((one, other) => (JSON.stringify(one.name) < JSON.stringify(other.name) ? -1 : 1));
  const { tables, enums } = compile(design);
  const plain = {
    tables: tables.map((table) => ({
      ...table,
      indexes: sorted(table.indexes),
      constraints: sorted(table.constraints),
    })),
    enums,
  };
  return JSON.parse(
    JSON.stringify(plain, (key, value) => (["origin", "comment", "storedValues"].includes(key) ? undefined : value)),
  );
}

test("export then import loses nothing", async () => {
  const property = fc.asyncProperty(recipe, async (given) => {
    const design = designFrom(given);
    const files = exportDesign(design, "drizzle");
    expect((await importDrizzle(files, "")).design).toEqual(design);

    // The code alone holds the whole physical schema.
    const code = files.find(({ path }) => path === "schema.ts");
    const alone = await importDrizzle([code], "");
    expect(physical(alone.design)).toEqual(physical(design));
    expect(alone.skipped).toMatchObject([{ reason: expect.stringContaining("Import the whole folder") }]);

    // A column added there is the only change.
    const text = code.text.replace(/^ +id: /m, 'added: bigint("added", { mode: "number" }),\n$&');
    const { design: grown } = await importDrizzle(
      files.map((file) => (file === code ? { ...file, text } : file)),
      "",
    );
    expect(grown.models[0].fields.pop()).toMatchObject({ name: "added", type: { name: "bigint" } });
    expect(grown).toEqual(design);
  });
  await fc.assert(property, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
});
