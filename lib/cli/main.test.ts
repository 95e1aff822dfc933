import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serializeDesign } from "../design/file";
import { exampleIn, userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { freePort } from "../testing/server";
import { importedModel, sketch } from "../testing/sketch";

const BELLS = "CREATE TABLE bells (id int PRIMARY KEY, tone text, mass int); INSERT INTO bells VALUES (1, NULL, 3)";
const designWith = (...fields: string[]) => serializeDesign(sketch(importedModel("Bell", fields)));

test("the manual's first run", async () => {
  const { url, sql } = await testDatabase();
  const { modelwright, folder } = userFolder(
    { "shop.sql": "CREATE TABLE items (id bigint PRIMARY KEY, title text)" },
    url,
  );
  const said: string[] = [];
  for (const line of exampleIn("command-line.md", "sh").trim().split("\n")) {
    const { code, out, error } = await modelwright(...line.split(" ").slice(1));
    expect([line, code, error]).toEqual([line, 0, ""]);
    said.push(out);
  }
  expect(said.join("")).toMatch(
    /1 model.*Create Item \(table items\).*Applied 1 step.*up to date.*Upgrade to shop.*Drop table items/s,
  );
  expect(existsSync(join(folder, "db", "schema.ts"))).toBe(true);
  expect(await sql("SELECT to_regclass('items') AS items")).toEqual([{ items: null }]);
});

test("the exit code tells blocked, held and done apart", async () => {
  const { url, sql } = await testDatabase(BELLS);
  const { modelwright } = userFolder({ "bells.json": designWith("tone!") }, url);
  const planned = await modelwright("plan", "bells.json", "--json");
  expect([planned.code, JSON.parse(planned.out)]).toMatchObject([
    0,
    { steps: [{ destructive: false }, { destructive: true }], blockers: [{ rows: 1 }] },
  ]);
  expect((await modelwright("plan", "bells.json", "--sql", "--check")).code).toBe(2);
  expect(await modelwright("upgrade", "bells.json", "--yes")).toMatchObject({
    code: 3,
    out: expect.stringContaining("Add --fill bells.tone=SQL"),
  });

  const fill = ["--fill", "bells.tone='a'"];
  expect(await modelwright("upgrade", "bells.json", ...fill)).toMatchObject({
    code: 1,
    error: expect.stringContaining("Add --yes"),
  });
  expect(await modelwright("upgrade", "bells.json", "--yes", ...fill)).toMatchObject({
    code: 2,
    out: expect.stringContaining("1 step held back"),
  });
  expect((await modelwright("upgrade", "bells.json", "--yes", "--approve", "dropColumn bells.mass")).code).toBe(0);
  expect(await sql("SELECT * FROM bells")).toEqual([{ id: 1, tone: "a" }]);

  const entries = JSON.parse((await modelwright("history", "--json", "--purge", "2")).out);
  expect(entries.map(({ kept }) => kept.length)).toEqual([0, 1]);
});

test("a name cannot steer the terminal", async () => {
  const { url } = await testDatabase('CREATE TABLE "\u001b[2Jbells" (id int)');
  const { out } = await userFolder({ "bells.json": designWith() }, url).modelwright("plan", "bells.json");
  expect(out).toContain("\\u001b[2Jbells");
  expect(out).not.toContain("\u001b");
});

test.for([
  ["plan bells.json", /^No database is named/],
  ["plan bells.json --db localhost", /^That is not a PostgreSQL URL/],
  ["plan missing.json --db postgres://me@127.0.0.1:PORT/x", /^missing.json cannot be read/],
  ["plan bells.json --db postgres://me:hunter2@127.0.0.1:PORT/x", /127\.0\.0\.1/],
  ["plan bells.json --db postgres://me@127.0.0.1:PORT/x --lock-timeout soon", /^--lock-timeout takes a number/],
  ["import bells.json --out .", /is a folder/],
  ["upgarde", /^"upgarde" is neither a command nor a design file/],
] as const)("an error is one sentence: %s", async ([line, message]) => {
  const words = line.replace("PORT", String(await freePort())).split(" ");
  const { code, out, error } = await userFolder({ "bells.json": designWith() }).modelwright(...words);
  expect([code, out, error.trim().split("\n").length]).toEqual([1, "", 1]);
  expect(error).toMatch(message);
  expect(error).not.toContain("hunter2");
});
