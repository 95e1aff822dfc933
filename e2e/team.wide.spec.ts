import { join } from "node:path";
import { type APIRequestContext, expect } from "@playwright/test";
import { produce } from "immer";
import { Outbox } from "../lib/sync/outbox";
import { Replica } from "../lib/sync/replica";
import { exampleIn } from "../lib/testing/manual";
import { newShelf } from "../lib/testing/shelf";
import { model, sketch } from "../lib/testing/sketch";
import { callAction } from "./support/actions";
import { inspectorOf, savedDesign, select } from "./support/canvas";
import { test } from "./support/own-apps";
import { button, expectSaved } from "./support/workspace";

const DESIGN = sketch(model("Left"), model("Right"));
const EDITORS = Array.from({ length: 20 }, (_, editor) => [0, 1].map((round) => `field_${editor}_${round}`));

/** The page's own saving code against a real instance, without the drawing that makes twenty tabs slow. */
async function addWithoutPage(request: APIRequestContext, origin: string, id: string, place: number, names: string[]) {
  let design = DESIGN;
  const replica = new Replica(
    { revision: 0, design },
    {
      read: () => design,
      receive: (received) => {
        design = received;
      },
      show: ({ conflicts }) => expect(conflicts).toEqual([]),
    },
    {
      save: (save) => callAction(request, "saveDesign", { id, save: JSON.stringify(save) }, origin),
      changesSince: async (revision) =>
        (await (await request.get(`${origin}/api/designs/${id}/changes?after=${revision}`)).json()).value,
      designAt: () => Promise.reject(new Error("No edit was left over from another tab.")),
    },
    new Outbox(newShelf(), id),
  );
  for (const name of names) {
    design = produce(design, ({ models }) => {
      models[place].fields.push({ id: name, name, type: { kind: "sql", name: "text" } });
    });
    expect(await replica.exchange()).toBe(true);
  }
}

test("twenty editors at once, on two instances that share a store, lose no edit", async ({
  browser,
  start,
  home,
  newDatabase,
}) => {
  const manual = [...exampleIn("running.md", "sh", "For a team").matchAll(/^export (\w+)='?(.*?)'?$/gm)];
  const settings = Object.fromEntries(manual.map(([, name, value]) => [name, value]));
  expect(Object.keys(settings)).toContain("MODELWRIGHT_STORE_URL");
  settings.MODELWRIGHT_STORE_URL = (await newDatabase()).url;
  const apps = await Promise.all(
    ["a", "b"].map((name) => start({}, { ...settings, MODELWRIGHT_HOME: join(home, name) })),
  );

  // One sign-in serves both instances.
  const context = await browser.newContext({ baseURL: apps[0].url });
  const tabs = [await context.newPage(), await context.newPage()];
  await tabs[0].goto("/");
  await tabs[0].getByLabel("Password").fill(settings.MODELWRIGHT_PASSWORD);
  await button(tabs[0], "Sign in").click();
  await expectSaved(tabs[0]);
  const wanted = { from: "text", text: JSON.stringify(DESIGN), source: "design.json" };
  const id = await callAction(context.request, "createDesign", wanted);
  for (const [place, tab] of tabs.entries()) {
    await tab.goto(`${apps[place].url}/designs/${id}`);
    await select(tab, "Left");
  }

  await Promise.all(
    EDITORS.map(async (names, editor) => {
      const tab = tabs[editor];
      if (!tab) return addWithoutPage(context.request, apps[editor % 2].url, id, Number(editor >= 10), names);
      const entry = inspectorOf(tab).getByRole("textbox", { name: "Add a field" });
      for (const name of names) {
        await entry.fill(name);
        await entry.press("Enter");
      }
      await expectSaved(tab);
    }),
  );
  for (const tab of tabs) await expect(tab.getByText("changed elsewhere")).toHaveCount(0);
  await tabs[1].reload();
  const stored = (await savedDesign(tabs[1])).models.flatMap(({ fields }) => fields.map(({ name }) => name));
  expect(stored.sort()).toEqual(EDITORS.flat().sort());
  await context.close();
});
