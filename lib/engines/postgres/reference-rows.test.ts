import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { removeRows } from "../../design/edit/data";
import { exportDesign } from "../../export";
import { findProblems } from "../../schema/problems";
import { adding, deleting, filling, released, stepping, upgraded, writing } from "../../testing/data-edits";
import { testDatabase } from "../../testing/database";
import { renaming } from "../../testing/editing";
import { model, sketch } from "../../testing/sketch";
import { rowsOf, snapshotOf } from "../../testing/snapshot";
import type { Plan } from "../../upgrade/plan";
import { applyRevert, applyUpgrade, planRevert, planUpgrade } from ".";

const COLUMNS = ["Plan.key", "Plan-code", "Plan-price"];
const FIRST = released(
  sketch(
    model("Account", [], { associations: [{ id: "plan", kind: "belongsTo", name: "plan", targetId: "Plan" }] }),
    model("Plan", ["code!", "price:numeric(8,2)=0", "note"], {
      constraints: [{ id: "codes", kind: "unique", columnIds: ["Plan-code"] }],
    }),
  ),
  writing("Plan", 0, COLUMNS, ["1", "free"], ["2", "it's pro", "9.5"], ["5", "team", "30"]),
);

const without = (place: number) => (design: Design) =>
  removeRows(design, "Plan", [design.models[1].rows?.[place].id ?? ""]);
const countsIn = ({ steps }: Plan) =>
  steps.flatMap(({ hazards }) =>
    hazards.flatMap(({ kind, message }) => (/^(movesRows|losesData)$/.test(kind) ? message : [])),
  );

async function atFirst() {
  const target = await testDatabase();
  expect(countsIn(await upgraded(FIRST, target))).toEqual(["Adds 3 rows."]);
  const plans = async () =>
    (
      await target.sql(
        "SELECT concat_ws(' ', VARIADIC ARRAY(SELECT value FROM json_each_text(to_json(plans)))) FROM plans ORDER BY id",
      )
    ).flatMap(Object.values);
  return { ...target, plans };
}

test("reference rows are kept in step by key, beside the app's own, and a revert undoes that", async () => {
  const target = await atFirst();
  const { database, sql, plans } = target;
  expect((await planUpgrade(FIRST, database)).steps).toEqual([]);
  await sql("INSERT INTO plans (code) VALUES ('custom'); UPDATE plans SET note = 'by app' WHERE id IN (2, 5)");
  const before = await snapshotOf(target);
  const second = released(
    FIRST,
    renaming("Plan-price", "cost"),
    renaming("Plan", "Tier"),
    (design) => ({
      ...design,
      models: design.models.map((one) => (one.id === "Plan" ? { ...one, table: "plans" } : one)),
    }),
    writing("Plan", 1, ["Plan-price"], ["12"]),
    writing("Plan", 3, COLUMNS, ["20", "max", "99"]),
    without(2),
  );
  const outcome = await applyUpgrade(second, database);
  expect(countsIn(outcome.plan)).toEqual(["Adds 1 row and changes 1 row.", "Removes 1 row: id 5."]);
  expect(outcome).toMatchObject({ status: "applied", held: 1 });
  await upgraded(second, target);
  expect(await plans()).toEqual(["1 free 0.00", "2 it's pro 12.00 by app", "6 custom 0.00", "20 max 99.00"]);
  expect((await planUpgrade(second, database)).steps).toEqual([]);
  expect(await sql("SELECT nextval('plans_id_seq')::int")).toEqual([{ nextval: 21 }]);
  const after = await snapshotOf(target);

  // The removal was an upgrade of its own.
  for (const [undoRevert, state] of [
    [false, before],
    [true, after],
    [false, before],
  ] as const) {
    for (const _ of [1, 2])
      expect(await applyRevert(database, { undoRevert })).toMatchObject({ status: "applied", held: 0 });
    expect(await snapshotOf(target)).toEqual(state);
  }

  await upgraded(second, target);
  await sql("UPDATE plans SET cost = 13 WHERE id = 2; INSERT INTO accounts (plan_id) VALUES (20)");
  expect((await planRevert(database)).blockers[0]?.message).toMatch(/in use by 1 row of accounts/);
  await sql("DELETE FROM accounts");
  await applyRevert(database);
  expect(await plans()).toEqual(["1 free 0.00", "2 it's pro 13.00 by app", "5 team 30.00 by app", "6 custom 0.00"]);
});

test("a row of the app's is overwritten only on approval, and one in use goes only after a step has freed it", async () => {
  const target = await atFirst();
  const { database, sql, plans } = target;
  await sql("INSERT INTO plans (code) VALUES ('custom'); INSERT INTO accounts (plan_id) VALUES (5), (NULL)");
  const taking = await applyUpgrade(released(FIRST, writing("Plan", 3, COLUMNS, ["6", "max"])), database);
  expect([taking.plan.steps[0]?.held, countsIn(taking.plan)[1]]).toEqual([
    true,
    expect.stringMatching(/did not come from the design: id 6/),
  ]);
  const blockerOf = async (design: Design) =>
    (await planUpgrade(design, database, { allowDestructive: true })).blockers[0]?.message;
  expect(await blockerOf(released(FIRST, writing("Plan", 3, COLUMNS, ["7", "custom"])))).toMatch(
    /1 row with the code of a reference row/,
  );
  expect(await blockerOf(released(FIRST, writing("Plan", 0, ["Plan-price"], ["much"])))).toMatch(
    /invalid input syntax for type numeric/,
  );
  expect(await blockerOf(released(FIRST, without(2)))).toMatch(/in use by 1 row of accounts/);

  const second = released(
    FIRST,
    without(2),
    deleting("Plan-code"),
    adding("Plan", "rank:integer!"),
    writing("Plan", 0, ["Plan-rank"], ["1"], ["2"]),
    filling("Plan-rank", "0"),
    writing("Plan", 2, ["Plan.key", "Plan-rank"], ["8", "3"]),
    stepping("Move on", "UPDATE accounts SET plan_id = 8 WHERE plan_id = 5"),
  );
  await upgraded(second, target);
  expect(await plans()).toEqual(["1 0.00 1", "2 9.50 2", "6 0.00 0", "8 0.00 3"]);
});

test("the SQL export has the rows, by a unique field and for each subclass", async () => {
  const design = released(
    sketch(
      model("Area", ["code:char(2)!", "tags:text[]"], {
        constraints: [{ id: "codes", kind: "unique", columnIds: ["Area-code"] }],
      }),
      model("Country", ["facts:json"], { parentId: "Area" }),
    ),
    writing("Area", 0, ["Area-code"], ["EU"]),
    writing("Country", 0, ["Area-code", "Area-tags", "Country-facts"], ["NO", '{cold,"a b"}', '{"a": "\\\\"}']),
  );
  const [exported, built] = [await testDatabase(exportDesign(design, "sql")[0].text), await testDatabase()];
  await upgraded(design, built);
  expect((await rowsOf(exported)).areas).toEqual([
    { id: 1, type: "Area", code: "EU", tags: null, facts: null },
    { id: 2, type: "Country", code: "NO", tags: ["cold", "a b"], facts: { a: "\\" } },
  ]);
  expect(await rowsOf(built)).toEqual(await rowsOf(exported));
  expect((await planUpgrade(design, exported.database)).steps).toEqual([]);
  await upgraded(released(design, renaming("Country", "Nation")), built);
  expect(await built.sql("SELECT type FROM areas WHERE code = 'NO'")).toEqual([{ type: "Nation" }]);
});

test.for([
  [["1", "other"], /row 4 of Plan has the same key as an earlier one, 1/],
  [["x", "other"], /has “x” for id, which takes a whole number/],
  [["9"], /row 4 of Plan has no value for code, which is required/],
  [[undefined, "other"], /row 4 of Plan leaves out id, which other rows give/],
  [[undefined, undefined, "1"], /have no key to be kept in step by/],
] as const)("the row %j is an error", ([row, message]) => {
  expect(findProblems(released(FIRST, writing("Plan", 3, COLUMNS, [...row])))[0]?.message).toMatch(message);
});
