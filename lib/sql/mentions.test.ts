import { expect, test } from "vitest";
import { mentionedColumns, mentionedNames, renameColumns, renameLabels, renameObjects } from "./mentions";

test.each([
  ["days", "make_interval(days => days)", "make_interval(days => weeks)"],
  ["day", "day + interval '1' day", "weeks + interval '1' day"],
  ["unknown", "unknown IS NOT UNKNOWN", "weeks IS NOT UNKNOWN"],
  ["zone", "at AT TIME ZONE zone", "at AT TIME ZONE weeks"],
  ["day", 'U&"d\\0061y"IS NULL AND pets.day > (day).day', "weeks IS NULL AND pets.weeks > (weeks).day"],
  ["day", "xmlforest(day)", "xmlforest(weeks AS day)"],
  ["range", "RANGE (range range)", "RANGE (weeks range)"],
  ["gist", "USING gist (gist WITH =) WHERE (gist > 0)", "USING gist (weeks WITH =) WHERE (weeks > 0)"],
  ["id", "(SELECT o.id FROM owners o WHERE o.id = pets.id)", "(SELECT o.id FROM owners o WHERE o.id = pets.weeks)"],
  ["n", "(SELECT max(n) FROM unnest(list) n) > n", "(SELECT max(n) FROM unnest(list) n) > weeks"],
])("renaming %s in %s", (name, sql, expected) => {
  expect(renameColumns(sql, new Map([[name, "weeks"]]))).toBe(expected);
});

test("a bare name in a subquery is the table's own for all that the text says", () => {
  const sql = "(SELECT max(name) FROM owners WHERE owners.id = owner_id)";
  expect([...mentionedColumns(sql)]).toEqual(["name", "owner_id"]);
});

test("a type, its labels and a sequence are found however they are written", () => {
  const [life, state] = ["life", "state"].map((name) => ({ schema: "public", name }));
  const sql = "life = 'gone'::life OR CAST('gone' AS public.life) = life 'gone' OR note = 'gone'";
  expect(renameLabels(renameObjects(sql, [{ from: life, to: state }]), state, new Map([["gone", "left"]]))).toBe(
    "life = 'left'::state OR CAST('left' AS state) = state 'left' OR note = 'gone'",
  );
  expect(renameObjects("nextval('life') + nextval('life'::regclass)", [], [{ from: life, to: state }])).toBe(
    "nextval('state') + nextval('state'::regclass)",
  );
  expect([...mentionedNames("CAST('pets' AS regclass) IS NULL")]).toContain("pets");
});
