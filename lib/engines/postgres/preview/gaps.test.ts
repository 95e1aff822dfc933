import { expect, test } from "vitest";
import type { Gap } from "../../../design/design";
import { serializeDesign } from "../../../design/file";
import { userFolder } from "../../../testing/command-line";
import { testDatabase } from "../../../testing/database";
import { importedModel, sketch } from "../../../testing/sketch";
import { planUpgrade } from "..";

const withGap = (part: Gap["part"], name = "rooms") => ({
  ...sketch(importedModel("Room", ["floor"]), importedModel("Hall", [])),
  gaps: [{ file: "a.ts", line: 3, text: "", reason: "", part, tables: [{ schema: "public", name }] }],
});

test("a gap holds the steps on the table that it bears on, and no others", async () => {
  const { database, sql } = await testDatabase();
  const held = async (design) =>
    (await planUpgrade(design, database)).steps.flatMap((step) => (step.held ? `${step.id}, ${step.risk}` : []));
  for (const part of ["key", "policy", "trigger", "grant"] as const)
    expect(await held(withGap(part))).toEqual(["createTable rooms, safe"]);
  expect(await held(withGap("index"))).toEqual([]);
  const renamed = withGap("policy", "chambers");
  expect(await held({ ...renamed, formerNames: { [renamed.models[0].id]: ["chambers"] } })).toHaveLength(1);

  await sql("CREATE TABLE rooms (id int PRIMARY KEY, floor text DEFAULT 'ground')");
  expect(await held(withGap("index"))).toEqual([]);
  expect(await held(withGap("default"))).toEqual([expect.stringMatching(/^setDefault rooms.floor/)]);
});

test("plan --check does not call a table up to date of which a part is unread", async () => {
  const { url } = await testDatabase();
  const { modelwright } = userFolder({ "a.json": serializeDesign(withGap("policy")) }, url);
  expect(await modelwright("upgrade", "a.json", "--yes", "--allow-destructive")).toMatchObject({
    code: 0,
    out: expect.stringContaining("A policy of rooms could not be read from the source (a.ts:3)"),
  });
  expect(await modelwright("plan", "a.json", "--check")).toMatchObject({
    code: 2,
    out: expect.stringMatching(/has all that could be read.*\n.*says more about rooms/),
  });
  expect((await modelwright("plan", "a.json", "--check", "--allow-destructive")).code).toBe(0);
});
