import { afterAll, beforeAll, expect, test } from "vitest";
import { designFrom } from "../../../testing/design-from";
import { type ReusedDatabase, reusedDatabase } from "../../../testing/reused-database";
import { snapshotOf } from "../../../testing/snapshot";
import { applyRevert, applyUpgrade, planUpgrade } from "..";

let target: ReusedDatabase;
beforeAll(async () => {
  target = await reusedDatabase();
});
afterAll(() => target.close());

const upgrade = async (sql: string, choices = {}) => applyUpgrade(await designFrom(sql), target.database, choices);
const waits = async (sql: string, choices = {}) =>
  (await planUpgrade(await designFrom(sql), target.database, choices)).steps.map(({ held, undoes }) =>
    held ? (undoes ?? "held") : "runs",
  );
const inns = (
  more = "",
) => `CREATE TYPE tier AS ENUM ('low'); CREATE TABLE inns (id int PRIMARY KEY, town varchar(10), tier tier${more});
  CREATE INDEX by_town ON inns (town); CREATE POLICY seen ON inns USING (id > 0); CREATE FUNCTION one() RETURNS int RETURN 1;`;

test.for([
  ["ALTER TABLE inns ALTER town SET NOT NULL", "the NOT NULL of inns.town"],
  ["ALTER TABLE inns ALTER town TYPE varchar(40)", "the type of inns.town"],
  ["ALTER TABLE inns ALTER town SET DEFAULT '?'", "the default of inns.town"],
  ["DROP INDEX by_town", "the index by_town of inns"],
  ["ALTER POLICY seen ON inns USING (id > 7)", "the policy seen on inns"],
  ["CREATE OR REPLACE FUNCTION one() RETURNS int RETURN 2", "the function one"],
  ["ALTER TABLE inns ADD code text", "inns.code"],
])("after %s, the step that would undo it waits and the rest goes ahead", async ([hotFix, name]) => {
  await target.load();
  await upgrade(inns());
  await target.sql(hotFix);
  const { plan, applied } = await upgrade(inns(", beds int"), { allowDestructive: true, isUnattended: true });
  expect(plan.steps.filter(({ held }) => !held).map(({ summary }) => summary)).toEqual(["Add Inn.beds"]);
  expect(applied).toBe(1);
  expect(plan.steps.find(({ held }) => held)?.hazards[0].message).toBe(
    `This undoes a change that was made by hand, to ${name}.`,
  );
  // The upgrade that held it back does not make it the design's doing.
  expect(new Set(await waits(inns(", beds int")))).toEqual(new Set(["handChange"]));
  await upgrade(inns(", beds int"), { allowDestructive: true });
  expect(await waits(inns(", beds int"))).toEqual([]);
});

test("the design's own changes, held steps and an emptied database are no changes by hand", async () => {
  await target.load("CREATE TABLE inns (id int, old text, town text DEFAULT 'a')");
  await upgrade("CREATE TABLE inns (id int, town text DEFAULT 'b')");
  expect(await waits("CREATE TABLE inns (id int, town text)")).toEqual(["runs", "held"]);
  await target.sql("DROP TABLE inns");
  expect(await waits("CREATE TABLE inns (id int, town text)")).toEqual(["runs"]);
});

test("a source that has been superseded changes nothing until it is approved, or the later release is reverted", async () => {
  const [first, second] = [
    inns(),
    inns(", beds int NOT NULL DEFAULT 1").replace("id > 0", "id > 7").replace("(10)", "(20)"),
  ];
  await target.load();
  await upgrade(first);
  await upgrade(second);
  await target.sql("INSERT INTO inns (id, town) VALUES (1, repeat('x', 15))");
  const before = await snapshotOf(target);
  const outcome = await upgrade(first, { allowDestructive: true, isUnattended: true });
  expect(outcome).toMatchObject({ status: "applied", applied: 0 });
  expect(outcome.plan.steps[0].hazards.map(({ message }) => message).join()).toMatch(
    /upgrade 1, which upgrade 2 has superseded/,
  );
  expect(await snapshotOf(target)).toEqual(before);

  await target.sql("DELETE FROM inns");
  await applyRevert(target.database);
  expect(new Set(await waits(second))).toEqual(new Set(["runs"]));
});

test("another design in the same database supersedes nothing", async () => {
  const other = "CREATE SCHEMA shop; CREATE TABLE shop.tills (id int)";
  await target.load("CREATE TABLE inns (id int, old text)");
  await upgrade("CREATE TABLE inns (id int, town text)");
  await upgrade(other);
  expect(await waits("CREATE TABLE inns (id int, town text)")).toEqual(["held"]);
});

test("an open question about a rename blocks the upgrade until it is answered", async () => {
  const before = "CREATE TABLE people (id int, phone text, fax text); INSERT INTO people VALUES (1, '555')";
  const design = await designFrom("CREATE TABLE people (id int, mobile text, phone text)");
  const mobile = design.models[0].fields.find(({ name }) => name === "mobile");
  const renamed = { ...design, formerNames: { [mobile.id]: ["phone"] } };
  await target.load(before);
  const { status, plan } = await applyUpgrade(renamed, target.database);
  expect(status).toBe("blocked");
  expect(plan.likelyRenames).toMatchObject([{ rename: "people.phone=people.mobile", isOpen: true }]);
  for (const [answer, row] of [
    ["notRenames", { mobile: null, phone: "555" }],
    ["renames", { mobile: "555", phone: null }],
  ]) {
    await target.load(before);
    await applyUpgrade(renamed, target.database, { [answer]: [plan.likelyRenames[0].rename] });
    expect(await target.sql("SELECT mobile, phone FROM people")).toEqual([row]);
  }
});
