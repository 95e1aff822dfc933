import { expect } from "@playwright/test";
import { model } from "../lib/testing/sketch";
import { savedDesign, select } from "./support/canvas";
import { placed } from "./support/designs";
import { runCommand } from "./support/keyboard";
import {
  applyAndExpectUpToDate,
  button,
  connectTo,
  expectAccessible,
  openDesign,
  step,
  test,
} from "./support/workspace";

test("reference rows are typed and pasted, data steps are written and ordered, and an upgrade runs both", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase();
  await openDesign(page, placed(model("Plan", ["code!", "price:integer=0", "note"])));
  const dialog = page.getByRole("dialog");
  const cell = (name: string) => dialog.getByLabel(name, { exact: true });

  await select(page, "Plan");
  await runCommand(page, "Edit reference rows");
  await expect(cell("id of a new row")).toBeFocused();
  for (const [text, key] of [
    ["1", "Tab"],
    ["free", "Enter"],
    ["", "ArrowLeft"],
  ]) {
    await page.keyboard.type(text);
    await page.keyboard.press(key);
  }
  await cell("id of a new row").evaluate((input) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", 'code\tid\tnote\r\npro\t2\t"two\tparts"\r\nteam\t2\t\r\nold\t4\tNULL\r\n');
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  await expect(dialog).toContainText("Reference row 3 of Plan has the same key as an earlier one, 2.");
  await expectAccessible(page, "[role=dialog]");
  for (const key of [
    "ArrowDown",
    "3",
    "Enter",
    "Control+Delete",
    "Control+z",
    "Control+Delete",
    "ArrowUp",
    "Tab",
    "Tab",
    "9",
  ])
    await page.keyboard.press(key);
  await expect(dialog).toContainText("3 rows, kept in step by id");
  await page.keyboard.press("Escape");

  await runCommand(page, "Add a data step");
  const sqlOf = (place: number) => dialog.getByLabel("SQL of the step").nth(place);
  await expect(sqlOf(0)).toBeFocused();
  await page.keyboard.insertText("UPDATE plans SET note = nte || '!'");
  await expect(dialog).toContainText("reads the column nte, which plans does not have");
  await sqlOf(0).fill("INSERT INTO plans (code) SELECT string_agg(code, '+' ORDER BY id) FROM plans");
  await dialog.getByLabel("Name of the step").fill("Bundle all");
  await button(dialog, "Add a step").click();
  await expect(sqlOf(1)).toBeFocused();
  await page.keyboard.insertText("BEGIN; INSERT INTO plans (code) VALUES ('own')");
  await expect(dialog).toContainText("has BEGIN, but runs in the upgrade's transaction");
  await expectAccessible(page, "[role=dialog]");
  await sqlOf(1).fill("INSERT INTO plans (code) VALUES ('own')");
  await button(dialog, "Move up").last().click();
  await button(dialog, "Done").click();
  expect((await savedDesign(page)).dataSteps.map(({ name }) => name)).toEqual(["Step", "Bundle all"]);

  await connectTo(page, database);
  await button(page, "Preview upgrade").click();
  await expect(step(page, /reference rows of Plan/)).toContainText("Adds 3 rows");
  await expectAccessible(page, "aside[aria-label=Panel]");
  await applyAndExpectUpToDate(page);
  expect(
    (await database.sql("SELECT concat_ws(' ', id, code, price, note) FROM plans ORDER BY id")).flatMap(Object.values),
  ).toEqual(["1 free 0", "2 pro 0 two\tparts", "3 team 9", "4 own 0", "5 free+pro+team+own 0"]);
});
