import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { addDataStep, removeDataStep, renameDataStep, rewriteDataStep } from "../../design/edit/data";
import { updateField } from "../../design/edit/fields";
import { mergeBranches } from "../../design/merge/branches";
import { reviewChange } from "../../review/review";
import { reviewSql } from "../../review/script";
import { followRenames } from "../../schema/renames";
import { adding, converting, deleting, filling, released, stepping, upgraded } from "../../testing/data-edits";
import { testDatabase } from "../../testing/database";
import { defining, renaming } from "../../testing/editing";
import { runPsql } from "../../testing/run-psql";
import { scratchSessions } from "../../testing/scratch-session";
import { model, sketch } from "../../testing/sketch";
import { rowsOf, snapshotOf } from "../../testing/snapshot";
import type { Plan } from "../../upgrade/plan";
import { applyRevert, applyUpgrade, planRevert, planUpgrade, readHistory, upgradeScript } from ".";

const scratchSession = scratchSessions();
const FIRST = defining(
  sketch(model("Person", ["name!", "age", "visits:integer=0"]), model("Note", ["body"])),
  "CREATE VIEW ages AS SELECT id, age FROM people",
);
const SPLIT = released(
  FIRST,
  adding("Person", "first!"),
  stepping("Split names", "UPDATE people SET first = split_part(name, ' ', 1), visits = visits + 1; -- once"),
  deleting("Person-name"),
);

async function atFirst() {
  const target = await testDatabase();
  await upgraded(FIRST, target);
  await target.sql("INSERT INTO people (name, age) VALUES ('Ann Lee', 'age 30'), ('Bo Li', 'age 7')");
  const values = async (query: string) => (await target.sql(query)).flatMap(Object.values);
  return { ...target, values };
}

const hazardsOf = ({ steps }: Plan) => steps.flatMap(({ hazards }) => hazards.map(({ message }) => message)).join("\n");

test("a data step runs once, between what it needs and what it makes true, and no preview runs it", async () => {
  const target = await atFirst();
  const { database, values } = target;
  const plan = await planUpgrade(SPLIT, database);
  expect(plan.blockers).toEqual([]);
  expect(plan.steps.map(({ summary, risk }) => [summary, risk])).toEqual([
    ["Add Person.first", "safe"],
    ["Run the data step “Split names”", "notChecked"],
    ["Make Person.first required", "notChecked"],
    ["Drop Person.name", "losesData"],
  ]);
  expect(hazardsOf(plan)).toMatch(
    /Not checked, since the data step “Split names” comes first and may mend this: .* 2 rows/,
  );
  expect(await values("SELECT visits FROM people")).toEqual([0, 0]);

  expect(await applyUpgrade(SPLIT, database)).toMatchObject({ applied: 3, held: 1 });
  const edited = rewriteDataStep(
    renameDataStep(SPLIT, "Split-names", "Split"),
    "Split-names",
    "UPDATE people SET visits = 9",
  );
  expect((await upgraded(edited, target)).notes.join()).toMatch(/“Split” has been edited since it ran here/);
  expect(await values("SELECT first || visits FROM people ORDER BY id")).toEqual(["Ann1", "Bo1"]);

  const namesake = addDataStep(removeDataStep(edited, "Split-names"), "other", "Split", "UPDATE people SET visits = 9");
  expect((await planUpgrade(namesake, database)).steps).toMatchObject([{ id: 'runSql "Split"' }]);

  await applyRevert(database);
  expect((await planRevert(database)).notes.join()).toMatch(/What the data step “Split names” did to the rows stays/);
  expect(await applyRevert(database, { allowDestructive: true })).toMatchObject({ status: "applied", held: 0 });
  const again = await applyUpgrade(SPLIT, database);
  expect(again).toMatchObject({ applied: 1, held: 3 });
  expect(hazardsOf(again.plan)).toMatch(/It ran in upgrade 2, and the revert of that left/);
  expect(await values("SELECT visits FROM people")).toEqual([1, 1]);
});

test("a step that fails, leaves a rule untrue, or is no change of rows changes nothing", async () => {
  const target = await atFirst();
  const before = await snapshotOf(target);
  const trying = (sql: string) =>
    applyUpgrade(released(FIRST, adding("Person", "first!"), stepping("Try", sql)), target.database);
  await expect(trying("UPDATE people SET first = 1 / (id - 2)")).rejects.toThrow(
    /“Try”" failed: division by zero. Nothing has changed/,
  );
  await expect(trying("UPDATE people SET first = name WHERE id = 1")).rejects.toThrow(
    /contains null values. Nothing has changed/,
  );
  await expect(trying("UPDATE people SET first = name; COMMIT")).rejects.toThrow(
    /has COMMIT, but runs in the upgrade's transaction/,
  );
  await expect(trying("ALTER TABLE people ADD x int")).rejects.toThrow(
    /starts with ALTER, but may only read and change rows/,
  );
  await expect(trying("DO $$ BEGIN UPDATE people SET first = name; COMMIT; END $$")).rejects.toThrow(
    /invalid transaction termination/,
  );
  await expect(
    trying("DO $$ BEGIN UPDATE people SET first = name; ALTER TABLE people ADD x int; END $$"),
  ).rejects.toThrow(/did not give the schema/);
  expect((await trying("UPDATE people SET first = nmae")).plan.blockers).toMatchObject([
    { message: expect.stringMatching(/reads the column nmae/) },
  ]);
  expect(await snapshotOf(target)).toEqual(before);
});

test("a new database goes without the steps that only mend rows, and one with no journal asks first", async () => {
  const design = released(
    SPLIT,
    stepping("Greet", "INSERT INTO notes (body) VALUES ('hello')"),
    renaming("Note-body", "text"),
  );
  const fresh = await testDatabase();
  const plan = await upgraded(design, fresh, { allowDestructive: false });
  expect(plan.steps.map(({ summary }) => summary).filter((text) => text.startsWith("Run"))).toEqual([
    "Run the data step “Greet”",
  ]);
  expect(await fresh.sql("SELECT text FROM notes")).toEqual([{ text: "hello" }]);
  expect((await planUpgrade(design, fresh.database)).steps).toEqual([]);

  const shared = await testDatabase("CREATE TABLE strangers (id int)");
  const { plan: beside } = await applyUpgrade(design, shared.database);
  expect(beside.steps.flatMap(({ id, held }) => (held ? id : []))).toEqual(["dropTable strangers"]);

  const adopted = await atFirst();
  await adopted.sql("DROP SCHEMA modelwright CASCADE");
  for (const applied of [1, 0]) expect(await applyUpgrade(SPLIT, adopted.database)).toMatchObject({ applied, held: 3 });
});

test("a step waits for the second half of an expansion, and has a transaction of its own in low-lock mode", async () => {
  const target = await atFirst();
  const { plan } = await applyUpgrade(SPLIT, target.database, { expand: true });
  expect(plan.unserved?.join()).toMatch(/“Split names”" cannot serve both releases, since it runs once/);
  await target.sql("INSERT INTO people (name) VALUES ('Cy Old')");
  const { script } = await upgradeScript(released(SPLIT, adding("Note", "title")), target.database, { online: true });
  expect(script.split("COMMIT;").find((part) => part.includes("-- Run the data step"))).not.toMatch(/^ALTER TABLE/m);
  await upgraded(SPLIT, target, { online: true });
  expect(await target.values("SELECT first FROM people ORDER BY id")).toEqual(["Ann", "Bo", "Cy"]);
});

test("the steps of two branches both run, also where the other branch renamed what one reads", async () => {
  const ours = released(FIRST, stepping("Shout", "UPDATE people SET name = upper(name)"));
  const theirs = released(
    FIRST,
    renaming("Person-name", "title"),
    stepping("Sign", "UPDATE people SET title = title || '!'"),
  );
  const { ours: merged, questions } = mergeBranches(FIRST, ours, theirs, followRenames);
  expect(questions).toEqual([]);
  const target = await atFirst();
  await upgraded(theirs, target);
  await upgraded(merged, target, { allowDestructive: false });
  expect(await target.values("SELECT title FROM people ORDER BY id")).toEqual(["ANN LEE!", "BO LI!"]);
});

/** Each release reads what the one before made, and the next takes that away. */
function chain(): Design[] {
  const asInteger = (design: Design) =>
    updateField(design, "Person", "Person-age", { type: { kind: "sql", name: "integer" } });
  const second = released(
    FIRST,
    adding("Person", "slug!"),
    filling("Person-slug", "lower(name)"),
    deleting("Person-name"),
  );
  const third = released(
    second,
    renaming("Person-age", "years"),
    asInteger,
    converting("Person-age", "text", "integer", "substr(years, 5)"),
  );
  const fourth = released(
    third,
    adding("Person", "tag!"),
    filling("Person-tag", "slug || years + 1"),
    deleting("Person-slug"),
  );
  const loosening = (design: Design) => updateField(design, "Person", "Person-tag", { required: undefined });
  return [
    second,
    third,
    fourth,
    released(fourth, loosening, renaming("Person-age", "span"), renaming("Person", "Member")),
  ];
}

test("a jump over releases gives the rows that they give in turn, as one entry that reverts whole", async () => {
  const last = chain().at(-1) as Design;
  const target = await atFirst();
  const { database } = target;
  const before = await snapshotOf(target);
  const waiting = await applyUpgrade(last, database);
  expect([waiting.plan.blockers, waiting.plan.steps.filter(({ held }) => !held)]).toEqual([[], []]);
  expect((await applyUpgrade(last, database, { expand: true })).plan.blockers[0]?.message).toMatch(
    /--expand cannot serve/,
  );
  await target.sql("INSERT INTO people (id, name, age) OVERRIDING SYSTEM VALUE VALUES (9, 'Cy', 'age ?')");
  const approve = waiting.plan.steps.flatMap(({ approvals }) => approvals);
  expect(await applyUpgrade(last, database, { approve })).toMatchObject({ status: "blocked" });
  await target.sql("DELETE FROM people WHERE id = 9");
  expect(await snapshotOf(target)).toEqual(before);

  const ran = await upgraded(last, target, { approve, allowDestructive: false, fingerprint: waiting.plan.fingerprint });
  // The view cannot be compared before its table has been through the waypoints.
  const idsOf = ({ steps }: Plan) => steps.flatMap(({ id }) => (/^\w+Definition/.test(id) ? [] : id));
  expect(idsOf(ran)).toEqual(idsOf(waiting.plan));
  expect((await rowsOf(target)).members).toEqual([
    { id: 1, span: 30, tag: "ann lee31", visits: 0 },
    { id: 2, span: 7, tag: "bo li8", visits: 0 },
  ]);
  const after = await snapshotOf(target);
  expect(await readHistory(database)).toHaveLength(2);
  expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
  expect(await snapshotOf(target)).toEqual(before);

  const { script } = await upgradeScript(last, database, { allowDestructive: true });
  expect(script.match(/^COMMIT;/gm)).toHaveLength(1);
  await runPsql(target.url, script);
  expect(await snapshotOf(target)).toEqual(after);
  await applyRevert(database);
  await upgraded(last, target, { online: true });
  expect(await snapshotOf(target)).toEqual(after);
  await applyRevert(database);
  await target.sql(reviewSql(await reviewChange(FIRST, last, { allowDestructive: true }, await scratchSession())));
  expect(await snapshotOf(target)).toEqual(after);
});
