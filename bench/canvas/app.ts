import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import type { Design } from "../../lib/design/design";
import { packageFolder } from "../../lib/launch/folders.js";

/** As a user starts it, with a data folder of its own. */
export async function startApp(
  words = ["lib/launch/main.js", "start"],
): Promise<{ url: string; stop(): Promise<void> }> {
  const home = mkdtempSync(join(tmpdir(), "modelwright-bench-"));
  const child = spawn(process.execPath, words, {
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
export async function upload(page: Page, appUrl: string, design: Design): Promise<string> {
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
