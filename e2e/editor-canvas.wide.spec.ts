import { expect } from "@playwright/test";
import { exampleDesign } from "../lib/sandbox/example-design";
import { box, inspectorOf, line, savedDesign, select } from "./support/canvas";
import {
  button,
  chooseFromDesignMenu,
  connectTo,
  expectAccessible,
  expectSaved,
  openDesign,
  test,
} from "./support/workspace";

test("detail, tables, focus and named diagrams each show another picture", async ({ page }) => {
  await openDesign(page, exampleDesign());
  const [field, key] = [box(page, "Pet").getByText("born_on"), box(page, "Pet").getByText("owner")];
  await expect(field).toBeVisible();
  for (let step = 0; step < 7; step += 1) await button(page, "Zoom out").click();
  await expect(box(page, "Pet")).toHaveText("Pet");
  await expect(line(page, "Pet.owner").locator("path[fill]")).toHaveCount(0);
  await button(page, "All fields").click();
  await page.getByRole("menuitemradio", { name: "Keys only" }).click();
  await expect(key).toBeVisible();
  await expect(field).toBeHidden();
  await expect(box(page, "Pet")).toHaveCSS("height", "88px");
  await button(page, "Keys only").click();
  await page.getByRole("menuitemradio", { name: "All fields" }).click();

  await page.getByRole("switch", { name: "Tables" }).click();
  await expect(box(page, "pets")).toContainText("weight_kg");
  await expect(box(page, "clinics_people")).toBeVisible();
  await page.getByRole("switch", { name: "Tables" }).click();

  await select(page, "Dog");
  await page.keyboard.press("f");
  await expect(page.locator(".react-flow__node")).toHaveCount(2);
  await button(page, "2 links").click();
  await expect(box(page, "Person")).toBeVisible();
  await expect(box(page, "Clinic")).toBeHidden();
  await button(page, "Leave focus").click();

  await select(page, "Person");
  await button(page, "All models").click();
  await page.getByRole("menuitem", { name: "New diagram" }).click();
  await inspectorOf(page).getByLabel("Diagram name").fill("Clients");
  await select(page, "Clinic");
  await button(page, "Add it").click();
  await page.keyboard.press("g");
  await page.keyboard.type("Front desk\n");
  await button(page, "green").click();
  await select(page, "Clinic");
  await page.keyboard.press("n");
  await inspectorOf(page).getByLabel("Text").fill("Ask about billing");
  await select(page, "Person");
  await expectSaved(page);
  await page.reload();
  await expect(button(page, "Clients")).toBeVisible();
  await expect(page.locator("[data-area]")).toHaveText("Front desk");
  await expect(page.locator(".react-flow__node")).toHaveText([/Clinic/, /Person/, "Ask about billing"]);
  await expect(page.getByRole("option", { name: "Person" })).toHaveAttribute("aria-selected", "true");
});

test("a selection lights its neighbours and their lines, and an emptied canvas offers an import", async ({ page }) => {
  await openDesign(page, exampleDesign());
  await select(page, "Person");
  await expect(page.locator("[data-link][data-light] title")).toHaveText([/many to many/, /Pet\.owner/]);
  await expect(page.locator(".react-flow__node:has([data-light=near])")).toHaveText([/^Clinic/, /^Pet/]);

  for (const keys of ["ControlOrMeta+a", "Delete"]) await page.keyboard.press(keys);
  await button(page.getByRole("main"), "Import a schema").click();
  await expect(page.getByRole("dialog", { name: /^Import/ })).toBeVisible();
});

test("a comparison shows a removed model as a ghost where it stood, and a preview its table", async ({
  page,
  newDatabase,
}) => {
  await openDesign(page, exampleDesign());
  await connectTo(page, await newDatabase("CREATE TABLE invoices (id bigint); CREATE TABLE leftovers (id bigint)"));
  await select(page, "Invoice");
  await page.keyboard.press("Delete");
  await button(page.getByRole("dialog"), /^Delete/).click();
  await expect(box(page, "Invoice")).toBeHidden();

  await chooseFromDesignMenu(page, "Versions");
  await page.getByRole("button", { name: "As it began" }).click();
  await expect(box(page, "Invoice")).toContainText("− removed");
  await expect(line(page, "No longer: Invoice.clinic")).toHaveCount(1);
  expect((await box(page, "Invoice").boundingBox()).x).toBeCloseTo((await box(page, "Clinic").boundingBox()).x);

  await button(page, "Preview upgrade").click();
  for (const name of ["Invoice", "leftovers"]) {
    await expect(box(page, name)).toContainText("− would be dropped");
    await expect(box(page, name)).toBeInViewport();
  }
  await expectAccessible(page, "main");
  expect(Object.keys((await savedDesign(page)).layout.positions)).not.toContain("invoice");
  await button(page, "Code").click();
  await expect(box(page, "leftovers")).toBeHidden();
});

test("at 1280 by 720 the panels resize, the theme is kept, and no screen has a serious finding", async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await openDesign(page, exampleDesign());
  await expectAccessible(page, "body");
  await box(page, "subject").click();
  await expectAccessible(page, "aside[aria-label=Inspector]");
  for (const keys of ["Control+k", "?"]) {
    await page.keyboard.press(keys);
    await expectAccessible(page, "[role=dialog]");
    await page.keyboard.press("Escape");
  }
  await page.getByRole("separator", { name: "Width of Inspector" }).press("ArrowLeft");
  await button(page, "Theme").click();
  await page.getByRole("menuitemradio", { name: "Dark" }).click();
  await page.reload();
  await expect(inspectorOf(page)).toHaveCSS("width", "372px");
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(25, 28, 34)");
  await expect(button(page, "Preview upgrade")).toBeInViewport({ ratio: 1 });
});
