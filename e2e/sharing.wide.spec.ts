import { expect, type Page } from "@playwright/test";
import { exampleDesign } from "../lib/sandbox/example-design";
import { box, dragBy, inspectorOf, savedDesign, select } from "./support/canvas";
import { button, expectAccessible, expectSaved, openDesign, test as workspaceTest } from "./support/workspace";

/** `page` and `other` are two people, each with the same design open. */
const test = workspaceTest.extend<{ other: Page }>({
  other: async ({ page, browser }, use) => {
    await openDesign(page, exampleDesign());
    const context = await browser.newContext();
    const other = await context.newPage();
    await other.goto(page.url());
    await use(other);
    await context.close();
  },
});
test.use({ viewport: { width: 1280, height: 720 } });

async function rename(page: Page, model: string, name: string) {
  await select(page, model);
  await inspectorOf(page).getByLabel("Name", { exact: true }).fill(name);
  await page.keyboard.press("Enter");
}

async function grip(page: Page, model: string) {
  const { x, y } = await box(page, model).boundingBox();
  return { x: x + 50, y: y + 8 };
}

test("edits made offline merge with another's, and a true conflict waits for a choice, over a reload too", async ({
  page,
  other,
}) => {
  await page.context().setOffline(true);
  await rename(page, "Person", "Client");
  await rename(page, "Clinic", "Practice");
  await expect(page.getByText("Your edits are kept in this browser")).toBeVisible();
  await expect(page.getByLabel("Save state")).toHaveText("Offline");
  await expectAccessible(page, "[role=status]");
  await rename(other, "Person", "Owner");
  await rename(other, "Invoice", "Bill");
  await expectSaved(other);
  await page.context().setOffline(false);
  await expect(page.getByText("Person changed elsewhere")).toBeVisible();
  for (const name of ["Owner", "Practice", "Bill"]) await expect(box(page, name)).toBeVisible();

  await expectSaved(page);
  await page.reload();
  await button(page, "Compare").click();
  await expect(page.getByRole("list", { name: "Differences" })).toHaveText("changedClient (was Owner)");
  await expectAccessible(page, "[role=status]");
  await button(page, "Use mine").click();
  for (const name of ["Client", "Practice"]) await expect(box(other, name)).toBeVisible();

  await other.keyboard.press("Control+z");
  await other.keyboard.press("Control+z");
  await expect(box(other, "Invoice")).toBeVisible();
  await expect(other.getByText("Owner changed elsewhere after your edit")).toBeVisible();
  await expect(box(other, "Client")).toBeVisible();
});

test("a box that another moves in the middle of a drag is a conflict, and so is a model deleted under an edit", async ({
  page,
  other,
}) => {
  const start = await grip(page, "Note");
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(start.x, start.y + 90, { steps: 4 });
  await dragBy(other, await grip(other, "Note"), { x: -30, y: 0 });
  // The other tab looks for edits twice, so this one would have too.
  for (let look = 0; look < 2; look += 1) await other.waitForResponse(/\/changes/);
  await page.mouse.up();
  // The hub of its polymorphic link moves with it.
  await expect(page.getByText(/(Note, subject|subject, Note) were also moved by someone else/)).toBeVisible();
  await expectAccessible(page, "[role=status]");
  const { note } = exampleDesign().layout.positions;
  expect((await savedDesign(page)).layout.positions.note.x).toBeLessThan(note.x);
  await button(page, "Use mine").click();
  expect((await savedDesign(page)).layout.positions.note.y).toBeGreaterThan(note.y + 50);

  await page.context().setOffline(true);
  await rename(page, "Dog", "Hound");
  await select(other, "Pet");
  await other.keyboard.press("Delete");
  await button(other.getByRole("dialog"), "Delete").click();
  await expectSaved(other);
  await page.context().setOffline(false);
  await expect(box(page, "Pet")).toBeHidden();
  await button(page, "Use mine").click();
  const expected = exampleDesign().models;
  expected[3].name = "Hound";
  expect((await savedDesign(page)).models).toEqual(expected);
});

workspaceTest("text that is still being typed outlasts a reload", async ({ page }) => {
  await page.clock.install();
  await openDesign(page, exampleDesign());
  await select(page, "Clinic");
  await page.clock.pauseAt(Date.now() + 60_000);
  await inspectorOf(page).getByLabel("Name", { exact: true }).fill("Practice");
  await page.reload();
  await page.clock.resume();
  await expect(box(page, "Practice")).toBeVisible();
  await expectSaved(page);
});
