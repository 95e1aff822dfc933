import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import Elk from "elkjs/lib/elk.bundled.js";
import type { Design } from "../lib/design/design";
import { packageFolder } from "../lib/launch/folders.js";
import { findBrowser } from "../lib/launch/scripts/browser.js";
import { arrange } from "../lib/layout/arrange";
import { draw } from "../lib/layout/draw";
import { largeDesign } from "../lib/testing/large-design";
import { serveBaseline, timeDefaultLayering } from "./canvas/baseline";
import { compare, measureGestures, measureOpening, measureTyping } from "./canvas/measures";
import { settle, watchFrames } from "./canvas/timing";

/** The built app against plain React Flow, in one Chromium, on 1,000 models of twelve fields with 1,500 associations. */
export default async function canvasBench(): Promise<void> {
  const [large, small] = [await arranged(largeDesign(1000)), await arranged(largeDesign(10))];
  const app = await startApp();
  const baseline = await serveBaseline(large);
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.setDefaultTimeout(120_000);
    const [smallUrl, largeUrl] = [await upload(page, app.url, small), await upload(page, app.url, large)];

    const plainOpening = await measureOpening(page, baseline.url, ".react-flow__edge");
    const plainFrames = await measureGestures(page, large);
    const plainLayering = await timeDefaultLayering(page, large);

    compare(
      "Opening",
      await measureOpening(page, largeUrl, "[data-overview]"),
      plainOpening,
      "plain React Flow",
      "0.5",
    );
    for (const [name, frame] of await measureGestures(page, large))
      compare(`A frame of ${name}`, frame, plainFrames.get(name) ?? Number.NaN, "plain React Flow", "0.33, or 16.7 ms");

    const few = await measureTyping(page, smallUrl);
    const many = await measureTyping(page, largeUrl);
    compare("A keystroke", many.keystroke, few.keystroke, "with ten models", "2");
    console.log(
      `  The design follows at the next pause, with a longest frame of ${many.longest.toFixed(0)} ms (${few.longest.toFixed(0)} ms with ten), and saves ${many.bytes} bytes.`,
    );

    // Every box is moved first, so that the arrangement has them all to put back.
    await page.getByRole("button", { name: "Fit" }).click();
    for (const keys of ["ControlOrMeta+a", "Shift+ArrowRight", "Escape"]) await page.keyboard.press(keys);
    await page.waitForFunction(() => !document.querySelector("[data-routing]"));
    await settle(page);
    const button = page.getByRole("button", { name: "Arrange" });
    const { total, longest } = await watchFrames(page, async () => {
      await button.click();
      await page.locator("button:enabled", { hasText: "Arrange" }).waitFor();
    });
    compare("Arrangement", total, plainLayering, "ELK's default layering", "1");
    console.log(`  The longest frame meanwhile took ${longest.toFixed(0)} ms.`);
  } finally {
    await browser.close();
    baseline.stop();
    await app.stop();
  }
}

async function arranged(design: Design): Promise<Design> {
  return { ...design, layout: { positions: await arrange(draw(design), new Elk()) } };
}

/** As a user starts it, with a data folder of its own. */
async function startApp(): Promise<{ url: string; stop(): Promise<void> }> {
  const home = mkdtempSync(join(tmpdir(), "modelwright-bench-"));
  const child = spawn(process.execPath, ["lib/launch/main.js", "start"], {
    cwd: packageFolder(),
    env: { ...process.env, PORT: "0", MODELWRIGHT_HOME: home, MODELWRIGHT_STORE_URL: "", MODELWRIGHT_PASSWORD: "" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", (chunk) => {
      output += chunk;
      const found = /running at (\S+)\n/.exec(output)?.[1];
      if (found) resolve(found);
    });
    void closed.then(() => reject(new Error(`The app did not start.\n${output}`)));
  });
  return {
    url,
    async stop() {
      child.kill();
      await closed;
      rmSync(home, { recursive: true, force: true });
    },
  };
}

/** Opens the design as a file, and gives its address. */
async function upload(page: Page, appUrl: string, design: Design): Promise<string> {
  await page.goto(appUrl);
  await page.getByRole("button", { name: /^Design: / }).click();
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("menuitem", { name: "Open a design file" }).click(),
  ]);
  await chooser.setFiles({
    name: "design.json",
    mimeType: "application/json",
    buffer: Buffer.from(JSON.stringify(design)),
  });
  await page.getByRole("button", { name: `Design: ${design.name}` }).waitFor();
  return page.url();
}
