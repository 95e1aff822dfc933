import { readFileSync, rmSync } from "node:fs";
import { join, parse } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import type { NewDesign } from "../../app/actions/designs";
import type { Design } from "../../lib/design/design";
import { createDatabase, type ScratchDatabase } from "../../lib/testing/scratch-database";
import { callAction } from "./actions";
import { startApp, temporaryFolder } from "./app";

/** A test that fails on any error in the page, and can make databases on the real server. */
export const test = base.extend<{ newDatabase: (sql?: string) => Promise<ScratchDatabase> }, { appUrl: string }>({
  // Each worker has an app of its own, since an app opens whichever design was edited last.
  appUrl: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      if (process.env.MODELWRIGHT_TEST_URL) return use(process.env.MODELWRIGHT_TEST_URL);
      const home = temporaryFolder();
      const app = await startApp(home);
      await use(app.url);
      await app.stop();
      rmSync(home, { recursive: true, force: true });
    },
    { scope: "worker" },
  ],
  baseURL: ({ appUrl }, use) => use(appUrl),
  page: async ({ page }, use) => {
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
    await use(page);
    expect(errors).toEqual([]);
  },
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  newDatabase: async ({}, use) => {
    const made: ScratchDatabase[] = [];
    await use(async (sql) => {
      base.skip(!process.env.MODELWRIGHT_TEST_POSTGRES, "for want of a PostgreSQL server");
      made.unshift(await createDatabase(process.env.MODELWRIGHT_TEST_POSTGRES ?? "", sql));
      return made[0];
    });
    for (const database of made) await database.drop();
  },
});

export function button(scope: Page | Locator, name: string | RegExp) {
  return scope.getByRole("button", { name, exact: true });
}

export function designMenu(page: Page) {
  return button(page, /^Design: /);
}

export async function chooseFromDesignMenu(page: Page, item: string) {
  await designMenu(page).click();
  await page.getByRole("menuitem", { name: item }).click();
}

export async function chooseFromDatabaseMenu(page: Page, item: string) {
  await button(page, /^Database: /).click();
  await page.getByRole("menu").getByText(item).click();
}

export async function expectSaved(page: Page) {
  await expect(page.getByLabel("Save state")).toHaveText("Saved");
}

/** Does what leads to another design, and waits until that one is shown. */
export async function leadingToDesign(page: Page, action: () => Promise<unknown>) {
  const menu = await page.getByRole("button", { name: /^Design: /, includeHidden: true }).elementHandle();
  await action();
  await menu?.waitForElementState("hidden");
  await expectSaved(page);
}

/** A new example, with its rows in the Sandbox. */
export async function openExample(page: Page) {
  await openNew(page, { from: "example" });
}

/** Each test has a design of its own. */
export async function openDesign(page: Page, design: Design) {
  await openNew(page, { from: "text", text: JSON.stringify(design), source: "design.json" });
}

/** Calls the server action that the menu calls, which spares drawing another design first. */
async function openNew(page: Page, wanted: NewDesign) {
  await page.goto(`/designs/${await callAction(page.request, "createDesign", wanted)}`);
  await expectSaved(page);
}

export async function chooseFiles(
  page: Page,
  ask: () => Promise<unknown>,
  files: Parameters<Locator["setInputFiles"]>[0],
) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), ask()]);
  await chooser.setFiles(files);
}

export async function downloaded(page: Page, ask: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent("download"), ask()]);
  const path = await download.path();
  return { name: download.suggestedFilename(), path, bytes: readFileSync(path) };
}

export async function renameDesign(page: Page, name: string) {
  await chooseFromDesignMenu(page, "Rename this design");
  await page.getByRole("dialog").getByLabel("Name").fill(name);
  await button(page, "Rename").click();
}

/** Adds a connection under the database's own name, and chooses it. */
export async function connectTo(page: Page, { url, name }: ScratchDatabase, mark?: "Read-only" | "Production") {
  await chooseFromDatabaseMenu(page, "Add a connection");
  await page.getByRole("textbox", { name: "URL" }).fill(url);
  if (mark) await page.getByRole("checkbox", { name: mark }).check();
  await button(page, "Save").click();
  await expect(button(page, /^Database: /)).toContainText(name);
}

export function step(page: Page, summary: string | RegExp) {
  return page.getByRole("list", { name: "Steps" }).getByRole("listitem", { name: summary });
}

export async function applyAndExpectUpToDate(page: Page) {
  await button(page, /^Apply \d+ steps?$/).click();
  await expect(page.getByText(/^Applied \d+ steps?\.$/)).toBeVisible();
  await expect(page.getByText("is up to date")).toBeVisible();
}

let screens = 0;

/** Checks what `selector` holds, in both themes. `MODELWRIGHT_SCREENSHOTS` names a folder for a picture of each. */
export async function expectAccessible(page: Page, selector: string) {
  const folder = process.env.MODELWRIGHT_SCREENSHOTS;
  screens += 1;
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const path = folder && join(folder, `${parse(test.info().file).name}-${screens}-${colorScheme}.png`);
    if (path) await page.screenshot({ path, animations: "disabled" });
    // Sending axe to the page again would take longer than its run.
    const axeSource = (await page.evaluate(() => "axe" in window)) ? ";" : undefined;
    // The themes differ only in their colours, so the other rules run once.
    const rules = colorScheme === "dark" ? { runOnly: ["color-contrast", "link-in-text-block"] } : {};
    const axe = new AxeBuilder({ page, axeSource }).options({ resultTypes: ["violations"], ...rules });
    const { violations } = await axe.include(selector).setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${id} (${colorScheme}): ${nodes[0].html}`)).toEqual([]);
  }
}
