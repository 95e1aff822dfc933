import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { box, inspectorOf, pick, select } from "./support/canvas";
import { typeInto } from "./support/keyboard";
import {
  applyAndExpectUpToDate,
  button,
  chooseFromDatabaseMenu,
  chooseFromDesignMenu,
  expectSaved,
  leadingToDesign,
  openExample,
  step,
  test,
} from "./support/workspace";

test.use({ viewport: { width: 1400, height: 740 }, deviceScaleFactor: process.env.MODELWRIGHT_PICTURES ? 1.5 : 1 });

/** `MODELWRIGHT_PICTURES=docs/pictures` renews the tutorial's pictures. */
async function picture(page: Page, name: string) {
  const folder = process.env.MODELWRIGHT_PICTURES;
  if (!folder) return;
  await page.mouse.move(0, 0);
  await expectSaved(page);
  await page.screenshot({ path: join(folder, `${name}.png`), animations: "disabled" });
}

async function addModel(page: Page, key: "m" | "s", name: string, fields: string) {
  await page.keyboard.press(key);
  await typeInto(page, /^New name/, `${name}\n`);
  await typeInto(page, "Add a field", fields);
  await page.keyboard.press("Escape");
}

async function arrange(page: Page) {
  await button(page, "Arrange").click();
  await expect(button(page, "Arrange")).toBeEnabled();
}

test("the tutorial goes as it is written", async ({ page }) => {
  await openExample(page);
  await chooseFromDesignMenu(page, "New design");
  await page.getByRole("dialog").getByLabel("Name").fill("Blog");
  await leadingToDesign(page, () => button(page, "Create").click());
  await addModel(page, "m", "Post", "title!\npublished_at\n");
  await addModel(page, "s", "Article", "body!\n");
  await select(page, "Post");
  await addModel(page, "s", "Video", "url!\nseconds:integer\n");
  await arrange(page);
  await picture(page, "family");

  await addModel(page, "m", "Photo", "file!\n");
  await addModel(page, "m", "Comment", "body!\nsubject:polymorphic!\n");
  await button(inspectorOf(page), /^subject/).click();
  for (const target of ["Post", "Photo"]) await pick(page, "Add a target", target);
  await arrange(page);
  await expect(box(page, "Comment")).toContainText("subject → 2 types");
  await picture(page, "polymorphic");

  await button(page, "Preview upgrade").click();
  await expect(step(page, /Create Comment/)).toContainText("subject_type");
  await expect(box(page, "Article")).toBeInViewport({ ratio: 1 });
  await picture(page, "preview");
  await applyAndExpectUpToDate(page);
  await chooseFromDatabaseMenu(page, "View the Sandbox's rows");
  await button(page, "Add sample rows").click();
  await expect(page.getByText("Added 24 rows.")).toBeVisible();
  await button(page.getByRole("dialog"), "Close").click();

  await box(page, "Post").getByText("title").dblclick();
  await typeInto(page, "New name for title", "headline\n");
  await button(page, "New field").click();
  await page.keyboard.type("author!\n");
  await page.keyboard.press("Escape");
  await expect(step(page, /Rename.*headline/)).toContainText("RENAME COLUMN title TO headline");
  await expect(page.getByRole("list", { name: "Blockers" })).toContainText("8 rows");
  await picture(page, "rename");
  await page.getByLabel("Fill them with").fill("anonymous");
  await button(page, "Fill").click();
  await expect(page.getByRole("list", { name: "Blockers" })).toBeHidden();
  await applyAndExpectUpToDate(page);

  await button(page, "Code").click();
  await select(page, "Comment");
  await expect(page.getByRole("region", { name: "comment.ts" })).toContainText("class Comment");
  await picture(page, "code");
});
