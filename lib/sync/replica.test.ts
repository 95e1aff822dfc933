import { readFileSync } from "node:fs";
import { produce } from "immer";
import { expect, onTestFinished, test } from "vitest";
import { createDesign } from "../../prisma-free-db/designs";
import { changesSince, readRevision, saveChange } from "../../prisma-free-db/revisions";
import { openServerStore } from "../../prisma-free-db/store";
import { applyChange } from "../design/change";
import { compareDesigns } from "../design/merge/comparison";
import { tableNameOf } from "../design/naming";
import { exampleDesign } from "../sandbox/example-design";
import { testDatabase } from "../testing/database";
import { newShelf } from "../testing/shelf";
import { model, sketch } from "../testing/sketch";
import { Outbox } from "./outbox";
import { Replica } from "./replica";

/** Two instances of the app on one store. Tabs take them in turn. */
async function team(design = exampleDesign()) {
  const { url } = await testDatabase();
  const instances = [await openServerStore(url), await openServerStore(url)];
  onTestFinished(async () => void (await Promise.all(instances.map(({ close }) => close()))));
  const id = await createDesign(instances[0].store, design);
  let opened = 0;
  async function openTab(shelf = newShelf()) {
    const { store } = instances[opened++ % 2];
    const base = await readRevision(store, id);
    const tab = { design: base.design, state: undefined, network: "up" };
    const send = async (request) => {
      if (tab.network === "down") throw new TypeError("Failed to fetch");
      const answer = await request();
      if (tab.network === "loses answers") throw new TypeError("Failed to fetch");
      return answer;
    };
    const replica = new Replica(
      base,
      {
        read: () => tab.design,
        receive: (design) => Object.assign(tab, { design }),
        show: (state) => Object.assign(tab, { state }),
      },
      {
        save: (save) => send(() => saveChange(store, id, JSON.parse(JSON.stringify(save)))),
        changesSince: (revision) => send(() => changesSince(store, id, revision)),
        designAt: (revision) => send(async () => (await readRevision(store, id, revision)).design),
      },
      new Outbox(shelf, id),
    );
    const edit = (recipe) => {
      tab.design = produce(tab.design, (draft) => void recipe(draft));
      replica.edited();
      return replica.exchange();
    };
    return Object.assign(tab, { replica, edit });
  }
  return { id, openTab, stored: async () => (await readRevision(instances[1].store, id)).design };
}

const rename = (place, name) => (design) => Object.assign(design.models[place], { name });

test("in a true conflict the saved edit stands, ours is kept to choose, and the rest merges", async () => {
  const { openTab, stored } = await team();
  const shelf = newShelf();
  const [first, second] = [await openTab(), await openTab(shelf)];
  await first.edit(rename(1, "Owner"));
  await second.edit((design) => [rename(1, "Client")(design), rename(0, "Practice")(design)]);
  expect((await stored()).models.slice(0, 2)).toMatchObject([{ name: "Practice" }, { name: "Owner" }]);

  const reloaded = await openTab(shelf);
  await reloaded.replica.exchange();
  const [conflict] = reloaded.state.conflicts;
  expect(conflict.places).toEqual(["Person"]);
  expect(applyChange(reloaded.design, conflict.change).models[1].name).toBe("Client");
  reloaded.replica.dismiss(conflict);
  expect(shelf.length).toBe(0);
});

test("edits made offline outlast the tab, and merge with what others saved meanwhile", async () => {
  const { openTab, stored } = await team();
  const shelf = newShelf();
  const tab = Object.assign(await openTab(shelf), { network: "down" });
  expect(await tab.edit(rename(0, "Practice"))).toBe(false);
  expect(tab.state).toMatchObject({ status: "offline", hasUnsaved: true, isKept: true });
  await (await openTab()).edit(rename(1, "Owner"));

  await (await openTab(shelf)).replica.exchange();
  expect(compareDesigns(exampleDesign(), await stored()).map(({ words }) => words)).toEqual([
    "Practice (was Clinic)",
    "Owner (was Person)",
  ]);
  expect(shelf.length).toBe(0);
});

test.each(["the same tab", "a new tab"])(
  "a save whose answer was lost is no conflict with the next edit, in %s",
  async (where) => {
    const { openTab, stored } = await team();
    const shelf = newShelf();
    const tab = await openTab(shelf);
    await tab.replica.exchange();
    tab.network = "loses answers";
    await tab.edit(rename(0, "Prac"));
    await tab.edit(rename(0, "Practice"));
    expect((await stored()).models[0].name).toBe("Prac");

    const next = where === "a new tab" ? await openTab(shelf) : Object.assign(tab, { network: "up" });
    await next.replica.exchange();
    expect(next.state).toMatchObject({ status: "saved", conflicts: [] });
    expect((await stored()).models[0].name).toBe("Practice");
  },
);

test("a refused edit says why, and does not hold up the edit that mends it", async () => {
  const { openTab, stored } = await team();
  const tab = await openTab();
  await tab.edit(rename(0, 7));
  expect(tab.state).toMatchObject({ status: "refused", refusal: expect.stringContaining("models.0.name") });
  await tab.edit(rename(0, "Seven"));
  expect((await stored()).models[0].name).toBe("Seven");
});

test("edits that a tab left in format 1 keep the tables that they meant", async () => {
  const { id, openTab, stored } = await team({ ...sketch(model("Staff", [], { id: "staff" })), format: 1 });
  const shelf = newShelf();
  shelf.setItem(
    `modelwright.unsent.${id}.old`,
    readFileSync(`${import.meta.dirname}/fixtures/unsent-format-1.json`, "utf8"),
  );
  await (await openTab(shelf)).replica.exchange();
  expect((await stored()).models.map(tableNameOf)).toEqual(["teachers", "mediums", "campuses"]);
});
