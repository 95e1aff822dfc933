import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { drizzle } from "drizzle-orm/node-postgres";
import { unzipSync } from "fflate";
import { temporaryFolder } from "./support/app";
import { select } from "./support/canvas";
import { runCommand, typeInto } from "./support/keyboard";
import {
  applyAndExpectUpToDate,
  button,
  chooseFiles,
  chooseFromDatabaseMenu,
  downloaded,
  expectAccessible,
  leadingToDesign,
  openExample,
  step,
  test,
} from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

const THEATRE = join(import.meta.dirname, "fixtures", "theatre.sql");

/** Renames a field, gives Member two subclasses, and adds a polymorphic Note on Play and Performance. */
async function remodel(page: Page) {
  const inspector = page.getByRole("complementary", { name: "Inspector" });
  await select(page, "Play");
  await inspector.getByRole("button", { name: /^author/ }).click();
  await inspector.getByLabel("Field name").fill("playwright");
  for (const [name, field] of [
    ["Actor", "voice:text!"],
    ["Technician", "trade:text"],
  ]) {
    await select(page, "Member");
    await button(inspector, "Add a subclass").click();
    await typeInto(page, /^New name/, `${name}\n`);
    await typeInto(page, "Add a field", `${field}\n`);
  }
  await runCommand(page, "add a model");
  await typeInto(page, /^New name/, "Note\n");
  await typeInto(page, "Add a field", "body:text!\n");
  await inspector.getByLabel("Kind of new association").selectOption("polymorphic");
  await inspector.getByRole("button", { name: "Choose a model" }).click();
  await page.getByRole("dialog").getByRole("option", { name: /^Play/ }).click();
  await inspector.getByRole("button", { name: "Add a target" }).click();
  await page
    .getByRole("dialog")
    .getByRole("option", { name: /^Performance/ })
    .click();

  await button(page, "Preview upgrade").click();
  await expect(step(page, /Rename.*playwright/)).toContainText("RENAME COLUMN author TO playwright");
  await expect(step(page, /Note/).first()).toContainText("subject_type");
}

async function rowsInSandbox(page: Page, table: string) {
  await page.getByRole("dialog").getByLabel("Table").selectOption(table);
  return page.getByRole("region", { name: `Rows of ${table}` }).getByRole("row");
}

test("on a real server: import, remodel, preview, apply, and query with the exported code", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(readFileSync(THEATRE, "utf8"));
  const untouched = () => database.sql("SELECT c.*, p.* FROM casting c JOIN performance p USING (play_id) ORDER BY 1");
  const before = await untouched();
  await openExample(page);
  await button(page, "Import").click();
  await button(page, "Add a connection…").click();
  await page.getByRole("textbox", { name: "URL" }).fill(database.url);
  await button(page, "Save").click();
  await expect(page.getByRole("list", { name: "Contents" })).toContainText("4 models");
  await leadingToDesign(page, () => button(page.getByRole("dialog"), "Import").click());
  await button(page, "Preview upgrade").click();
  await expect(page.getByText(`${database.name} is up to date`)).toBeVisible();
  await button(page, "Close the panel").click();

  await remodel(page);
  await applyAndExpectUpToDate(page);
  expect(await untouched()).toEqual(before);

  await button(page, "Code").click();
  await page.getByLabel("Format").selectOption("drizzle");
  await expect(page.getByRole("region", { name: "schema.ts" })).toBeVisible();
  const zip = await downloaded(page, () => button(page, "Download .zip").click());
  const project = temporaryFolder();
  for (const [path, bytes] of Object.entries(unzipSync(zip.bytes))) {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), bytes);
  }
  writeFileSync(join(project, "package.json"), '{"type": "module"}');
  symlinkSync(join(import.meta.dirname, "..", "node_modules"), join(project, "node_modules"));
  const { useDatabase, Actor, Member, Note, Play } = await import(join(project, "index.ts"));
  const db = drizzle(database.url);
  useDatabase(db);
  await Actor.create({ fullName: "Noor Aziz", voice: "alto" });
  const note = await Note.create({ body: "Needs a bird", subject: await Play.find(1) });
  expect(await (await Note.find(note.id)).subject()).toMatchObject({ title: "The Seagull", playwright: "Chekhov" });
  expect((await Member.findMany()).map((member) => member.constructor.name).sort()).toEqual([
    "Actor",
    "Member",
    "Member",
  ]);
  await db.$client.end();
  rmSync(project, { recursive: true });
});

test("on the Sandbox: import, fill, remodel, preview, apply, and reset", async ({ page }) => {
  await openExample(page);
  await button(page, "Import").click();
  await page.getByRole("tab", { name: "Files or a folder" }).click();
  await chooseFiles(page, () => button(page, "Choose files…").click(), THEATRE);
  await expect(page.getByText("Found in the SQL")).toBeVisible();
  await leadingToDesign(page, () => button(page.getByRole("dialog"), "Import").click());
  await chooseFromDatabaseMenu(page, "View the Sandbox's rows");
  await expect(page.getByText("The Sandbox has no tables yet")).toBeVisible();
  await expectAccessible(page, "[role=dialog]");
  await button(page, "Add sample rows").click();
  await expect(page.getByText("Added 32 rows.")).toBeVisible();
  const plays = await rowsInSandbox(page, "play");
  await expect(plays).toHaveCount(9);
  const [, ...before] = await plays.allTextContents();
  await expectAccessible(page, "[role=dialog]");
  await button(page, "Close").click();

  await remodel(page);
  await applyAndExpectUpToDate(page);
  await chooseFromDatabaseMenu(page, "View the Sandbox's rows");
  await expect(await rowsInSandbox(page, "play")).toHaveText([/playwright$/, ...before]);
  await button(page, "Close").click();

  await chooseFromDatabaseMenu(page, "Reset the Sandbox");
  await button(page, "Reset").click();
  await expect(step(page, /Play/).first()).toContainText("CREATE TABLE");
});

test("the first edit of the example is counted as waiting, also after a reload, and meets its rows", async ({
  page,
}) => {
  await openExample(page);
  await select(page, "Pet");
  const inspector = page.getByRole("complementary", { name: "Inspector" });
  await inspector.getByRole("button", { name: /^born_on/ }).click();
  await inspector.getByRole("checkbox", { name: "Required" }).check();
  await expect(button(page, /^Database: /)).toContainText("1 waiting");
  await page.reload();
  await expect(button(page, /^Database: /)).toContainText("1 waiting");

  await button(page, "Preview upgrade").click();
  await expect(page.getByRole("list", { name: "Blockers" })).toContainText("3 rows");
  await page.getByLabel("Fill them with").fill("2020-01-01");
  await button(page, "Fill").click();
  await button(page, "Apply 2 steps").click();
  await expect(page.getByText("The Sandbox is up to date")).toBeVisible();
  await expectAccessible(page, "aside:last-of-type");
});
