import { expect } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { emptyDesign } from "../lib/design/design";
import { parseDesign } from "../lib/design/file";
import { exampleDesign } from "../lib/sandbox/example-design";
import {
  button,
  chooseFiles,
  chooseFromDesignMenu,
  designMenu,
  downloaded,
  expectAccessible,
  expectSaved,
  leadingToDesign,
  openDesign,
  openExample,
  renameDesign,
  test,
} from "./support/workspace";

test("a design is renamed, duplicated, downloaded, deleted and brought back", async ({ page }) => {
  await openExample(page);
  await renameDesign(page, "Кліника <b>");
  await chooseFromDesignMenu(page, "Duplicate this design");
  await leadingToDesign(page, () => button(page, "Duplicate").click());
  await expect(designMenu(page)).toHaveText("Кліника <b> copy");

  const file = await downloaded(page, () => chooseFromDesignMenu(page, "Download as a file"));
  expect(file.name).toBe("кліника-b-copy.json");
  expect(parseDesign(file.bytes.toString()).models).toEqual(exampleDesign().models);

  await chooseFromDesignMenu(page, "Delete this design");
  await leadingToDesign(page, () => button(page, "Delete").click());
  await expect(designMenu(page)).toHaveText("Кліника <b>");
  await chooseFromDesignMenu(page, "Deleted designs");
  const deleted = page.getByRole("dialog").getByRole("listitem").filter({ hasText: "Кліника <b> copy" });
  await leadingToDesign(page, () => button(deleted, "Bring back").click());
  await expect(designMenu(page)).toHaveText("Кліника <b> copy");

  const newer = { name: "next.json", mimeType: "application/json", buffer: Buffer.from('{"format": 99}') };
  await chooseFiles(page, () => chooseFromDesignMenu(page, "Open a design file"), newer);
  await expect(page.getByText("next.json has format 99, from a newer version")).toBeVisible();
});

test("two tabs see each other's edits, and a true conflict waits for a choice", async ({ page, browser }) => {
  await openDesign(page, emptyDesign("Shared"));
  const otherContext = await browser.newContext();
  const other = await otherContext.newPage();
  await other.goto(page.url());
  await renameDesign(other, "Seen");
  await expect(designMenu(page)).toHaveText("Seen");

  await page.context().setOffline(true);
  await renameDesign(page, "Mine");
  await expect(page.getByText("Your edits are kept in this browser")).toBeVisible();
  await renameDesign(other, "Theirs");
  await expectSaved(other);
  await page.context().setOffline(false);
  await expect(page.getByText("the design's name changed elsewhere")).toBeVisible();
  await expect(designMenu(page)).toHaveText("Theirs");

  await button(page, "Use mine").click();
  await expect(designMenu(other)).toHaveText("Mine");
  await otherContext.close();
});

test("a named version is compared with the present and restored", async ({ page }) => {
  await openExample(page);
  await chooseFromDesignMenu(page, "Versions");
  await button(page, "Name the present version…").click();
  await page.getByRole("dialog").getByLabel("Name").fill("Launch");
  await button(page, "Keep").click();

  const changed = exampleDesign();
  changed.models[1].fields[2].name = "mobile";
  changed.models[4].fields = [];
  // Makes a save as large as that of a big import.
  changed.formerNames.person = ["x".repeat(2_000_000)];
  await button(page, "Import").click();
  await page.getByRole("tab", { name: "Files or a folder" }).click();
  const file = { name: "changed.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(changed)) };
  await chooseFiles(page, () => button(page, "Choose files…").click(), file);
  await page.getByRole("radio", { name: "Replace Vet clinic" }).check();
  await button(page.getByRole("dialog"), "Import").click();

  await expect(page.getByRole("dialog")).toBeHidden();
  await expectSaved(page);
  await button(page, /^Launch/).click();
  await expect(page.getByRole("list", { name: "Differences" }).getByRole("listitem")).toHaveText([
    "changedPerson.mobile (was phone)",
    "removedCat.indoor",
  ]);
  await expectAccessible(page, "aside:last-of-type");
  await button(page, "Restore this version").click();
  await expect(page.getByText("The models are the same as now.")).toBeVisible();
  await expect(button(page, /^Before a restore/)).toBeVisible();
});

test("the Code panel highlights, copies and zips the export", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openExample(page);
  await button(page, "Code").click();
  const code = page.getByRole("region", { name: "schema.ts" });
  await expect(code.getByText("import", { exact: true }).first()).toHaveAttribute("style", /--color-poly/);
  await expectAccessible(page, "aside:last-of-type");

  const zip = await downloaded(page, () => button(page, "Download .zip").click());
  const schema = strFromU8(unzipSync(zip.bytes)["schema.ts"]);
  expect(schema).toContain('"clinics_people"');
  await button(page, "Copy").click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(schema);

  await page.getByLabel("Format").selectOption("svg");
  const png = await downloaded(page, () => button(page, "Download .png").click());
  expect(png.bytes.subarray(1, 4).toString()).toBe("PNG");
  expect(png.bytes.readUInt32BE(16)).toBeGreaterThan(1000);
});
