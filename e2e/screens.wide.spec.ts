import { expect, type Page } from "@playwright/test";
import { emptyDesign } from "../lib/design/design";
import { exampleDesign } from "../lib/sandbox/example-design";
import { model } from "../lib/testing/sketch";
import { box, dragToConnect, inspectorOf, madeBy, select } from "./support/canvas";
import { placed } from "./support/designs";
import { runCommand, typeInto } from "./support/keyboard";
import { button, expectAccessible, openDesign, test } from "./support/workspace";

// The screens that no other test passes through. With those, axe sees every screen in both themes.

test.use({ viewport: { width: 1280, height: 720 } });

const INSPECTOR = "aside[aria-label=Inspector]";
const PANEL = "aside[aria-label=Panel]";

/** Checks the menu or dialog that `open` brings up, and closes it. */
async function expectPopup(page: Page, role: "menu" | "dialog", open: () => Promise<unknown>) {
  await open();
  await expect(page.getByRole(role)).toBeInViewport({ ratio: 1 });
  await expectAccessible(page, `[role=${role}]`);
  await page.keyboard.press("Escape");
  await expect(page.getByRole(role)).toBeHidden();
}

test("a panel is dragged wider, and leaves the canvas room for its tools", async ({ page }) => {
  await openDesign(page, placed(model("Pet")));
  await button(page, "Design details and notation").click();
  for (const name of ["Width of Sidebar", "Width of Inspector"]) {
    await page.getByRole("separator", { name }).hover();
    await page.mouse.down();
    await page.mouse.move(name.endsWith("Sidebar") ? 600 : 300, 300);
    await page.mouse.up();
  }
  await expect(inspectorOf(page)).toHaveCSS("width", "614px");
  await expect(button(page, "All fields")).toBeInViewport({ ratio: 1 });
});

test("the menus and dialogs", async ({ page }) => {
  await openDesign(page, exampleDesign());
  for (const name of [/^Design: /, /^Database: /, "Add", "Theme"])
    await expectPopup(page, "menu", () => button(page, name).click());
  await expectPopup(page, "menu", () => page.mouse.click(700, 620, { button: "right" }));
  await expectPopup(page, "menu", () => dragToConnect(page, "Note", "Clinic"));
  for (const command of ["rename this design", "delete this design", "deleted designs", "reset the sandbox"])
    await expectPopup(page, "dialog", () => runCommand(page, command));
  await select(page, "Person");
  await expectPopup(page, "dialog", () => button(page, "Choose a model").click());
  await runCommand(page, "import");
  for (const tab of await page.getByRole("dialog").getByRole("tab").all()) {
    await tab.click();
    await expectAccessible(page, "[role=dialog]");
  }
});

test("the palette, the context menu and the shortcut sheet offer one command alike", async ({ page }) => {
  await openDesign(page, exampleDesign());
  const words = /^Add a subclass\s*S$/;
  await box(page, "Pet").click({ button: "right", position: { x: 60, y: 10 } });
  await expect(page.getByRole("menuitem").filter({ hasText: words })).toBeVisible();
  await page.keyboard.press("Escape");
  await expectPopup(page, "dialog", async () => {
    await page.keyboard.press("?");
    await expect(page.locator("dl > div").filter({ hasText: words })).toBeVisible();
  });
  await expectPopup(page, "dialog", async () => {
    await page.keyboard.press("Control+k");
    await expect(page.getByRole("option").filter({ hasText: words })).toBeVisible();
  });
});

test("the inspector of an enum, a note, a definition, an index, a selection and a group", async ({ page }) => {
  await openDesign(page, exampleDesign());
  const addIndex = async () => {
    await select(page, "Clinic");
    await button(page, "Add an index").click();
    await page.getByRole("dialog").getByRole("option", { name: "city" }).click();
    await button(page, "More").click();
  };
  for (const [heading, open] of [
    ["enum", () => select(page, "invoice_state")],
    ["note", () => runCommand(page, "add a note")],
    ["view", () => runCommand(page, "add an sql definition")],
    ["model", addIndex],
    ["selected", () => runCommand(page, "select all")],
    ["group", () => button(inspectorOf(page), "Group").click()],
  ] as const) {
    await open();
    await expect(inspectorOf(page).getByRole("heading", { level: 2 })).toContainText(heading);
    await expectAccessible(page, INSPECTOR);
  }
});

test("empty, loading and error states", async ({ page }) => {
  await openDesign(page, emptyDesign("Nothing yet"));
  await expect(page.getByText("No models yet")).toBeVisible();
  await expectAccessible(page, "body");

  let release = () => {};
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route(page.url(), (route) => held.then(() => route.abort()));
  await runCommand(page, "versions");
  await expect(page.getByText("Loading versions…")).toBeVisible();
  await expectAccessible(page, PANEL);
  release();
  await expect(page.getByText("The Modelwright server did not answer")).toBeVisible();
  await expectAccessible(page, PANEL);
  await page.unrouteAll();
  await button(page, "Try again").click();
  await expect(button(page, /^As it began/)).toBeVisible();

  await button(page, "Close the panel").click();
  await page.keyboard.press("m");
  await typeInto(page, /^New name/, "Pet\n");
  await typeInto(page, "Add a field", "name\nname\n");
  for (const [keys, words] of [
    ["Control+e", "cannot be exported"],
    ["Control+u", "1 error to fix first"],
  ]) {
    await page.keyboard.press(keys);
    await expect(page.locator(PANEL).getByRole("alert")).toContainText(words);
    await expectAccessible(page, PANEL);
  }

  for (const [path, words] of [
    ["/designs/none", "There is no such design"],
    ["/nowhere", "There is no such page"],
  ]) {
    await page.goto(path);
    await expect(page.getByText(words)).toBeVisible();
    await expectAccessible(page, "html");
  }
});

test("long and non-Latin names are typed, found and kept, and push nothing off the screen", async ({ page }) => {
  const long = "InternationalCustomerSubscriptionRenewalNotificationPreference";
  const field = "a_field_whose_name_goes_on_and_on_for_some_sixty_bytes:geometry(MultiPolygon,4326)! unique";
  await openDesign(page, {
    ...placed(model(long, [field]), model("Sub", [], { parentId: long })),
    name: "Довга назва схеми бази даних ".repeat(5),
  });
  await expect(box(page, long)).toBeVisible();
  // The M key of a Ukrainian keyboard.
  await page.locator("body").dispatchEvent("keydown", { key: "ь", code: "KeyM" });
  for (const [input, text] of [
    [/^New name/, "顧客の住所"],
    ["Add a field", "الاسم:text!"],
  ] as const) {
    await page.getByRole("textbox", { name: input }).fill(text);
    await page.keyboard.press("Enter");
  }
  await expect(madeBy(page)).toContainText(/顧客の住所.*الاسم/);
  await runCommand(page, "a_field_whose");
  await expectAccessible(page, "body");
  await expect(button(page, "Preview upgrade")).toBeInViewport({ ratio: 1 });
  await expect(button(page, "Delete the field")).toBeInViewport({ ratio: 1 });
  const scrollsSideways = (panels: Element[]) =>
    panels.filter((panel) => getComputedStyle(panel).overflowY === "auto" && panel.scrollWidth > panel.clientWidth);
  expect(await page.locator("aside *").evaluateAll(scrollsSideways)).toEqual([]);
  await select(page, "Sub");
  await dragToConnect(page, "Sub", long);
  await expect(page.getByRole("menu").getByText("Belongs to", { exact: true })).toBeVisible();
  expect(await page.locator("aside *, [role=menu]").evaluateAll(scrollsSideways)).toEqual([]);
  await page.keyboard.press("Escape");
  await runCommand(page, "住所");
  await expect(inspectorOf(page).getByLabel("Name", { exact: true })).toHaveValue("顧客の住所");
});
