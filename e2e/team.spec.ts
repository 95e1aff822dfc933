import { join } from "node:path";
import { expect } from "@playwright/test";
import { exampleIn } from "../lib/testing/manual";
import { model, sketch } from "../lib/testing/sketch";
import { inspectorOf, savedDesign, select } from "./support/canvas";
import { test } from "./support/own-apps";
import { button, expectSaved, openDesign } from "./support/workspace";

const EDITORS = 20;
const FIELDS_EACH = 3;

test("twenty editors at once, on two instances that share a store, lose no edit", async ({
  browser,
  start,
  home,
  newDatabase,
}) => {
  test.setTimeout(300_000);
  const manual = [...exampleIn("running.md", "sh", "For a team").matchAll(/^export (\w+)='?(.*?)'?$/gm)];
  const settings = Object.fromEntries(manual.map(([, name, value]) => [name, value]));
  expect(Object.keys(settings)).toContain("MODELWRIGHT_STORE_URL");
  settings.MODELWRIGHT_STORE_URL = (await newDatabase()).url;
  const apps = await Promise.all(
    ["a", "b"].map((name) => start({}, { ...settings, MODELWRIGHT_HOME: join(home, name) })),
  );

  // One sign-in serves both instances.
  const context = await browser.newContext({ baseURL: apps[0].url, viewport: { width: 1280, height: 720 } });
  const first = await context.newPage();
  await first.goto("/");
  await first.getByLabel("Password").fill(settings.MODELWRIGHT_PASSWORD);
  await button(first, "Sign in").click();
  await openDesign(first, sketch(model("Left"), model("Right")));
  const { pathname } = new URL(first.url());
  const tabs = [];
  for (let editor = 0; editor < EDITORS; editor += 1) {
    const tab = await context.newPage();
    await tab.goto(apps[editor % 2].url + pathname);
    await select(tab, editor < EDITORS / 2 ? "Left" : "Right");
    tabs.push(tab);
  }

  const namesOf = (editor: number) => Array.from({ length: FIELDS_EACH }, (_, round) => `field_${editor}_${round}`);
  await Promise.all(
    tabs.map(async (tab, editor) => {
      const entry = inspectorOf(tab).getByRole("textbox", { name: "Add a field" });
      for (const name of namesOf(editor)) {
        await entry.fill(name);
        await entry.press("Enter");
      }
    }),
  );
  for (const tab of tabs) {
    await expectSaved(tab);
    await expect(tab.getByText("changed elsewhere")).toHaveCount(0);
  }
  for (const tab of tabs) await tab.close();

  await first.goto(apps[1].url + pathname);
  const stored = (await savedDesign(first)).models.flatMap(({ fields }) => fields.map(({ name }) => name));
  expect(stored.sort()).toEqual(tabs.flatMap((_, editor) => namesOf(editor)).sort());
  await context.close();
});
