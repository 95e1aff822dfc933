import { expect, test } from "vitest";
import { removeParts } from "../../design/edit/removal";
import { renamePart } from "../../design/edit/rename";
import { importDatabase } from "../../import/database";
import { followRenames } from "../../schema/renames";
import { testDatabase } from "../../testing/database";
import { designFrom, otherClient } from "../../testing/design-from";
import { model, sketch } from "../../testing/sketch";
import { answerBlocker, confirmRename } from "../../upgrade/answer";
import { applyUpgrade, planUpgrade } from ".";

const BELLS =
  "CREATE TABLE bells (id int PRIMARY KEY, tone text); INSERT INTO bells VALUES (10, NULL), (20, NULL), (30, 'c');";
const summaries = ({ steps }) => steps.map(({ summary }) => summary);
const fieldId = (design, name) => design.models[0].fields.find((field) => field.name === name).id;

test("a step says its lock, its work, the table's size, and what breaks", async () => {
  const { database } = await testDatabase(BELLS);
  const design = await designFrom(
    "CREATE TABLE bells (id bigint PRIMARY KEY, note text); CREATE INDEX ON bells (note)",
  );
  const { steps } = await planUpgrade(design, database, { renames: ["bells.tone=note"] });
  expect(
    steps.map(({ summary, lock, risk, hazards }) => [summary, lock, risk, hazards.map(({ kind }) => kind)]),
  ).toEqual([
    ["Rename Bell.tone to note", "ACCESS EXCLUSIVE", "breaksCode", ["lock", "breaksCode"]],
    ["Change Bell.id from integer to bigint", "ACCESS EXCLUSIVE", "locks", ["lock", "rewrite", "breaksCode"]],
    ["Add index on Bell (note)", "SHARE", "locks", ["lock", "scan"]],
  ]);
  expect(steps[2].hazards[0].message).toBe("Blocks writes to bells (3 rows) until it commits (SHARE).");
});

test("a blocker gives its rows and a way out, and the answer serves the next database", async () => {
  const [one, another] = [await testDatabase(BELLS), await testDatabase(BELLS)];
  const design = await designFrom("CREATE TABLE bells (id int PRIMARY KEY, tone text NOT NULL)");
  const [blocker] = (await planUpgrade(design, one.database)).blockers;
  expect(blocker).toMatchObject({
    message: "bells.tone (Bell) becomes required, but 2 rows have none. Give a value to fill them with.",
    keys: ["id 10", "id 20"],
  });
  expect(() => answerBlocker(design, blocker.wayOut, "'a'; DROP TABLE bells")).toThrow(/semicolon/);
  await applyUpgrade(answerBlocker(design, blocker.wayOut, "'n' || id"), another.database);
  expect(await another.sql("SELECT tone FROM bells ORDER BY id")).toEqual([
    { tone: "n10" },
    { tone: "n20" },
    { tone: "c" },
  ]);
});

test("a likely rename is offered, and never assumed", async () => {
  const { database } = await testDatabase(BELLS);
  const design = await designFrom("CREATE TABLE bells (id int PRIMARY KEY, pitch text)");
  const plan = await planUpgrade(design, database);
  expect(summaries(plan)).toEqual(["Add Bell.pitch", "Drop Bell.tone"]);
  expect(plan.likelyRenames).toMatchObject([
    { rename: "bells.tone=pitch", stepIds: plan.steps.map(({ id }) => id).toReversed() },
  ]);
  expect(summaries(await planUpgrade(confirmRename(design, plan.likelyRenames[0]), database))).toEqual([
    "Rename Bell.tone to pitch",
  ]);
});

test("a swap that no journal settles is asked about", async () => {
  const { database, sql } = await testDatabase("CREATE TABLE pairs (a int, b int); INSERT INTO pairs VALUES (1, 2)");
  const { design } = await importDatabase(database, "Pairs");
  const [a, b] = [fieldId(design, "a"), fieldId(design, "b")];
  const swapped = followRenames(design, renamePart(renamePart(design, a, "b"), b, "a"));
  const { steps, likelyRenames } = await planUpgrade(swapped, database);
  expect(steps).toEqual([]);
  await applyUpgrade(swapped, database, { renames: [likelyRenames[0].rename] });
  expect(await sql("SELECT a, b FROM pairs")).toEqual([{ a: 2, b: 1 }]);
  expect(await planUpgrade(swapped, database)).toMatchObject({ steps: [], likelyRenames: [] });
});

test("a view that still names a renamed column is a blocker, with its new SQL as the way out", async () => {
  const { database, sql } = await testDatabase(`${BELLS} CREATE VIEW tones AS SELECT tone FROM bells WHERE tone > 'a'`);
  const { design } = await importDatabase(database, "Bells");
  const followed = followRenames(design, renamePart(design, fieldId(design, "tone"), "pitch"));
  expect((await planUpgrade(followed, database)).blockers).toEqual([]);
  const renamed = { ...followed, definitions: design.definitions };
  const [{ message, wayOut }] = (await planUpgrade(renamed, database)).blockers;
  expect(message).toMatch(/^The view tones still names bells\.tone/);
  const answered = answerBlocker(renamed, wayOut, wayOut.sql);
  expect(summaries((await applyUpgrade(answered, database)).plan)).toEqual(["Rename Bell.tone to pitch"]);
  expect(await sql("SELECT tone FROM tones")).toEqual([{ tone: "c" }]);
});

test("a definition is proposed for removal only once the design or the journal shows it deleted", async () => {
  const { database } = await testDatabase(`${BELLS} CREATE VIEW tones AS SELECT tone FROM bells`);
  const { design } = await importDatabase(database, "Bells");
  const unlisted = { ...design, definitions: [] };
  expect(summaries(await planUpgrade(unlisted, database))).toEqual([]);
  expect(summaries(await planUpgrade(removeParts(design, [design.definitions[0].id]), database))).toEqual([
    "Remove view tones",
  ]);
  await applyUpgrade(followRenames(design, renamePart(design, fieldId(design, "id"), "number")), database);
  expect(summaries(await planUpgrade(unlisted, database))).toContain("Remove view tones");
});

test("the ignore list, other designs' schemas and a limit to models keep tables out of a plan", async () => {
  const { database } = await testDatabase("CREATE TABLE audit_2020 (n int); CREATE TABLE strays (n int)");
  await applyUpgrade(sketch(model("Invoice", [], { schema: "billing" })), database);
  const design = sketch(model("Pet"), model("Owner"));
  expect(summaries(await planUpgrade({ ...design, ignore: ["audit_*"] }, database))).toEqual([
    "Create Pet (table pets)",
    "Create Owner (table owners)",
    "Drop table strays",
  ]);
  expect(summaries(await planUpgrade(design, database, { only: ["Pet"] }))).toEqual(["Create Pet (table pets)"]);
});

test("a design whose import had gaps says so beside a drop", async () => {
  const { database } = await testDatabase(BELLS);
  const { steps, notes } = await planUpgrade(
    { ...sketch(), gaps: [{ text: "CREATE TABEL bells", reason: "syntax error" }] },
    database,
  );
  expect(notes.join()).toMatch(/skipped 1 part/);
  expect(steps[0].hazards.at(-1)?.message).toMatch(/only for that reason/);
});

test("a probe that runs out of time is not checked, and its conversion needs approval", async () => {
  const { database, url } = await testDatabase(`${BELLS}
    CREATE FUNCTION slowly(text) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_advisory_xact_lock(7); RETURN 1; END $$`);
  await (await otherClient(url)).query("SELECT pg_advisory_lock(7)");
  const design = await designFrom("CREATE TABLE bells (id int PRIMARY KEY, tone int)");
  const [step] = (await planUpgrade(design, database, { using: ["bells.tone=slowly(tone)"], probeTimeoutMs: 300 }))
    .steps;
  expect(step.held).toBe(true);
  expect(step.hazards[0]).toEqual({
    kind: "notChecked",
    message: expect.stringMatching(/^Not checked: .*longer than 0.3 s/),
  });
});

test("a slip in the design's SQL is a blocker", async () => {
  const { database } = await testDatabase();
  const { blockers } = await planUpgrade(
    sketch(model("Pet", ["age:integer = old"]), model("Vet", ["site:geomtry"])),
    database,
  );
  expect(blockers.map(({ message }) => message)).toEqual([
    'PostgreSQL refuses the default of pets.age (Pet): invalid input syntax for type integer: "old". Correct it in the design.',
    'PostgreSQL refuses the type of vets.site (Vet): type "geomtry" does not exist. Correct it in the design.',
  ]);
});

test.for([
  [{ renames: ["bells"] }, /is not of the form OLD=NEW/],
  [{ renames: ["bells.tone=nothing"] }, /--rename bells.tone=nothing matches nothing/],
  [{ renames: ["bells.tnoe=pitch"] }, /--rename bells.tnoe=pitch matches nothing/],
  [{ renames: ["bels=bells2"] }, /matches nothing/],
  [{ fill: ["bells.tnoe=1"] }, /the design has no column bells.tnoe/],
  [{ using: ["bells.pitch=1; DROP TABLE bells"] }, /holds a semicolon/],
  [{ only: ["Gong"] }, /no model named Gong/],
] as const)("a bad choice is an error that names it: %o", async ([choices, message]) => {
  const { database } = await testDatabase(BELLS);
  await expect(planUpgrade(sketch(model("Bell", ["pitch"])), database, structuredClone(choices))).rejects.toThrow(
    message,
  );
});

test("a design with an error is refused", async () => {
  const { database } = await testDatabase();
  await expect(planUpgrade(sketch(model("Pet"), model("Pet", [], { id: "other" })), database)).rejects.toThrow(
    /^The design has \d errors? to fix first/,
  );
});
