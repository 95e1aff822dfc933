import { expect } from "@playwright/test";
import { emptyDesign } from "../lib/design/design";
import { exampleDesign } from "../lib/sandbox/example-design";
import { importedModel, model } from "../lib/testing/sketch";
import { box, clickLine, dragToConnect, inspectorOf, line, madeBy, pick, savedDesign, select } from "./support/canvas";
import { placed } from "./support/designs";
import { runCommand, typeInto } from "./support/keyboard";
import { button, expectAccessible, openDesign, test } from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("new models and typed fields leave no former name, and survive a reload with the selection", async ({ page }) => {
  await openDesign(page, emptyDesign("Typed"));
  await button(page, "Add a model").click();
  await typeInto(page, /^New name/, "Владелец\n");
  await typeInto(page, "Add a field", "email:text! unique\nweight:numeric(5,2) = 0\n");
  // The table and its unique index.
  await expect(button(page, /^Database: /)).toContainText("2 waiting");
  await page.reload();
  await expect(box(page, "Владелец")).toContainText("numeric(5,2)");
  await expect(inspectorOf(page).getByLabel("Name", { exact: true })).toHaveValue("Владелец");
  const { models, formerNames } = await savedDesign(page);
  expect(formerNames).toEqual({});
  expect(models[0].fields).toMatchObject([
    { name: "email", required: true, unique: true },
    { default: { value: "0" } },
  ]);
});

test("dragging between models makes each kind of link, and undo takes each back", async ({ page }) => {
  await openDesign(page, placed(importedModel("Album"), importedModel("Track"), model("Note")));
  for (const [choice, shown] of [
    ["Belongs to", "Note.album belongs to Album"],
    ["Has one", "Album.note belongs to Note"],
    ["Has many", "Album.note belongs to Note"],
    ["Many to many", "Note.albums: many to many with Album"],
    ["Inherits from", "Note inherits from Album"],
  ]) {
    await dragToConnect(page, "Note", "Album", choice);
    await expect(line(page, shown)).toHaveCount(1);
    await button(page, "Undo").click();
    await expect(page.locator("[data-link]")).toHaveCount(0);
  }
  await dragToConnect(page, "Note", "Album", "Polymorphic target");
  await dragToConnect(page, "Note", "Track", "Polymorphic target of subject");
  await expect(madeBy(page)).toContainText(/subject_id\s*integer/);
  await inspectorOf(page).getByLabel("Storage").selectOption("keys");
  await expect(madeBy(page)).toContainText("num_nonnulls(subject_album_id, subject_track_id) <= 1");
  await button(page, "Make plain").click();
  await page.getByRole("menuitem", { name: "Track" }).click();
  await button(page, "Go ahead").click();
  await expect(line(page, "Note.subject belongs to Track")).toHaveCount(1);
  await page.keyboard.press("Control+z");
  await expect(box(page, "subject")).toBeVisible();
  await page.keyboard.press("Control+Shift+z");
  await expect(box(page, "subject")).toBeHidden();
});

test("renames leave one former name each, and fields move and gain validations", async ({ page }) => {
  await openDesign(page, exampleDesign());
  const inspector = inspectorOf(page);
  await box(page, "Dog").getByText("Dog").first().dblclick();
  await page.keyboard.type("Hound\n");
  await box(page, "Hound").getByText("breed").click();
  await inspector.getByLabel("Field name").fill("ra");
  await expect(box(page, "Hound").getByText("ra", { exact: true })).toBeVisible();
  await page.keyboard.type("ce\n");
  await inspector.getByLabel("Declared on").selectOption("Pet");
  await expect(box(page, "Pet").getByText("race")).toBeVisible();
  await button(inspector, "Move up").click();
  await pick(page, /^Type: /, "varchar(30)");
  await button(inspector, "Add a validation").click();
  await page.getByRole("menuitem", { name: "Length" }).click();
  await inspector.getByLabel("At least").fill("2");
  await expectAccessible(page, "aside[aria-label=Inspector]");
  await inspector.getByRole("button", { name: /^race/ }).dragTo(inspector.getByRole("button", { name: /^name/ }));

  const { formerNames, models } = await savedDesign(page);
  expect(formerNames).toEqual({ "dog.stored": ["Dog"], "dog-breed": ["breed"] });
  expect(models[2].fields[0]).toMatchObject({
    id: "dog-breed",
    type: { name: "varchar", limit: 30 },
    validations: [{ kind: "length", min: 2 }],
  });
});

test("deleting says what goes with it, asks what a subclass's rows become, and one undo brings all back", async ({
  page,
}) => {
  await openDesign(page, exampleDesign());
  await box(page, "Pet").click({ button: "right", position: { x: 60, y: 10 } });
  await expectAccessible(page, "[role=menu]");
  await page.getByRole("menuitem", { name: "Delete" }).click();
  await expect(page.getByRole("dialog")).toContainText("Person.pets is deleted");
  await button(page.getByRole("dialog"), "Delete").click();
  await expect(box(page, "Dog")).toBeHidden();
  await page.keyboard.press("Control+z");
  expect(await savedDesign(page)).toEqual(exampleDesign());

  await select(page, "Dog");
  await page.keyboard.press("Delete");
  await expect(page.getByRole("dialog")).toContainText("Dog.breed is deleted");
  await page.getByLabel("Rows of Dog become").selectOption("Cat");
  await expectAccessible(page, "[role=dialog]");
  await button(page.getByRole("dialog"), "Delete").click();
  expect((await savedDesign(page)).retiredModels).toEqual([{ id: "dog", storedAs: "Dog", becomesId: "cat" }]);
  await button(page, "Design details and notation").click();
  await inspectorOf(page).getByLabel("Rows of Dog become").selectOption("Pet");
  await expectAccessible(page, "aside[aria-label=Inspector]");
  expect((await savedDesign(page)).retiredModels).toMatchObject([{ becomesId: "pet" }]);
});

test("a problem leads to its place and its fix", async ({ page }) => {
  await openDesign(
    page,
    placed(
      model("Pet"),
      model("Dog", ["size:integer"], { parentId: "Pet" }),
      model("Cat", ["size"], { parentId: "Pet" }),
    ),
  );
  await runCommand(page, "versions");
  await page.getByRole("region", { name: "Problems" }).getByText("would share the column").click();
  await expect(inspectorOf(page).getByLabel("Field name")).toHaveValue("size");
  await button(inspectorOf(page), "More").click();
  await expectAccessible(page, "body");
  await button(page, "Make it like Dog.size").click();
  await expect(page.getByText("No problems")).toBeVisible();
});

test("a line is edited by a click, and models are copied, pasted and duplicated", async ({ page }) => {
  await openDesign(page, exampleDesign());
  await clickLine(page, "Clinic.people: many to many with Person");
  await button(page, "Promote the join table to a model").click();
  await expect(box(page, "ClinicsPerson")).toContainText("clinics_people");

  await select(page, "Pet");
  await page.getByRole("option", { name: "Dog" }).click({ modifiers: ["Shift"] });
  await page.keyboard.press("Control+c");
  await page.keyboard.press("Control+v");
  await expect(line(page, "Dog2 inherits from Pet2")).toHaveCount(1);
  await page.keyboard.press("Control+d");
  await expect(line(page, "Dog3 inherits from Pet3")).toHaveCount(1);
  await expect(page.getByText("No problems")).toBeVisible();

  // This page has no permission to read the clipboard.
  await select(page, "Note");
  await runCommand(page, "copy");
  await runCommand(page, "paste");
  await expect(box(page, "Note2")).toBeVisible();
});

test("checks, SQL definitions and the ignore list are edited", async ({ page }) => {
  await openDesign(page, placed(importedModel("Track", ["price:numeric"])));
  const inspector = inspectorOf(page);
  await button(page, "Design details and notation").click();
  await inspector.getByLabel("Ignored tables and enums").fill("audit_*");
  await select(page, "Track");
  await button(inspector, "Add a constraint").click();
  await page.getByRole("menuitem", { name: "Check" }).click();
  await inspector.getByRole("textbox", { name: "Check" }).fill("price >= 0");
  await box(page, "Track").getByText("price").dblclick();
  await page.keyboard.type("cost\n");
  await expect(madeBy(page)).toContainText("CHECK (cost >= 0)");
  await button(page, "Add").click();
  await page.getByRole("menuitem", { name: "SQL definition" }).click();
  await inspector.getByRole("textbox", { name: "SQL" }).fill("CREATE SEQUENCE tickets;");
  await expect(inspector.getByRole("heading", { name: "sequence" })).toBeVisible();
  expect(await savedDesign(page)).toMatchObject({
    ignore: ["audit_*"],
    definitions: [{ kind: "sequence", name: "tickets", sql: "CREATE SEQUENCE tickets" }],
  });
});
