import { expect } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { parseDesign } from "../lib/design/file";
import { exampleDesign } from "../lib/sandbox/example-design";
import { model, sketch } from "../lib/testing/sketch";
import { callAction } from "./support/actions";
import { box, select } from "./support/canvas";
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
  renameDesign,
  step,
  test,
} from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("a design is renamed, duplicated, downloaded, deleted, brought back and opened from its file", async ({
  page,
}) => {
  await openDesign(page, sketch());
  await leadingToDesign(page, () => chooseFromDesignMenu(page, "New from the example"));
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
  await button(deleted, "Erase…").click();
  await expectAccessible(page, "[role=dialog]");
  await button(page, "Cancel").click();
  await expect(deleted).toBeVisible();
  await expectAccessible(page, "[role=dialog]");
  await leadingToDesign(page, () => button(deleted, "Bring back").click());
  await expect(designMenu(page)).toHaveText("Кліника <b> copy");

  const newer = { name: "next.json", mimeType: "application/json", buffer: Buffer.from('{"format": 99}') };
  await chooseFiles(page, () => chooseFromDesignMenu(page, "Open a design file"), newer);
  await expect(page.getByText("next.json has format 99, from a newer version")).toBeVisible();
  await expectAccessible(page, "[role=alert]");
  await leadingToDesign(page, () =>
    chooseFiles(page, () => chooseFromDesignMenu(page, "Open a design file"), file.path),
  );
  await expect(box(page, "Invoice")).toBeVisible();

  // Deleted and then erased, as from another tab.
  const id = new URL(page.url()).pathname.split("/").at(-1);
  await callAction(page.request, "deleteDesign", id);
  await expect(page.getByRole("dialog", { name: /was deleted/ })).toBeVisible();
  await expect(page.getByLabel("Save state")).toHaveText("Deleted");
  await button(page, "Bring it back").click();
  await expectSaved(page);
  await page.context().setOffline(true);
  await renameDesign(page, "Last copy");
  for (const action of ["deleteDesign", "eraseDesign"]) await callAction(page.request, action, id);
  await page.context().setOffline(false);
  await expect(page.getByRole("dialog", { name: "Last copy was erased" })).toBeVisible();
  await expectAccessible(page, "[role=dialog]");
  await leadingToDesign(page, () => button(page, "Save as a new design").click());
  await expect(designMenu(page)).toHaveText("Last copy");
});

test("a named version is compared with the present and restored", async ({ page }) => {
  await openDesign(page, exampleDesign());
  await chooseFromDesignMenu(page, "Versions");
  await button(page, "Name the present version…").click();
  await page.getByRole("dialog").getByLabel("Name").fill("Launch");
  await button(page, "Keep").click();
  await expect(button(page, /^Launch/)).toBeVisible();
  // A second name for the same state, given from another tab.
  await callAction(page.request, "nameVersion", { id: new URL(page.url()).pathname.split("/").at(-1), name: "Demo" });
  await expect(button(page, /^Demo/)).toBeVisible();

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
  await expect(box(page, "Person")).toContainText("change");
  await expectAccessible(page, "body");
  await button(page, "Steps and SQL…").click();
  await expect(step(page, "Rename Person.phone to mobile")).toContainText("ACCESS EXCLUSIVE");
  await expect(step(page, "Drop Pet.indoor")).toContainText("the rows were not asked");
  await expectAccessible(page, "[role=dialog]");
  const script = await downloaded(page, () => button(page, "Download the SQL").click());
  expect(script.bytes.toString()).toContain("RENAME COLUMN phone TO mobile;");
  await page.keyboard.press("Escape");
  await button(page, "Restore this version").click();
  await expect(page.getByText("The models are the same as now.")).toBeVisible();
  await expect(button(page, /^Before a restore/)).toBeVisible();
});

test("the Code panel follows the edits and the selection, and copies and zips the export", async ({
  page,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openDesign(page, exampleDesign());
  await button(page, "Code").click();
  await select(page, "Dog");
  await expect(page.getByRole("region", { name: "dog.ts" })).toContainText("class Dog extends Pet");
  await page.getByLabel("Format").selectOption("drizzle");
  const code = page.getByRole("region", { name: "schema.ts" });
  await expect(code.getByText("export", { exact: true }).first()).toHaveAttribute("style", /--color-poly/);
  await expectAccessible(page, "aside:last-of-type");

  await select(page, "Note");
  await expect(code.locator("[aria-current]")).toContainText('"notes"');
  await expect(code.locator("[aria-current]")).toBeInViewport();
  await box(page, "Note").getByText("Note").first().dblclick();
  await page.keyboard.type("Remark\n");
  await expect(code.locator("[aria-current]")).toContainText('"remarks"');

  const zip = await downloaded(page, () => button(page, "Download .zip").click());
  const schema = strFromU8(unzipSync(zip.bytes)["schema.ts"]);
  expect(schema).toContain('"clinics_people"');
  await button(page, "Copy").click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(schema);

  await page.getByRole("tab", { name: "runtime/" }).click();
  await page.getByLabel("File in runtime/").selectOption("runtime/record.ts");
  await expect(page.getByRole("region", { name: "runtime/record.ts" })).toContainText("class BaseRecord");
  await expectAccessible(page, "aside:last-of-type");
  await page.getByLabel("Format").selectOption("svg");
  await expect(page.getByRole("img", { name: "The diagram" })).toBeVisible();
  await expectAccessible(page, "aside:last-of-type");
});

test("the PNG of a diagram wider than any canvas has its boxes at both ends, at full size", async ({ page }) => {
  const positions = { Near: { x: 0, y: 0 }, Far: { x: 70_000, y: 0 } };
  await openDesign(page, { ...sketch(model("Near"), model("Far")), layout: { positions } });
  await button(page, "Code").click();
  await page.getByLabel("Format").selectOption("svg");
  const { bytes } = await downloaded(page, () => button(page, "Download .png").click());
  expect(bytes.readUInt32BE(16)).toBeGreaterThan(70_000);
  // The browser's own decoder reads the file, and counts the dark pixels of text in three strips of it.
  const ink = await page.evaluate(async (base64) => {
    const picture = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
    return [0, picture.width / 2, picture.width - 800].map((left) => {
      const context = new OffscreenCanvas(800, picture.height).getContext("2d");
      context.drawImage(picture, -left, 0);
      return context.getImageData(0, 0, 800, picture.height).data.filter((channel) => channel < 100).length;
    });
  }, bytes.toString("base64"));
  expect(ink.map((count) => count > 0)).toEqual([true, false, true]);
});
