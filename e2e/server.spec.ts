import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { emptyDesign } from "../lib/design/design";
import { serializeDesign } from "../lib/design/file";
import { startApp, temporaryFolder } from "./support/app";
import { button, designMenu, expectSaved, renameDesign, test as workspaceTest } from "./support/workspace";

/** These tests start and stop apps of their own, on one data folder. */
const test = workspaceTest.extend<{
  home: string;
  start: (options?: object, env?: Record<string, string>) => ReturnType<typeof startApp>;
}>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  home: async ({}, use) => {
    const home = temporaryFolder();
    await use(home);
    rmSync(home, { recursive: true });
  },
  start: async ({ home }, use) => {
    const started: Awaited<ReturnType<typeof startApp>>[] = [];
    await use(async (options, env) => {
      started.unshift(await startApp(home, options, env));
      return started[0];
    });
    for (const app of started) await app.stop();
  },
});

/** `fetch` does not let its caller set Host. */
function statusOf(url: string, headers: Record<string, string>, method = "GET") {
  return new Promise((resolve, reject) => {
    request(url, { method, headers }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });
}

test("the first start opens the example, and edits survive a killed server, a closed tab and a damaged store", async ({
  page,
  start,
  home,
}) => {
  const app = await start();
  await page.goto(app.url);
  await expect(designMenu(page)).toHaveText("Vet clinic");
  await expect(start()).rejects.toThrow(`Modelwright is already running on ${home}, at ${app.url}`);
  await renameDesign(page, "Saved before the kill");
  await expectSaved(page);
  await app.stop("SIGKILL");

  const second = await start({ port: app.port });
  await page.reload();
  await expect(designMenu(page)).toHaveText("Saved before the kill");
  await second.stop();
  await renameDesign(page, "Edited while it was down");
  await expect(page.getByLabel("Save state")).toHaveText("Offline");
  await page.goto("about:blank");

  const third = await start({ port: app.port });
  await page.goto(app.url);
  await expect(designMenu(page)).toHaveText("Edited while it was down");
  await expectSaved(page);
  await third.stop();

  writeFileSync(join(home, "store", "global", "pg_control"), "damaged");
  await page.goto((await start()).url);
  await expect(page.getByText(/could not be opened .* backups folder/)).toBeVisible();
  const [backup] = readdirSync(join(home, "backups"));
  expect(readFileSync(join(home, "backups", backup), "utf8")).toContain("Edited while it was down");
});

test("a taken port is refused with a sentence", async ({ start, baseURL }) => {
  const { port } = new URL(baseURL);
  await expect(start({ port })).rejects.toThrow(new RegExp(`^Port ${port} is taken\\. [^\\n]+\\n$`));
});

test("another site's page cannot drive the app", async ({ baseURL }) => {
  const runs = `${baseURL}/api/runs`;
  expect(await statusOf(runs, { origin: baseURL }, "POST")).toBe(200);
  expect(await statusOf(runs, { origin: "https://example.com" }, "POST")).toBe(403);
  expect(await statusOf(runs, { origin: "null" }, "POST")).toBe(403);
  expect(await statusOf(runs, { host: "example.com", origin: "http://example.com" }, "POST")).toBe(403);
  expect(await statusOf(baseURL, { host: "localhost.example.com" })).toBe(403);
  const icon = `${baseURL}/icon.svg`;
  expect(await statusOf(icon, { "sec-fetch-site": "cross-site", "sec-fetch-dest": "image" })).toBe(403);
  expect(await statusOf(icon, { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" })).toBe(200);
  const policy = (await fetch(icon)).headers.get("content-security-policy");
  expect(policy).toMatch(/script-src 'self' 'nonce-[^']+';.*frame-ancestors 'none'/);
});

test("with a password nothing is served before the sign-in, and guesses are limited", async ({
  page,
  start,
  newDatabase,
}) => {
  const store = await newDatabase();
  const { url } = await start({}, { MODELWRIGHT_PASSWORD: "open sesame", MODELWRIGHT_STORE_URL: store.url });
  const forged = { cookie: `modelwright_session=${Date.now() + 60_000}.${"0".repeat(64)}` };
  for (const path of ["/", "/icon.svg", "/api/designs/any/changes"])
    expect(await statusOf(url + path, forged)).toBe(401);
  expect(await statusOf(url, { "next-action": "any" }, "POST")).toBe(401);

  await page.goto(url);
  await page.getByLabel("Password").fill("open barley");
  await button(page, "Sign in").click();
  await expect(page.getByRole("alert")).toHaveText("That is not the password.");
  await page.getByLabel("Password").fill("open sesame");
  await button(page, "Sign in").click();
  await renameDesign(page, "Ours");
  await expectSaved(page);
  expect(await store.sql("SELECT name FROM modelwright_store.designs")).toEqual([{ name: "Ours" }]);

  const guess = async (password: string) =>
    (await fetch(url, { method: "POST", redirect: "manual", body: new URLSearchParams({ password }) })).status;
  const statuses = [];
  for (const password of ["a", "b", "c", "d", "open sesame"]) statuses.push(await guess(password));
  expect(statuses).toEqual([401, 401, 401, 401, 429]);
});

test("a design file is edited in place, and a checkout shows in the open tab", async ({
  page,
  start,
  home,
  newDatabase,
}) => {
  const designFile = join(home, "design.json");
  writeFileSync(designFile, serializeDesign(emptyDesign("On main")));
  await page.goto((await start({ designFile }, { MODELWRIGHT_STORE_URL: (await newDatabase()).url })).url);
  await renameDesign(page, "Edited");
  await expectSaved(page);
  expect(JSON.parse(readFileSync(designFile, "utf8")).name).toBe("Edited");
  writeFileSync(designFile, serializeDesign(emptyDesign("On a branch")));
  await expect(designMenu(page)).toHaveText("On a branch");
});
