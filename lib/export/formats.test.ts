import { expect, test } from "vitest";
import { addDiagram, moveBoxes } from "../design/edit/sheets";
import { planUpgrade } from "../engines/postgres";
import { importDatabase } from "../import/database";
import { arrange } from "../layout/arrange";
import { draw } from "../layout/draw";
import { testDatabase } from "../testing/database";
import { AWKWARD_SCHEMA } from "../testing/export/awkward-schema";
import { fullDesign } from "../testing/export/full-design";
import { model, sketch } from "../testing/sketch";
import { exportDesign } from ".";

const textOf = (design, format) => exportDesign(design, format)[0].text;

function withMarkup() {
  const markup = `"><script>'\`%%{init}%%\n}\u0007`;
  const plain = model("A", ["x:text"], { name: `A${markup}`, table: "a", comment: markup });
  return { ...sketch({ ...plain, fields: [{ ...plain.fields[0], name: markup }] }), name: markup };
}

test("the SQL builds a database that needs no upgrade", async () => {
  const { design: awkward } = await importDatabase((await testDatabase(AWKWARD_SCHEMA)).database, "Awkward");
  for (const design of [fullDesign(), awkward]) {
    const { database } = await testDatabase(textOf(design, "sql"));
    expect(await planUpgrade(design, database)).toMatchObject({ steps: [], blockers: [] });
  }
});

test("Mermaid has each kind of line, and a subclass lists only its own columns", () => {
  const text = textOf(fullDesign(), "mermaid");
  for (const line of [
    '"Person" ||--o{ "Pet" : "owner"',
    '"Person" |o--o| "Profile" : "person"',
    '"Vet" }o--o{ "Pet" : "vets"',
    '"Invoice" |o..o{ "Note" : "subject"',
    '"Dog" ||--o| "Puppy" : "inherits"',
    '"Puppy" {\n    bigint mother_id FK\n  }',
  ])
    expect(text).toContain(line);
});

test("names stay text in Mermaid", () => {
  const text = textOf(withMarkup(), "mermaid");
  expect(text).not.toMatch(/[<>`%']/);
  expect(text.trim().split("\n")).toHaveLength(5);
});

test("DBML has the tables, keys and checks, and names what it leaves out", () => {
  const partial = model("Slot", ["at:date"], {
    indexes: [{ id: "i", name: "open", keys: [{ columnId: "Slot-at" }], unique: true, where: "at IS NULL" }],
  });
  const text = textOf({ ...fullDesign(), models: [...fullDesign().models, partial] }, "dbml");
  for (const line of [
    "Table mail.letters {\n  id uuid [pk, default: `gen_random_uuid()`]",
    "state invoice_state [not null, default: 'draft']",
    "(invoice_id, position) [pk, name: 'lines_pkey']",
    "`type <> 'Cat' OR lives IS NOT NULL` [name: 'pets_lives_required']",
    "Ref pets_owner_id_fkey: pets.owner_id > people.id [delete: cascade]",
    "  at date\n  // Left out: open\n}",
  ])
    expect(text).toContain(line);
  expect(textOf(withMarkup(), "dbml")).toContain(`Note: '"><script>\\'\`%%{init}%%\\n}`);
});

test("the SVG has a box for each model, where the layout puts it, and that of a named diagram only its own", () => {
  const design = moveBoxes(fullDesign(), undefined, arrange(draw(fullDesign())));
  const svg = textOf(design, "svg");
  for (const { id, name } of design.models) {
    const { x, y } = design.layout.positions[id];
    expect(svg.split("\n").find((line) => line.startsWith(`<g transform="translate(${x} ${y})">`))).toContain(
      `>${name}</text>`,
    );
  }
  expect(svg).toContain(">one table: pets<");
  expect(svg).toContain("<title>Note.subject may be Dog</title>");
  const [named] = exportDesign(addDiagram(design, "one", [design.models[0].id]), "svg", { diagramId: "one" });
  expect(design.models.filter(({ name }) => named.text.includes(`>${name}<`))).toEqual([design.models[0]]);
});

test("names stay text in the SVG, also of a design with no positions", () => {
  const svg = textOf(withMarkup(), "svg");
  expect(new Set(svg.match(/<\w+/g))).toEqual(new Set(["<svg", "<title", "<rect", "<g", "<text", "<path"]));
  expect(svg).toContain("&#60;script&#62;");
  expect(svg).not.toContain("\u0007");
});
