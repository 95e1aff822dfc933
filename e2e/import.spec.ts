import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "@playwright/test";
import { emptyDesign } from "../lib/design/design";
import { parseDesign } from "../lib/design/file";
import { freePort } from "../lib/testing/server";
import { temporaryFolder } from "./support/app";
import {
  button,
  chooseFiles,
  chooseFromDatabaseMenu,
  chooseFromDesignMenu,
  connectTo,
  downloaded,
  expectAccessible,
  openDesign,
  test,
} from "./support/workspace";

test("a bad connection gets a sentence, and a password never comes back to the browser", async ({
  page,
  newDatabase,
}) => {
  const { url, name } = await newDatabase("CREATE TABLE items (id int)");
  await openDesign(page, emptyDesign("Connections"));
  await chooseFromDatabaseMenu(page, "Add a connection");
  const dialog = page.getByRole("dialog");
  for (const [typed, answer] of [
    ["oracle://root@localhost/shop", "That is not a database's URL"],
    ["postgres://ann:secret@127.0.0.1:99999/shop", "The URL is malformed"],
    [`postgres://ann:secret@127.0.0.1:${await freePort()}/shop`, "Nothing is listening at 127.0.0.1"],
    [url.replace("secret", "secretive"), 'refused the password for user "postgres"'],
    [url, "The database has 1 table."],
  ]) {
    await dialog.getByRole("textbox", { name: "URL" }).fill(typed);
    await button(dialog, "Test").click();
    await expect(dialog.getByText(answer)).toBeVisible();
    await expect(dialog).not.toContainText("secret");
  }
  await expectAccessible(page, "[role=dialog]");
  await button(dialog, "Save").click();
  await expect(button(page, /^Database: /)).toContainText(name);

  const served = await (await page.request.get(page.url())).text();
  expect(served).toContain(name);
  expect(served).not.toContain("secret");
});

test("a folder of migrations is imported, with a list of what was skipped", async ({ page }) => {
  const top = temporaryFolder();
  const folder = join(top, "migrations");
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  writeFileSync(join(folder, "1_authors.sql"), "CREATE TABLE authors (id bigint PRIMARY KEY, name text);");
  writeFileSync(
    join(folder, "2_books.sql"),
    "CREATE TABLE books (id bigint PRIMARY KEY, author_id bigint REFERENCES authors);\n\nCREATE TABEL shelves ();",
  );
  writeFileSync(join(folder, "node_modules", "3_other.sql"), "CREATE TABLE strangers ();");

  await openDesign(page, emptyDesign("Library"));
  await button(page, "Import").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByText("Importing only reads the database")).toBeVisible();
  await dialog.getByRole("tab", { name: "Files or a folder" }).click();
  const empty = { name: "dump.sql", mimeType: "text/plain", buffer: Buffer.from("") };
  await chooseFiles(page, () => button(dialog, "Choose files…").click(), empty);
  await expect(dialog.getByRole("alert")).toHaveText("dump.sql is empty.");

  await chooseFiles(page, () => button(dialog, "Choose a folder…").click(), folder);
  await expect(dialog.getByRole("heading")).toHaveText("Found in the SQL");
  await expect(dialog.getByRole("list", { name: "Skipped" })).toContainText("2_books.sql, line 3");
  await expectAccessible(page, "[role=dialog]");
  await button(dialog, "Import").click();
  const file = await downloaded(page, () => chooseFromDesignMenu(page, "Download as a file"));
  expect(parseDesign(file.bytes.toString())).toMatchObject({
    name: "Library",
    models: [{ name: "Author" }, { name: "Book" }],
  });
  rmSync(top, { recursive: true });
});

test("what the rows suggest is accepted or rejected, and a second import merges after showing its changes", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(`
    CREATE TABLE vehicles (id bigint PRIMARY KEY, type text, doors int, payload int);
    CREATE TABLE photos (id bigint PRIMARY KEY, subject_type text, subject_id bigint);
    INSERT INTO vehicles VALUES (1, 'Car', 4, NULL), (2, 'Car', 2, NULL), (3, 'Truck', NULL, 900), (4, 'Truck', NULL, 700);
    INSERT INTO photos VALUES (1, 'Vehicle', 1), (2, 'Vehicle', 3)`);
  await openDesign(page, emptyDesign("Fleet"));
  await connectTo(page, database);
  const dialog = page.getByRole("dialog");
  const read = async () => {
    await button(page, "Import").click();
    await button(dialog, `Read ${database.name}`).click();
  };
  const design = async () =>
    parseDesign((await downloaded(page, () => chooseFromDesignMenu(page, "Download as a file"))).bytes.toString());

  await read();
  await dialog.getByRole("checkbox", { name: /Truck/ }).check();
  await dialog.getByRole("checkbox", { name: /subject/ }).uncheck();
  await button(dialog, "Import").click();
  await expect(page.getByRole("main").getByRole("group", { name: "Truck", exact: true })).toBeVisible();
  const first = await design();
  expect(first.models.map(({ name }) => name).sort()).toEqual(["Car", "Photo", "Truck", "Vehicle"]);
  expect(first.models.flatMap(({ associations }) => associations)).toEqual([]);

  await database.sql("ALTER TABLE photos ADD caption text, ADD scratch int");
  await read();
  await dialog.getByRole("radio", { name: "Merge into Fleet" }).check();
  await expect(dialog.getByRole("list", { name: "Differences" })).toHaveText("addedPhoto.captionaddedPhoto.scratch");
  await dialog.getByRole("checkbox", { name: "Photo.scratch" }).uncheck();
  await expectAccessible(page, "[role=dialog]");
  await database.sql("ALTER TABLE photos DROP scratch");
  await button(dialog, "Import").click();
  await button(page, "Preview upgrade").click();
  await expect(page.getByText("is up to date")).toBeVisible();
  const second = await design();
  expect(second.models.map(({ id }) => id)).toEqual(first.models.map(({ id }) => id));
  expect(second.layout).toEqual(first.layout);
});

test("a dropped Rails app, and pasted Drizzle, Prisma and DBML, are each told by their kind", async ({
  page,
  context,
}) => {
  const app = temporaryFolder();
  for (const [path, text] of [
    [
      "db/schema.rb",
      'ActiveRecord::Schema[7.1].define(version: 1) do\n create_table "pets" do |t|\n t.string "type"\n end\nend',
    ],
    ["app/models/pet.rb", "class Pet < ApplicationRecord\nend"],
    ["app/models/dog.rb", "class Dog < Pet\nend"],
    ["vendor/cat.rb", "class Cat < Pet\nend"],
  ]) {
    mkdirSync(dirname(join(app, path)), { recursive: true });
    writeFileSync(join(app, path), text);
  }
  await openDesign(page, emptyDesign("Kinds"));
  await button(page, "Import").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("tab", { name: "Files or a folder" }).click();
  // Playwright has no way of its own to drop a folder.
  const browser = await context.newCDPSession(page);
  const { x, y } = await dialog.getByRole("region", { name: "Drop zone" }).boundingBox();
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await browser.send("Input.dispatchDragEvent", {
      type,
      x: x + 20,
      y: y + 20,
      data: { items: [], files: [app], dragOperationsMask: 1 },
    });
  }
  await expect(dialog.getByRole("heading")).toHaveText("Found in the Rails app");
  await expect(dialog.getByRole("list", { name: "Contents" })).toContainText("2 models1 subclass");

  for (const [kind, text] of [
    [
      "Drizzle schema",
      'import { pgTable, text } from "drizzle-orm/pg-core";\nexport const cats = pgTable("cats", { name: text() });',
    ],
    ["Prisma schema", "model Cat {\n  id Int @id\n}"],
    ["DBML", "Table cats {\n  id integer [pk]\n}"],
  ]) {
    await button(dialog, "Back").click();
    await dialog.getByRole("tab", { name: "Paste" }).click();
    await dialog.getByLabel("Text to import").fill(text);
    await button(dialog, "Read").click();
    await expect(dialog.getByRole("heading")).toHaveText(`Found in the ${kind}`);
    await expect(dialog.getByText("Cat", { exact: true })).toBeVisible();
  }
  await button(dialog, "Back").click();
  await dialog.getByRole("tab", { name: "From a database" }).click();
  await dialog.getByRole("tab", { name: "Paste" }).click();
  await expect(dialog.getByLabel("Text to import")).toHaveValue(/^Table cats/);
  await button(dialog, "Read").click();
  await dialog.getByRole("radio", { name: /new design/i }).check();
  await button(dialog, "Import").click();
  await expect(page).toHaveTitle(/^Cat/);
  rmSync(app, { recursive: true });
});

test("a long import tells its progress, and cancelling ends it on the server", async ({ page }) => {
  await openDesign(page, emptyDesign("Patience"));
  await button(page, "Import").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("tab", { name: "Paste" }).click();
  const read = async (text) => {
    await dialog.getByLabel("Text to import").fill(text);
    await button(dialog, "Read").click();
  };
  // The server runs two imports at a time, so the third would wait if these went on.
  for (const stage of ["Running statements: 0 of 4", /scratch database|Running statements/]) {
    await read("SELECT pg_sleep(55); SELECT pg_sleep(55); SELECT pg_sleep(55); CREATE TABLE late ()");
    await expect(dialog.getByText(stage)).toBeVisible();
    await expectAccessible(page, "[role=dialog]");
    await button(dialog, "Cancel").click();
    await expect(dialog.getByRole("progressbar")).toBeHidden();
  }
  await read("Table cats {\n  id integer\n}");
  await expect(dialog.getByRole("heading")).toHaveText("Found in the DBML");
});
