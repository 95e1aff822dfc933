import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { addTarget, connect } from "../../design/edit/associations";
import { addDefinition, rewriteDefinition } from "../../design/edit/definitions";
import { moveField } from "../../design/edit/fields";
import { addConstraint, addIndex, addModel } from "../../design/edit/models";
import { makePlain, makePolymorphic, setStorage } from "../../design/edit/polymorphism";
import { removeParts } from "../../design/edit/removal";
import { renamePart } from "../../design/edit/rename";
import type { Edit } from "../../design/edit/revise";
import { importDatabase } from "../../import/database";
import { exampleDesign } from "../../sandbox/example-design";
import { seedExample } from "../../sandbox/example-rows";
import { outcomeOf } from "../../schema/consequences";
import { promoteJoinTable } from "../../schema/promotion";
import { testDatabase } from "../../testing/database";
import { dumpOf } from "../../testing/dump";
import type { ScratchDatabase } from "../../testing/scratch-database";
import { applyUpgrade, planUpgrade } from ".";

const linkOf = (design: Design, id: string) =>
  design.models.flatMap(({ associations }) => associations).find((link) => link.id === id) as never;

/** Makes edits as the editor does, and upgrades the database after each. */
function editing({ database, sql }: ScratchDatabase, start: Design) {
  let design = start;
  return {
    sql,
    column: async (query: string) => (await sql(query)).map((row) => Object.values(row).join(" ").trim()),
    plan: (edit: Edit) => planUpgrade(outcomeOf(design, edit(design)).design, database),
    async apply(edit: Edit, allowDestructive = false) {
      design = outcomeOf(design, edit(design)).design;
      const { status, plan } = await applyUpgrade(design, database, { allowDestructive });
      expect([status, ...plan.blockers.map(({ message }) => message)]).toEqual(["applied"]);
      expect((await planUpgrade(design, database)).steps.map(({ summary }) => summary)).toEqual([]);
    },
  };
}

async function clinic() {
  const scratch = await testDatabase();
  await seedExample(scratch.database);
  return editing(scratch, exampleDesign());
}

/** An imported database, which has no journal. */
async function imported() {
  const scratch = await testDatabase(`
    CREATE TABLE albums (id serial PRIMARY KEY); CREATE TABLE tracks (id serial PRIMARY KEY);
    CREATE TABLE notes (id serial PRIMARY KEY, album_id integer NOT NULL REFERENCES albums, body text CHECK (body <> ''));
    INSERT INTO albums VALUES (1), (2); INSERT INTO tracks VALUES (7); INSERT INTO notes VALUES (1, 2, 'a'), (2, 1, 'b')`);
  const { design } = await importDatabase(scratch.database, "Imported");
  const [album, note, track] = design.models.toSorted((one, other) => one.name.localeCompare(other.name));
  return { ...editing(scratch, design), album, note, track };
}

const TYPES = "SELECT type, count(*) FROM pets GROUP BY 1 ORDER BY 1";
const SUBJECTS = "SELECT subject_type, subject_id FROM notes ORDER BY id";

test("renamed models take their stored values along, in polymorphic columns too", async () => {
  const { apply, column } = await clinic();
  await apply((design) => renamePart(renamePart(design, "dog", "Hound"), "pet", "Animal"));
  expect(await column(TYPES.replace("pets", "animals"))).toEqual(["Cat 4", "Hound 5"]);
  expect(await column(SUBJECTS)).toEqual(["Animal 1", "Animal 3", "Animal 8", "Invoice 2", "Invoice 4"]);
});

test("the views, policies and rules that followed an edit reach the database with it", async () => {
  const { apply, column, sql } = await clinic();
  const statements = [
    "CREATE VIEW dogs AS SELECT pets.name FROM pets WHERE type = 'Dog'",
    "CREATE POLICY named ON pets USING (name <> '' AND type <> 'Dog')",
    "CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.name := upper(NEW.name); RETURN NEW; END $$",
    "CREATE TRIGGER shout BEFORE UPDATE OF name ON pets FOR EACH ROW EXECUTE FUNCTION shout()",
  ];
  const keys = ["note-subject.key", "note-subject.type", "note-body"].map((columnId) => ({ columnId }));
  await apply((design) => {
    const checked = addConstraint(design, "pet", { kind: "check", id: "known", expression: "type IN ('Dog', 'Cat')" });
    const ruled = addIndex(checked, "note", { id: "once", keys, unique: true });
    return statements.reduce(
      (result, text, n) => rewriteDefinition(addDefinition(result, `d${n}`), `d${n}`, text),
      ruled,
    );
  });
  await apply((design) =>
    renamePart(renamePart(renamePart(design, "dog", "Hound"), "pet", "Animal"), "pet-name", "title"),
  );
  await sql("UPDATE animals SET title = title");
  expect(await column("SELECT count(*) FROM dogs WHERE name = upper(name)")).toEqual(["5"]);
  expect(await column("SELECT qual FROM pg_policies")).toEqual([expect.stringMatching(/title <>.*'Hound'/)]);
  await apply((design) => setStorage(design, "note", linkOf(design, "note-subject"), "keys"), true);
  expect(await column("SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%UNIQUE%body)'")).toEqual(["2"]);
});

test("the rows of a deleted subclass become what the user said", async () => {
  const { apply, column } = await clinic();
  await apply((design) => removeParts(design, ["dog"], new Map([["dog", "cat"]])), true);
  expect(await column(TYPES)).toEqual(["Cat 9"]);
});

test("a field keeps its values as it moves up a family and down again", async () => {
  const { apply, column } = await clinic();
  const weights = "SELECT weight_kg FROM pets ORDER BY id";
  const before = await column(weights);
  await apply((design) => moveField(design, "dog", "dog-weight_kg", "pet"));
  await apply((design) => moveField(moveField(design, "pet", "dog-weight_kg", "dog"), "pet", "pet-name", "cat"));
  expect(await column(weights)).toEqual(before);
  expect(await column("SELECT count(name) FROM pets")).toEqual(["9"]);
});

test("a plain association becomes polymorphic, and plain again", async () => {
  const { apply, column } = await clinic();
  const owners = await column("SELECT owner_id FROM pets ORDER BY id");
  await apply(
    (design) => addTarget(makePolymorphic(design, "pet", linkOf(design, "pet-owner")), "pet", "pet-owner", "clinic"),
    true,
  );
  expect(await column("SELECT owner_type, owner_id FROM pets ORDER BY id")).toEqual(owners.map((id) => `Person ${id}`));
  await apply((design) => makePlain(design, "pet", linkOf(design, "pet-owner"), "person"), true);
  expect(await column("SELECT owner_id FROM pets ORDER BY id")).toEqual(owners);
});

test("a pair becomes foreign keys and a pair again, and rows that would be lost block it", async () => {
  const { apply, plan, column, sql } = await clinic();
  const before = await column(SUBJECTS);
  const storing = (storage: "pair" | "keys") => (design: Design) =>
    setStorage(design, "note", linkOf(design, "note-subject"), storage);
  expect(
    (await plan((design) => makePlain(design, "note", linkOf(design, "note-subject"), "pet"))).blockers,
  ).toMatchObject([{ rows: 2 }]);
  await sql("INSERT INTO notes (subject_type, subject_id, body) VALUES ('Pet', 99, 'dangling')");
  expect((await plan(storing("keys"))).blockers).toMatchObject([{ rows: 1 }]);
  await sql("DELETE FROM notes WHERE subject_id = 99");
  await apply(storing("keys"), true);
  expect(await column("SELECT subject_pet_id, -subject_invoice_id FROM notes ORDER BY id")).toEqual([
    "1",
    "3",
    "8",
    "-2",
    "-4",
  ]);
  await apply(storing("pair"), true);
  expect(await column(SUBJECTS)).toEqual(before);
});

test("a promoted join table keeps its rows, and can then be renamed", async () => {
  const { apply, column } = await clinic();
  await apply((design) =>
    renamePart(promoteJoinTable(design, "clinic", linkOf(design, "clinic-people")), "clinic-people", "Membership"),
  );
  expect(await column("SELECT count(DISTINCT id), sum(person_id) FROM memberships")).toEqual(["7 24"]);
});

test("an imported table with rows gains subclasses, a renamed field and a polymorphic link", async () => {
  const { apply, column, album, note, track } = await imported();
  await apply((design) =>
    connect(
      addModel(renamePart(design, note.fields[2].id, "text"), "review", "Review", note.id),
      "polymorphic",
      track.id,
      album.id,
      "link",
    ),
  );
  expect(await column("SELECT text, coalesce(type, 'Note') FROM notes ORDER BY id")).toEqual(["a Note", "b Note"]);
});

test("an imported foreign key becomes polymorphic, and then real keys", async () => {
  const { apply, column, note, track } = await imported();
  const { id } = note.associations[0];
  await apply((design) => addTarget(makePolymorphic(design, note.id, linkOf(design, id)), note.id, id, track.id), true);
  expect(await column("SELECT album_type, album_id FROM notes ORDER BY id")).toEqual(["Album 2", "Album 1"]);
  await apply((design) => setStorage(design, note.id, linkOf(design, id), "keys"), true);
  expect(await column("SELECT album_album_id, album_track_id FROM notes ORDER BY id")).toEqual(["2", "1"]);
});

test("a design that is not exact leaves the database its details, also through a change of type", async () => {
  const target = await testDatabase(`CREATE TABLE scans (note varchar(9) CONSTRAINT short CHECK (note <> ''));
    CREATE TRIGGER calm BEFORE UPDATE OF note ON scans FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();`);
  const { design } = await importDatabase(target.database, "Scans");
  delete design.exact;
  Object.assign(design.models[0].constraints[0], { notValid: true });
  await target.sql("ALTER TABLE scans ALTER note SET STORAGE MAIN, DISABLE TRIGGER calm");
  expect((await planUpgrade(design, target.database)).steps).toEqual([]);

  design.models[0].fields[0].type = { kind: "sql", name: "varchar", limit: 20 };
  expect((await applyUpgrade(design, target.database)).status).toBe("applied");
  const dump = Object.values(await dumpOf(target)).join("\n");
  for (const words of ["varying(20)", "SET STORAGE MAIN", "DISABLE TRIGGER calm"]) expect(dump).toContain(words);
});
