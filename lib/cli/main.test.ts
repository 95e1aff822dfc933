import { join } from "node:path";
import { expect, test } from "vitest";
import { serializeDesign } from "../design/file";
import { packageFolder } from "../launch/folders.js";
import { userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { leaveOutFor } from "../testing/left-out";
import { exampleIn } from "../testing/manual";
import { freePort } from "../testing/server";
import { importedModel, sketch } from "../testing/sketch";
import { needProgram } from "../testing/tools";

const BELLS = "CREATE TABLE bells (id int PRIMARY KEY, tone text, mass int); INSERT INTO bells VALUES (1, NULL, 3)";
const designWith = (...fields: string[]) => serializeDesign(sketch(importedModel("Bell", fields)));

test("the manual's CI job fails until its deploy step has run", async () => {
  const { url } = await testDatabase();
  const { modelwright } = userFolder({ "design.json": designWith("tone") }, url);
  const run = async (example: string) =>
    (await modelwright(...(/npx modelwright (.*)/.exec(example)?.[1].split(" ") ?? ["none"]))).code;
  const [check, deploy] = ["yaml", "sh"].map((language) => exampleIn("running.md", language, "In CI and in a deploy"));
  expect([await run(check), await run(deploy), await run(check)]).toEqual([2, 0, 0]);
});

test("progress shows on a terminal, and nowhere else", async () => {
  // The script of util-linux gives a program a terminal.
  const script = process.platform === "linux" ? needProgram("script") : leaveOutFor("Linux");
  const { url } = await testDatabase();
  const { modelwright, run } = userFolder({ "bells.json": designWith() }, url);
  const piped = await modelwright("plan", "bells.json");
  expect(piped).toMatchObject({
    out: expect.not.stringContaining("\r"),
    error: `Database: ${url.split("@")[1]}, as postgres (from DATABASE_URL)\n`,
  });
  const line = `"${process.execPath}" "${join(packageFolder(), "dist", "cli.js")}" upgrade bells.json --yes`;
  expect((await run(script, "-qec", line, "/dev/null")).out).toContain("\r\u001b[K1 of 1: Create Bell");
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

  expect((await modelwright("history", "--kept", "2.1")).out).toBe("id,mass\n1,3\n");
  expect(await modelwright("revert", "--yes")).toMatchObject({
    code: 0,
    out: expect.stringContaining("This undoes upgrade 2"),
  });
  await sql("UPDATE bells SET mass = 4");
  expect(await modelwright("revert", "--undo", "--yes")).toMatchObject({
    code: 2,
    out: expect.stringContaining("undoes later writes"),
  });
  const entries = JSON.parse((await modelwright("history", "--json", "--purge", "2")).out);
  expect(entries.map(({ kept }) => kept.length)).toEqual([0, 0, 1]);
});

test("DATABASE_URL is read from .env, unless the environment or --db has one", async () => {
  const [inFile, other] = [await testDatabase(), await testDatabase()];
  const files = { "bells.json": designWith(), ".env": `# Ours\nexport DATABASE_URL="${inFile.url}" # local\n` };
  const { modelwright, run } = userFolder(files, other.url);
  const cli = join(packageFolder(), "dist", "cli.js");
  const fromFile = await run("env", "-u", "DATABASE_URL", process.execPath, cli, "plan", "bells.json", "--json");
  expect(JSON.parse(fromFile.out).server.database).toBe(inFile.name);
  expect(fromFile.error).toContain(`/${inFile.name}, as postgres (from DATABASE_URL in .env)`);
  expect((await modelwright("history")).error).toContain(`/${other.name}, as postgres (from DATABASE_URL)`);
  expect((await modelwright("history", "--db", inFile.url)).error).toContain(
    `/${inFile.name}, as postgres (from --db)`,
  );
});

test("a name cannot steer the terminal", async () => {
  const { url } = await testDatabase('CREATE TABLE "\u001b[2Jbells" (id int)');
  const { out } = await userFolder({ "bells.json": designWith() }, url).modelwright("plan", "bells.json");
  expect(out).toContain("\\u001b[2Jbells");
  expect(out).not.toContain("\u001b");
});

test.for([
  ["plan bells.json", /^No database is named/],
  ["plan bells.json --db localhost", /^That is not a database's URL/],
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
