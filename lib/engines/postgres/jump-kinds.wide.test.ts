import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { field, Model, register } from "../../classes";
import type { Design } from "../../design/design";
import { removeRows } from "../../design/edit/data";
import { addLabels } from "../../design/edit/enums";
import { updateField } from "../../design/edit/fields";
import { addModel } from "../../design/edit/models";
import { autoUpgrade } from "../../library/auto-upgrade";
import { writeNextMigration } from "../../review/migrations";
import { leaveFamily } from "../../schema/refactorings/families";
import { adding, converting, deleting, filling, released, stepping, upgraded, writing } from "../../testing/data-edits";
import { testDatabase } from "../../testing/database";
import { renaming } from "../../testing/editing";
import { createRoles, urlFor } from "../../testing/roles";
import { scratchSessions } from "../../testing/scratch-session";
import { OLDEST } from "../../testing/server";
import { model, sketch } from "../../testing/sketch";
import { rowsOf, snapshotOf } from "../../testing/snapshot";
import { openEngine } from "..";
import { applyRevert, applyUpgrade, planUpgrade } from ".";
import { connect } from "./connect";

const scratch = scratchSessions();
const PETS = released(
  {
    ...sketch(
      model("Pet", ["name", "size"], { options: { rowSecurity: true, forceRowSecurity: true } }),
      model("Dog", [], { parentId: "Pet" }),
    ),
    enums: [{ id: "mood", name: "mood", labels: ["calm", "wild"].map((name) => ({ id: name, name })) }],
  },
  adding("Pet", "mood:mood"),
);
const PETS_ROWS =
  "INSERT INTO pets (type, name, size, mood) VALUES ('Dog', 'Rex', '3', 'wild'), ('Pet', 'Tom', '4', 'calm')";
const typed = (name: string) => (design: Design) =>
  updateField(design, "Pet", "Pet-size", { type: { kind: "sql", name } });

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-data-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** On the oldest server, upgraded by an owner who is no superuser, and from whom row security hides every row. */
async function withPets() {
  const admin = await testDatabase(
    `${createRoles("keeper")}; GRANT ALL ON SCHEMA public TO keeper;
     DO $$ BEGIN EXECUTE format('GRANT CREATE ON DATABASE %I TO keeper', current_database()); END $$`,
    OLDEST,
  );
  const target = { ...admin, database: connect(urlFor("keeper", admin.url)) };
  await upgraded(PETS, target);
  await admin.sql(PETS_ROWS);
  return target;
}

test("a jump passes renamed labels and subclasses, a subclass's fill, and a table that came and went", async () => {
  const second = released(
    PETS,
    renaming("Dog", "Hound"),
    (design) => addLabels(design, "mood", ["shy"]),
    adding("Dog", "tag!"),
    filling("Dog-tag", "lower(name)"),
    (design) => ({ ...design, models: [...design.models, model("Log", ["line"])] }),
    stepping(
      "Log",
      "UPDATE pets SET mood = 'shy' WHERE type = 'Hound' AND mood = 'wild'; INSERT INTO logs (line) SELECT tag FROM pets",
    ),
  );
  const third = released(
    second,
    renaming("Dog", "Canine"),
    renaming("wild", "fierce"),
    renaming("mood", "temper"),
    deleting("Pet-name"),
    stepping("Count", "UPDATE pets SET size = size || (SELECT string_agg(line, '') FROM logs)"),
  );
  const last = released(third, deleting("Log"), renaming("Pet-size", "bulk"));
  const [inTurn, behind] = [await withPets(), await withPets()];
  for (const design of [second, third, last]) await upgraded(design, inTurn);
  const before = await snapshotOf(behind);
  await upgraded(last, behind);
  expect((await rowsOf(behind)).pets).toEqual([
    { id: 1, type: "Canine", bulk: "3rex", mood: "shy", tag: "rex" },
    { id: 2, type: "Pet", bulk: "4rex", mood: "calm", tag: null },
  ]);
  expect(await snapshotOf(behind)).toEqual(await snapshotOf(inTurn));
  await behind.sql("UPDATE pets SET mood = 'calm'");
  expect(await applyRevert(behind.database, { allowDestructive: true })).toMatchObject({ status: "applied", held: 0 });
  expect((await snapshotOf(behind)).schema).toEqual(before.schema);
});

test("answers that were written by hand are not passed over, and a change by hand still waits", async () => {
  const conversion = { from: "text", to: "integer", expression: "size::int * 100" };
  const design: Design = {
    ...released(
      PETS,
      typed("bigint"),
      renaming("Pet-name", "nick"),
      renaming("Pet-name", "title"),
      adding("Pet", "slug"),
    ),
    answers: { "Pet-size": { conversion }, "Pet-slug": { fill: "lower(nick)" } },
  };
  const target = await withPets();
  await target.sql("ALTER TABLE pets ALTER mood SET DEFAULT 'calm'");
  const { plan } = await applyUpgrade(design, target.database, { allowDestructive: true, isUnattended: true });
  expect(plan.steps.filter(({ held }) => held).map(({ id, undoes }) => [id, undoes])).toEqual([
    ["setDefault pets.mood", "handChange"],
  ]);
  expect((await rowsOf(target)).pets).toMatchObject([
    { size: 300, slug: "rex" },
    { size: 400, slug: "tom" },
  ]);
});

test("a step runs before a refactoring that came after it, and a stop behind one is blocked", async () => {
  const leaving = (design: Design) => leaveFamily(design, design.models[1]);
  const target = await withPets();
  await target.sql("ALTER TABLE pets DISABLE ROW LEVEL SECURITY");
  const later = released(
    PETS,
    leaving,
    stepping("Shout", "UPDATE dogs SET name = upper(name)"),
    renaming("Dog", "Hound"),
  );
  expect((await planUpgrade(later, target.database)).blockers[0]?.message).toMatch(
    /a refactoring of pets, and then the data step “Shout”/,
  );
  await upgraded(released(PETS, stepping("Shout", "UPDATE pets SET name = upper(name)"), leaving), target);
  expect(await rowsOf(target)).toMatchObject({ dogs: [{ name: "REX" }], pets: [{ name: "TOM" }] });
});

test("migration files have each step and each change of reference rows once", async () => {
  const folder = temporaryFolder();
  const first = released(
    sketch(model("Plan", ["code", "uses:integer=0"])),
    writing("Plan", 0, ["Plan.key", "Plan-code"], ["1", "a --> b"], ["2", "old"]),
  );
  const second = released(first, stepping("Count", "UPDATE plans SET uses = uses + 1"), (design) =>
    removeRows(design, "Plan", [design.models[0].rows?.[1].id ?? ""]),
  );
  const third = released(second, renaming("Plan-uses", "seen"));
  const target = await testDatabase();
  const written = [];
  for (const design of [first, first, second, second, third, third]) {
    const found = { design, kind: "design" as const, knowsModels: true, skipped: [] };
    const { paths, failures } = await writeNextMigration(folder, "design.json", found, {
      allowDestructive: true,
      scratch,
    });
    for (const path of paths) await target.sql(readFileSync(join(folder, path), "utf8"));
    written.push(paths.length + failures.length);
  }
  expect(written).toEqual([1, 0, 1, 0, 1, 0]);
  expect(await rowsOf(target)).toEqual({ plans: [{ id: 1, code: "a --> b", seen: 1 }] });
});

test("SQLite refuses a jump that would need a stop, and a design with data steps", async () => {
  const folder = temporaryFolder();
  const engine = openEngine(`sqlite:${join(folder, "pets.db")}`);
  const first: Design = { ...sketch(model("Pet", ["size"])), dialect: "sqlite" };
  const second = released(first, typed("integer"), converting("Pet-size", "text", "integer", "size * 100"));
  await engine.applyUpgrade(first);
  const withSubclass = released(second, (design) => addModel(design, "Dog", "Dog", "Pet"));
  expect((await engine.planUpgrade(withSubclass)).blockers).toEqual([]);
  expect((await engine.planUpgrade(released(second, typed("real")))).blockers[0]?.message).toMatch(
    /still to have the conversion of pets.size/,
  );
  await expect(engine.planUpgrade(released(first, stepping("Any", "DELETE FROM pets")))).rejects.toThrow(
    /data steps or reference rows/,
  );
});

test("of two instances that start at once with model classes, one runs the listed step", async () => {
  class Plan extends Model.with({ rows: [{ id: 1, code: "free" }] }) {
    code = field.text({ required: true });
  }
  const file = pathToFileURL(join(temporaryFolder(), "add one.step.sql"));
  writeFileSync(file, "INSERT INTO plans (code) SELECT code || '+' FROM plans;");
  register({ Plan }, { dataSteps: [file] });
  const { url, sql } = await testDatabase();
  await Promise.all([1, 2].map(() => autoUpgrade([Plan], { db: url })));
  expect(await sql("SELECT id::int, code FROM plans ORDER BY id")).toEqual([
    { id: 1, code: "free" },
    { id: 2, code: "free+" },
  ]);
});
