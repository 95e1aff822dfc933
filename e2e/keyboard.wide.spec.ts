import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { box, inspectorOf, madeBy } from "./support/canvas";
import { pressByKeys, runCommand, tabTo, typeInto } from "./support/keyboard";
import { button, downloaded, leadingToDesign, openExample, step, test } from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

const THEATRE = readFileSync(join(import.meta.dirname, "fixtures", "theatre.sql"), "utf8");

test("the whole main job by keyboard alone: import, remodel, preview, apply, export and revert", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(THEATRE);
  const { keyboard } = page;
  const [dialog, inspector] = [page.getByRole("dialog"), inspectorOf(page)];
  await openExample(page);
  await runCommand(page, "new design…");
  await leadingToDesign(page, () => typeInto(page, "Name", "Keys\n"));

  await runCommand(page, "import");
  await pressByKeys(button(dialog, "Add a connection…"));
  await typeInto(page, "URL", "");
  await keyboard.insertText(database.url);
  await keyboard.press("Enter");
  await expect(page.getByRole("list", { name: "Contents" })).toContainText("4 models");
  await pressByKeys(button(dialog, "Import"));
  await expect(box(page, "Play")).toBeVisible();

  await runCommand(page, "Play.author");
  await keyboard.press("F2");
  await typeInto(page, /^New name/, "playwright\n");
  await runCommand(page, "Member");
  await keyboard.press("s");
  await typeInto(page, /^New name/, "Actor\n");
  await typeInto(page, "Add a field", "voice:text!\n");
  await keyboard.press("Escape");
  await keyboard.press("e");
  await typeInto(page, /^New name/, "mood\n");
  await typeInto(page, "Add labels", "warm, cold\n");
  await runCommand(page, "add a model");
  await typeInto(page, /^New name/, "Review\n");
  await typeInto(page, "Add a field", "stars:numeric(2,1) = 0\nmood:mood\nage:int oops\n");
  await expect(page.getByText("“oops” cannot follow")).toBeVisible();
  await pressByKeys(button(inspector, "Choose a model"));
  await typeInto(page, "Choose a model", "Play\n", "combobox");
  await pressByKeys(button(inspector, "Add an index"));
  await typeInto(page, "Add an index", "stars\n", "combobox");
  await expect(madeBy(page)).toContainText(/REFERENCES play.*index_reviews_on_stars/);
  await runCommand(page, "Play");
  await keyboard.press("a");
  await typeInto(page, "Add a field", "language!\n");

  await keyboard.press("Control+u");
  await tabTo(page.getByLabel("Fill them with"));
  await keyboard.type("English\n");
  await expect(step(page, /Rename.*playwright/)).toBeVisible();
  await pressByKeys(button(page, /^Apply \d+ steps$/));
  await expect(page.getByText("is up to date")).toBeVisible();
  expect(await database.sql("SELECT playwright, language FROM play WHERE play_id = 1")).toEqual([
    { playwright: "Chekhov", language: "English" },
  ]);

  await keyboard.press("Control+e");
  const zip = await downloaded(page, () => pressByKeys(button(page, "Download .zip")));
  expect(strFromU8(unzipSync(zip.bytes)["actor.ts"])).toContain("class Actor extends Member");

  await runCommand(page, "history of upgrades");
  await pressByKeys(button(page, "Revert…"));
  await pressByKeys(button(page, /^Revert in/));
  await expect(page.getByText("Reverted.")).toBeVisible();
  expect(await database.sql("SELECT author FROM play WHERE play_id = 1")).toEqual([{ author: "Chekhov" }]);
});
