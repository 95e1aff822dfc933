import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type Page } from "@playwright/test";
import { exportDesign } from "../lib/export";
import { fileStem } from "../lib/export/models/code-names";
import { writeExport } from "../lib/export/write";
import { findBrowser } from "../lib/launch/scripts/browser.js";
import { arrange } from "../lib/layout/arrange";
import { draw } from "../lib/layout/draw";
import { largeDesign } from "../lib/testing/large-design";
import { startApp } from "./canvas/app";
import { median } from "./median";

const SAVES = 11;

/** From saving a model file to the new field on the canvas of `modelwright studio db/`. */
export default async function studioBench(): Promise<void> {
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    for (const count of [10, 200]) {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      page.setDefaultTimeout(120_000);
      const times = await timesFor(page, count);
      console.log(`${count} models: median ${median(times)} ms, longest ${Math.max(...times)} ms of ${SAVES} saves`);
      await page.close();
    }
  } finally {
    await browser.close();
  }
}

async function timesFor(page: Page, count: number): Promise<number[]> {
  const home = mkdtempSync(join(tmpdir(), "modelwright-bench-"));
  const design = largeDesign(count);
  await writeExport(
    exportDesign({ ...design, layout: { positions: arrange(draw(design)) } }, "models"),
    join(home, "db"),
  );
  const name = design.models[0]?.name ?? "";
  const path = join(home, "db", `${fileStem(name, "model")}.ts`);
  const studio = await startApp(["dist/cli.js", "studio", join(home, "db")]);
  try {
    await page.goto(studio.url);
    await page.getByRole("listbox").getByRole("option", { name, exact: true }).click();
    const box = page.getByRole("main").getByRole("group", { name, exact: true });
    const [code, times] = [readFileSync(path, "utf8"), [] as number[]];
    for (let save = 0; save < SAVES; save += 1) {
      // The pauses differ, so that the saves fall at all points between two of the tab's looks for changes.
      await sleep(500 + save * 97);
      const start = performance.now();
      writeFileSync(path, code.replace(/^export class .*\{$/m, `$&\n  saved${save} = field.text();`));
      await page.waitForFunction((text) => document.querySelector("main")?.textContent?.includes(text), `saved${save}`);
      times.push(Math.round(performance.now() - start));
      await box.getByText(`saved${save}`).waitFor();
    }
    return times;
  } finally {
    await studio.stop();
    rmSync(home, { recursive: true });
  }
}
