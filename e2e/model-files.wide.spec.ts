import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "@playwright/test";
import { manualBlocks } from "../lib/testing/export/model-project";
import { box } from "./support/canvas";
import { test } from "./support/own-apps";

test("studio edits a folder of model files both ways, and names the line of one that does not parse", async ({
  page,
  home,
  start,
}) => {
  for (const { path, text } of manualBlocks().filter((block) => block.path.startsWith("db/"))) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), text);
  }
  const path = join(home, "db/pet.ts");
  const read = () => readFileSync(path, "utf8");
  const byHand = read().replace("\n\n  greet", "\n  colour = field.text();$&");
  await page.goto((await start({ designFile: join(home, "db") })).url);
  await expect(box(page, "Dog")).toContainText("breed");

  writeFileSync(path, byHand.replace("field.text();", "field.text(;"));
  await expect(page.getByText(/pet\.ts, line 14: Unexpected token/)).toBeVisible();
  writeFileSync(path, byHand);
  await box(page, "Dog").getByText("colour").dblclick();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("coat\n");
  await expect.poll(read).toBe(byHand.replace("colour = field.text()", 'coat = field.text({ formerly: "colour" })'));
});
