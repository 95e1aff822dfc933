import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { startProcess, temporaryFolder } from "./support/app";
import { applyAndExpectUpToDate, button, connectTo, test } from "./support/workspace";

test("installed from its tarball, the package serves the designer and upgrades a database", async ({
  page,
  newDatabase,
}) => {
  test.setTimeout(300_000);
  const project = temporaryFolder();
  const run = (command: string, ...words: string[]) => execFileSync(command, words, { cwd: project, encoding: "utf8" });
  const tarball = run("npm", "pack", "--silent", "--ignore-scripts", join(import.meta.dirname, ".."))
    .trim()
    .split("\n")
    .at(-1);
  writeFileSync(join(project, "package.json"), '{"type": "module"}');
  run("npm", "install", "--silent", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`);
  const modelwright = join(project, "node_modules", ".bin", "modelwright");

  const app = await startProcess(project, [modelwright, "design.json", "--port", "0"], {
    MODELWRIGHT_HOME: join(project, "home"),
  });
  const database = await newDatabase();
  try {
    await page.goto(app.url);
    await button(page, "Import").click();
    await page.getByRole("tab", { name: "Paste" }).click();
    await page.getByLabel("Text to import").fill("CREATE TABLE books (id bigint PRIMARY KEY, title text)");
    await button(page, "Read").click();
    await button(page.getByRole("dialog"), "Import").click();
    await button(page, "Preview upgrade").click();
    await applyAndExpectUpToDate(page);
    await connectTo(page, database);
    await applyAndExpectUpToDate(page);
  } finally {
    await app.stop();
  }
  run(modelwright, "plan", "design.json", "--db", database.url, "--check");
  expect(await database.sql("SELECT count(title)::int FROM books")).toEqual([{ count: 0 }]);
  rmSync(project, { recursive: true });
});
