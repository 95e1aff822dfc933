import { expect, test } from "vitest";
import { applyChange } from "../../design/change";
import { updateField } from "../../design/edit/fields";
import { updateModel } from "../../design/edit/models";
import { checkDesign } from "../../design/file";
import { compareDesigns } from "../../design/merge/comparison";
import { openEngine } from "../../engines";
import { exampleDesign } from "../../sandbox/example-design";
import { testDatabase } from "../../testing/database";
import { model, sketch } from "../../testing/sketch";
import { importDatabase } from "../database";
import { changeToKeep } from "./keep-change";

const HOT_FIXES = `
  ALTER TABLE people ALTER phone SET NOT NULL;
  CREATE TYPE mood AS ENUM ('calm', 'wild');
  ALTER TABLE pets ADD mood mood;
  CREATE INDEX pets_by_mood ON pets (mood) WHERE mood = 'wild';
  ALTER TABLE pets DROP breed;
  ALTER TABLE clinics ADD CONSTRAINT named CHECK (name <> '');
  CREATE TABLE audits (id int PRIMARY KEY, clinic_id bigint REFERENCES clinics)`;

test("each change made by hand can be kept alone, beside an edit of the same column that is not yet applied", async () => {
  const { url, sql } = await testDatabase();
  const engine = openEngine(url);
  await engine.applyUpgrade(exampleDesign());
  await sql(HOT_FIXES);
  const edited = updateField(exampleDesign(), "person", "person-phone", { comment: "Not yet applied" });
  let design = edited;
  const lines: string[][] = [];
  for (;;) {
    const { steps } = await engine.planUpgrade(design);
    const step = steps.findLast(({ undoes }) => undoes === "handChange");
    if (!step) {
      expect(steps.map(({ sql }) => sql)).toEqual([expect.stringContaining("Not yet applied")]);
      break;
    }
    const next = checkDesign(applyChange(design, changeToKeep(await engine.withoutStep(design, step.id))));
    lines.push(compareDesigns(design, next).map(({ subject, words }) => `${subject.effect} ${words}`));
    design = next;
    expect(lines.length).toBeLessThan(9);
  }
  expect(lines).toContainEqual(["change Person.phone"]);
  expect(lines).toContainEqual(["remove Dog.breed"]);
  expect(lines).toContainEqual(["add Clinic.named"]);
});

test("a table that is kept from the URL's schema does not name that schema", async () => {
  const { url, sql } = await testDatabase("CREATE SCHEMA app");
  const [engine, design] = [openEngine(`${url}?schema=app`), sketch(model("Pin"))];
  await engine.applyUpgrade(design);
  await sql("CREATE TABLE app.audits (id int PRIMARY KEY)");
  const [step] = (await engine.planUpgrade(design)).steps;
  const kept = applyChange(design, changeToKeep(await engine.withoutStep(design, step.id)));
  expect(kept.models.map(({ name, schema }) => [name, schema])).toEqual([
    ["Pin", undefined],
    ["Audit", undefined],
  ]);
  expect((await engine.planUpgrade(kept)).steps).toEqual([]);
});

test("a policy, a function, row security and a grant that were changed by hand are kept", async () => {
  const { url, sql, database } = await testDatabase(`
    CREATE TABLE pins (id int PRIMARY KEY, label text);
    GRANT SELECT ON pins TO pg_monitor;
    CREATE POLICY own ON pins USING (true);
    CREATE FUNCTION most() RETURNS int LANGUAGE sql AS 'SELECT 1'`);
  const engine = openEngine(url);
  let { design } = await importDatabase(database, "Pins");
  design = updateModel(design, design.models[0].id, { comment: "Applied" });
  await engine.applyUpgrade(design);
  await sql(`
    ALTER POLICY own ON pins USING (id > 0);
    ALTER TABLE pins ENABLE ROW LEVEL SECURITY;
    GRANT UPDATE ON pins TO pg_monitor;
    CREATE OR REPLACE FUNCTION most() RETURNS int LANGUAGE sql AS 'SELECT 2'`);
  let rounds = 0;
  for (; rounds < 9; rounds += 1) {
    const [step] = (await engine.planUpgrade(design)).steps;
    if (!step) break;
    expect(step).toMatchObject({ undoes: "handChange" });
    design = checkDesign(applyChange(design, changeToKeep(await engine.withoutStep(design, step.id))));
  }
  expect(rounds).toBe(4);
});
