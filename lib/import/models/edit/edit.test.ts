import { expect, test } from "vitest";
import { connect } from "../../../design/edit/associations";
import { updateField } from "../../../design/edit/fields";
import { addIndex, addModel, updateModel } from "../../../design/edit/models";
import { removeParts } from "../../../design/edit/removal";
import { renamePart } from "../../../design/edit/rename";
import { partsOf } from "../../../design/parts";
import { followRenames } from "../../../schema/renames";
import { editedFiles } from "../../../testing/export/model-files";
import { importModels } from "..";

const PET = `// Our pets.
import { belongsTo, field, Model } from 'modelwright/model'
import type { Person } from './person'
import type { Look } from '../looks'

const LONGEST = 40

export class Pet extends Model {
    /** What it answers to. */
    name = field.varchar({ limit: LONGEST,   index: true }) // never empty
    look = field.jsonb<Look>({
        // Chosen by the owner.
        hidden: true,
    })
    owner = belongsTo<Person>('Person')

    greet() { return \`Hello, \${this.name}\` }
}

export class Dog extends Pet {}
`;

const PERSON = `import { hasMany, Model } from "modelwright/model";
import { Pet } from "./pet";

export class Person extends Model {
  pets = hasMany<Pet>("Pet", { as: "owner" });

  strays() {
    return Pet.count({ owner: null });
  }
}
`;

const FILES = {
  "pet.ts": PET,
  "person.ts": PERSON,
  "models.ts": 'export * from "./person";\nexport * from "./pet";\n',
};
const sources = (texts: Record<string, string>) => Object.entries(texts).map(([path, text]) => ({ path, text }));

/** The files after an edit. `idOf` finds a part by its name. */
function after(edit, texts: Record<string, string> = FILES) {
  const { design } = importModels(sources(texts), "Vet");
  const idOf = (name: string) => partsOf(design).find((part) => part.name === name).id;
  const next = followRenames(design, edit(design, idOf));
  return Object.fromEntries(editedFiles(sources(texts), design, next).map(({ path, text }) => [path, text]));
}

test("a rename changes one line, and keeps its constants, comments and line endings", () => {
  const rename = (design, idOf) => renamePart(design, idOf("name"), "nick_name");
  const expected = PET.replace(
    "name = field.varchar({ limit: LONGEST,   index: true })",
    'nickName = field.varchar({ limit: LONGEST, index: true, formerly: "name" })',
  );
  expect(after(rename)).toEqual({ ...FILES, "pet.ts": expected });
  expect(after(rename, { ...FILES, "pet.ts": PET.replaceAll("\n", "\r\n") })["pet.ts"]).toBe(
    expected.replaceAll("\n", "\r\n"),
  );
});

test("a changed option keeps the field's own type, and a comment from inside it", () => {
  expect(
    after((design, idOf) => updateField(design, idOf("Pet"), idOf("look"), { required: true }))["pet.ts"],
  ).toContain("    // Chosen by the owner.\n    look = field.jsonb<Look>({ hidden: true, required: true })\n");
});

test("a renamed model or association is followed by imports, methods and other declarations", () => {
  expect(after((design, idOf) => renamePart(design, idOf("Pet"), "Animal"))).toEqual({
    ...FILES,
    "pet.ts": PET.replace("Pet extends Model", 'Animal extends Model.with({ formerly: "Pet" })').replace(
      "extends Pet",
      "extends Animal",
    ),
    "person.ts": PERSON.replaceAll("Pet", "Animal"),
  });
  expect(after((design, idOf) => renamePart(design, idOf("owner"), "keeper"))["person.ts"]).toContain(
    'hasMany<Pet>("Pet");',
  );
});

test("new parts get their lines, files and imports, and removed ones take theirs", () => {
  const added = after((design, idOf) => {
    const linked = connect(addModel(design, "vet", "Vet"), "belongsTo", idOf("Dog"), "vet", "link");
    return updateModel(addIndex(linked, idOf("Person"), { id: "i", keys: [{ expression: "abs(id)" }] }), "vet", {
      table: "docs",
    });
  });
  expect(added["pet.ts"]).toMatch(
    /import type \{ Vet \} from "\.\/vet";\n.*class Dog extends Pet \{\n {2}vet = belongsTo<Vet>\("Vet"\);\n\}/s,
  );
  expect(added["person.ts"]).toContain('  static {\n    this.index([{ sql: "abs(id)" }]);\n  }\n');
  expect(added["models.ts"]).toBe(`${FILES["models.ts"]}export * from "./vet";\n`);

  const removed = after((design, idOf) => removeParts(design, [idOf("Vet")]), added);
  expect([removed["vet.ts"], removed["models.ts"]]).toEqual([undefined, FILES["models.ts"]]);
  expect(removed["pet.ts"]).not.toContain("Vet");
});

test.each([
  ["age = field.integer({ requird: true })", "pet.ts, line 20: There is no option requird here."],
  ["age = field.integer({ required: isStrict() })", "line 20: Only running the code would tell what isStrict() is."],
  ["age = ageField()", "line 20: Only running the code would tell whether Dog.age is a field."],
  ["age = field.number()", 'write field.of("number")'],
  ["vet = belongsTo('Vet')", "line 20: There is no model Vet."],
  ["static { this.index(['nam']) }", 'line 20: "nam" is no field'],
  ["static { if (fast) this.index(['name']) }", "Only running the code would tell of this rule."],
  ["} class Cat extends mixin(Pet) { lives = field.integer()", "where this field.integer() belongs"],
])("what cannot be read is an error, and is never taken for removed: %s", (line, message) => {
  const text = PET.replace("extends Pet {}", `extends Pet { ${line} }`);
  expect(() => importModels(sources({ ...FILES, "pet.ts": text }), "Vet")).toThrow(message);
});

test("a model that the app would not register is read, and listed", () => {
  const { design, skipped } = importModels(sources({ ...FILES, "models.ts": 'export * from "./pet.js";' }), "Vet");
  expect([design.models.length, skipped]).toMatchObject([3, [{ file: "person.ts", line: 4 }]]);
});
