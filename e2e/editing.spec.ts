import { expect, type Page } from "@playwright/test";
import { addAssociation } from "../lib/design/edit/associations";
import { addConstraint, addIndex, updateModel } from "../lib/design/edit/models";
import { exampleDesign } from "../lib/sandbox/example-design";
import { model } from "../lib/testing/sketch";
import { box, inspectorOf, madeBy, pick, savedDesign, select } from "./support/canvas";
import { placed } from "./support/designs";
import { runCommand, typeInto } from "./support/keyboard";
import { button, expectAccessible, openDesign, test } from "./support/workspace";

const INSPECTOR = "aside[aria-label=Inspector]";

function guardedClinic() {
  const keys = ["note-body", "note-subject.key", "note-subject.type"].map((columnId) => ({ columnId }));
  const through = { id: "t", name: "seen", targetId: "note", throughId: "person-pets", sourceId: "pet-notes" };
  let design = addIndex(exampleDesign(), "note", { id: "once", keys, unique: true });
  design = addConstraint(design, "note", { kind: "check", id: "c", expression: "subject_type <> 'Pet' OR body > ''" });
  design = addAssociation(design, "person", { kind: "hasManyThrough", ...through });
  const sql = "CREATE VIEW dogs AS SELECT name FROM pets WHERE type = 'Dog'";
  return { ...design, definitions: [{ id: "v", kind: "view" as const, name: "dogs", sql }] };
}

async function rename(page: Page, found: string, name: string) {
  await runCommand(page, found);
  await page.keyboard.press("F2");
  await typeInto(page, /^New name/, `${name}\n`);
}

test("rules and SQL follow an edit, what would be lost is listed first, and what dangles is a problem", async ({
  page,
}) => {
  await openDesign(page, guardedClinic());
  const [inspector, dialog, problems] = [
    inspectorOf(page),
    page.getByRole("dialog"),
    page.getByRole("region", { name: "Problems" }),
  ];
  await runCommand(page, "notes.subject_type");
  await inspector.getByLabel("Storage").selectOption("keys");
  await expect(madeBy(page)).toContainText("UNIQUE INDEX index_notes_on_body_and_subject_invoice_id");
  await runCommand(page, "use an id and a type");
  await button(page, "Make plain").click();
  await page.getByRole("menuitem", { name: "Invoice" }).click();
  await expect(dialog).toContainText(/Person.seen is deleted.*The check .* of Note is deleted/);
  await expectAccessible(page, "[role=dialog]");
  await button(dialog, "Cancel").click();
  expect((await savedDesign(page)).models).toEqual(guardedClinic().models);

  await rename(page, "Dog", "Hound");
  await rename(page, "pets", "Clinic");
  await select(page, "Person");
  await problems.getByText("Two models are named Clinic").click();
  await button(inspector, "Rename it Clinic2").click();
  await inspector.getByLabel("Name", { exact: true }).fill("Animal");
  await button(inspector, /^dogs/).click();
  await expect(inspector.getByRole("textbox", { name: "SQL" })).toHaveText(
    "CREATE VIEW dogs AS SELECT name FROM animals WHERE type = 'Hound'",
  );
  await expect(page.getByText("No problems")).toBeVisible();

  await runCommand(page, "animals.name");
  await page.keyboard.press("Delete");
  await expect(dialog).toContainText("The view dogs stays, but reads the column name");
  await button(dialog, "Delete").click();
  await button(page, "1 warning").click();
  await problems.getByText("The view dogs reads the column name").click();
  await expect(inspector.locator(".cm-fault")).toHaveText("name");
  await expectAccessible(page, INSPECTOR);
});

test("keys act on what has the focus or is selected, and no typing is lost", async ({ page }) => {
  await openDesign(page, updateModel(exampleDesign(), "pet", { timestamps: true }));
  const { keyboard } = page;
  const inspector = inspectorOf(page);
  const entry = inspector.getByLabel("Add a field");
  await select(page, "Person");
  await inspector.getByLabel("Name", { exact: true }).fill("Client");
  await expect(box(page, "Client")).toBeVisible();
  await keyboard.press("Escape");
  await entry.fill("tags:tex");
  await select(page, "Clinic");
  await select(page, "Client");
  await expect(entry).toHaveValue("tags:tex");
  await entry.press("Enter");
  await expect(inspector).toContainText("Did you mean text?");
  await keyboard.press("End");
  await keyboard.type("t[]\nfirst name unique!\nhome:Clinic\n");

  await button(inspector, /^tags/).click();
  await pick(page, /^Type: /, "integer");
  await expect(button(inspector, "Type: integer")).toBeFocused();
  for (const key of ["Backspace", "m", "Control+d"]) await keyboard.press(key);
  await expectAccessible(page, INSPECTOR);
  await button(inspector, "Indexed: phone").click();

  await box(page, "invoice_state").getByText("paid").click();
  await keyboard.press("Delete");
  await box(page, "invoice_state").getByText("sent").click();
  await keyboard.press("F2");
  await typeInto(page, "New name for sent", "mailed\n");
  await box(page, "Pet").getByText("updated_at").click();
  await keyboard.press("F2");
  await keyboard.press("Delete");

  await select(page, "Dog");
  await keyboard.press("Control+d");
  await rename(page, "Dog2.breed", "race");
  await expect(page.getByRole("dialog")).toContainText("Dog.breed and Dog2.breed are one column");
  await button(page, "Cancel").click();
  await keyboard.press("Control+z");

  const { models, enums } = await savedDesign(page);
  expect(models.map(({ name }) => name)).toEqual(["Clinic", "Client", "Pet", "Dog", "Cat", "Invoice", "Note"]);
  expect(models[1].fields.slice(2)).toEqual([
    expect.objectContaining({ name: "phone", indexed: true }),
    expect.objectContaining({ name: "tags", type: { kind: "sql", name: "integer" } }),
    expect.objectContaining({ name: "first_name", unique: true, required: true }),
  ]);
  expect(models[1].associations.at(-1)).toMatchObject({ kind: "belongsTo", name: "home", targetId: "clinic" });
  expect(models[2].timestamps).toBeUndefined();
  expect(enums[0].labels.map(({ name }) => name)).toEqual(["draft", "mailed"]);
});

test("on a Mac, the palette adds links, indexes and checks, and SQL is completed and checked as it is typed", async ({
  page,
}) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "platform", { value: "MacIntel" }));
  const invoices = { id: "r", name: "invoices", targetId: "invoice", inverseId: "invoice-clinic" };
  await openDesign(page, addAssociation(exampleDesign(), "clinic", { kind: "hasMany", ...invoices }));
  const { keyboard } = page;
  const inspector = inspectorOf(page);
  const answer = (label: string | RegExp, text: string) => typeInto(page, label, `${text}\n`, "combobox");
  const run = async (text: string) => {
    await keyboard.press("Meta+k");
    await answer(/^Search/, text);
  };
  await run("add an association");
  await answer("For which model?", "Invoice");
  await answer(/^What kind/, "belongs");
  await answer(/^Invoice: belongs to/, "Clinic");
  await expect(madeBy(page)).toContainText("second_clinic_id");
  await run("unique index");
  await answer(/^Index which column/, "total");
  await expect(madeBy(page)).toContainText("UNIQUE INDEX index_invoices_on_total");
  await keyboard.press("Meta+z");
  await expect(madeBy(page)).not.toContainText("index_invoices_on_total");
  await keyboard.press("Meta+Shift+z");
  await expect(madeBy(page)).toContainText("index_invoices_on_total");

  await run("add a check");
  const check = inspector.locator(".cm-content");
  await expect(check).toBeFocused();
  const complete = async (typed: string, offered: string) => {
    await keyboard.type(typed);
    await page.locator(".cm-tooltip").getByRole("option", { name: offered }).click();
  };
  await complete("sta", "state");
  await keyboard.type(" <> 'p");
  await expect(page.locator(".cm-tooltip")).toBeVisible();
  await expectAccessible(page, INSPECTOR);
  await complete("", "paid");
  await keyboard.type("' OR totl > 0");
  await expect(inspector).toContainText("This reads the column totl, which invoices does not have.");
  await check.fill("state <> 'paid' OR total > 0");
  await keyboard.press("Escape");
  await expect(madeBy(page)).toContainText("CHECK (state <> 'paid' OR total > 0)");
  await keyboard.press("Meta+d");
  await expect(button(inspector, /^state <>/)).toHaveCount(2);

  await run("clinics_people");
  await expect(inspector.getByLabel("Join table")).toBeVisible();
  await select(page, "Clinic");
  await expect(inspector).toContainText("has many Invoice.second_clinic");
  await expectAccessible(page, INSPECTOR);
  await keyboard.press("?");
  await expect(page.getByRole("dialog")).toContainText("⌘ X");
});

test("a cut keeps ids, and a paste into another design brings enums once and says what it leaves out", async ({
  page,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openDesign(page, exampleDesign());
  const { keyboard } = page;
  await runCommand(page, "Dog.weight_kg");
  await keyboard.press("Control+x");
  await expect(box(page, "Dog")).not.toContainText("weight_kg");
  await select(page, "Pet");
  await keyboard.press("Control+v");
  expect((await savedDesign(page)).models[2].fields.at(-1)).toMatchObject({ id: "dog-weight_kg", name: "weight_kg" });
  await runCommand(page, "Invoice");
  await runCommand(page, "copy link");
  await expect(page.getByText("The link is copied.")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain("select=invoice");
  await keyboard.press("Control+c");

  await openDesign(page, placed(model("Shop")));
  for (const name of ["Invoice", "Invoice2"]) {
    await keyboard.press("Control+v");
    await expect(page.getByRole("dialog")).toContainText(`${name}.clinic is left out`);
    await button(page, "Go ahead").click();
    await expect(box(page, name)).toBeVisible();
  }
  expect((await savedDesign(page)).enums).toHaveLength(1);
  await expect(page.getByText("No problems")).toBeVisible();
});
