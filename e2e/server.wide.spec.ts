import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { emptyDesign } from "../lib/design/design";
import { parseDesign, serializeDesign } from "../lib/design/file";
import { model, sketch } from "../lib/testing/sketch";
import { findProgram } from "../lib/testing/tools";
import { box } from "./support/canvas";
import { test } from "./support/own-apps";
import {
  applyAndExpectUpToDate,
  button,
  connectTo,
  designMenu,
  expectAccessible,
  expectSaved,
  renameDesign,
} from "./support/workspace";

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
  const damaged = await start();
  await page.goto(damaged.url);
  await expect(page.getByText(/could not be opened .* backups folder/)).toBeVisible();
  await damaged.stop();

  renameSync(join(home, "store"), join(home, "damaged"));
  await page.goto((await start()).url);
  await expect(designMenu(page)).toHaveText("Edited while it was down");
});

// A limit on the size of the server's files makes its writes fail, as a full disk does, and can be lifted again.
test("while the store cannot be written the page says so, and the edit is saved once it can", async ({
  page,
  start,
}) => {
  const prlimit = findProgram("prlimit");
  test.skip(!prlimit, "for want of prlimit");
  const app = await start();
  await page.goto(app.url);
  await expectSaved(page);
  const limit = (bytes: string) => execFileSync(prlimit, ["--pid", String(app.pid), `--fsize=${bytes}:`]);
  limit("1");
  await renameDesign(page, "No room");
  await expect(page.getByLabel("Save state")).toHaveText("Not saved");
  await expect(page.getByText(/disk is full/)).toBeVisible();
  limit("unlimited");
  await expectSaved(page);
  await page.reload();
  await expect(designMenu(page)).toHaveText("No room");
});

test("a taken port is refused with a sentence", async ({ start, baseURL }) => {
  const { port } = new URL(baseURL);
  await expect(start({ port })).rejects.toThrow(new RegExp(`^Port ${port} is taken\\. [^\\n]+\\n$`));
});

test("another address than loopback is refused without a password", async ({ start }) => {
  await expect(start({ host: "0.0.0.0" })).rejects.toThrow(/will not listen on "0.0.0.0" without a sign-in/);
});

test("a connection's password is in no answer, log, backup or file of the store", async ({
  page,
  start,
  home,
  newDatabase,
}) => {
  const [app, database] = [await start(), await newDatabase()];
  const answers: Promise<string>[] = [];
  page.on("requestfinished", (sent) =>
    answers.push(
      sent
        .response()
        .then((answer) => answer.text())
        .catch(() => ""),
    ),
  );
  await page.goto(app.url);
  await connectTo(page, database);
  await renameDesign(page, "Connected");
  await button(page, "Preview upgrade").click();
  await applyAndExpectUpToDate(page);
  await database.sql("ALTER TABLE modelwright.journal RENAME bindings TO broken");
  await page.reload();
  await button(page, "Preview upgrade").click();
  await expect(page.getByText("The database could not be read").first()).toBeVisible();
  const told = (await Promise.all(answers)).join();
  await app.stop();

  const { username, password } = new URL(database.url);
  expect(told).toContain(database.name);
  expect(told + app.output()).not.toContain(`${username}:${password}`);
  const files = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const holding = (text: string) =>
    files.filter(
      ({ parentPath, name }) =>
        !/blank|sandboxes/.test(parentPath) && readFileSync(join(parentPath, name)).includes(text),
    );
  expect(holding(database.name)).not.toEqual([]);
  expect(holding(`${username}:${password}`)).toEqual([]);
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

test("a design file is edited in place, and a checkout and a merge conflict show in the open tab", async ({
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

  const side = (pet: string, vet: string, own: string) =>
    serializeDesign({ ...sketch(model(pet, [], { id: "a" }), model(vet, [], { id: "b" }), model(own)), name: "Both" });
  const marked = `<<<<<<< HEAD\n${side("Pet", "Vet", "Toy")}=======\n${side("Animal", "Doctor", "Bowl")}>>>>>>> zoo\n`;
  writeFileSync(designFile, marked);
  await expect(page.getByText("Pet changed on both sides of a git merge, as did 1 more")).toBeVisible();
  await expect(box(page, "Bowl")).toBeVisible();
  await button(page, "Compare").click();
  await expectAccessible(page, "body");
  await button(page, "Take zoo").click();
  await expect(page.getByText("Vet changed on both sides of a git merge.")).toBeVisible();
  expect(readFileSync(designFile, "utf8")).toBe(marked);
  await button(page, "Keep HEAD").click();
  await expect(page.getByText("finish with git add")).toBeVisible();
  const { models } = parseDesign(readFileSync(designFile, "utf8"));
  expect(models.map(({ name }) => name).sort()).toEqual(["Animal", "Bowl", "Toy", "Vet"]);
  await button(page, "Dismiss").click();
  await expect(page.getByText("finish with git add")).toBeHidden();
});
