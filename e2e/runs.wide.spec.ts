import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import pg from "pg";
import { startRelay } from "../lib/testing/relay";
import { callAction } from "./support/actions";
import { test } from "./support/own-apps";
import { addEmail, changedDesign, columnsOf, dropFax, PEOPLE, preview } from "./support/people";
import {
  button,
  chooseFromDatabaseMenu,
  chooseFromDesignMenu,
  connectTo,
  expectAccessible,
  expectSaved,
  renameDesign,
  step,
} from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

const PASSWORD = "open sesame";

/** Holds the drop of a column up while someone has advisory lock 7. A wait for a lock would time out on a slow machine. */
const GATE = `
  CREATE FUNCTION information_schema.gate() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
    WHILE current_query() LIKE '%people DROP COLUMN%' AND EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND objid = 7)
    LOOP PERFORM pg_sleep(0.1); END LOOP;
  END $$;
  CREATE EVENT TRIGGER gate ON ddl_command_end EXECUTE FUNCTION information_schema.gate()`;

async function signIn(page: Page, name: string) {
  await page.getByLabel("Your name").fill(name);
  await page.getByLabel("Password").fill(PASSWORD);
  await button(page, "Sign in").click();
  await expectSaved(page);
}

function includeFax(page: Page) {
  return step(page, /fax/).getByRole("checkbox", { name: "Include" });
}

test("a run shows after a reload and on another instance, which cancels it, and it bears the name given at sign-in", async ({
  page,
  context,
  start,
  home,
  newDatabase,
}) => {
  const [store, database] = [await newDatabase(), await newDatabase(PEOPLE)];
  const settings = { MODELWRIGHT_STORE_URL: store.url, MODELWRIGHT_PASSWORD: PASSWORD, MODELWRIGHT_KEY: "shared key" };
  const [first, second] = await Promise.all(
    ["a", "b"].map((name) => start({}, { ...settings, MODELWRIGHT_HOME: join(home, name) })),
  );
  await page.goto(first.url);
  await signIn(page, "Zoë <b>");
  const wanted = { from: "text", text: JSON.stringify(await changedDesign(database, dropFax)), source: "design.json" };
  const path = `/designs/${await callAction(page.request, "createDesign", wanted, first.url)}`;
  await page.goto(first.url + path);
  await connectTo(page, database);
  await button(page, "Preview upgrade").click();

  const reader = new pg.Client({ connectionString: database.url, application_name: "nightly report" });
  await reader.connect();
  await reader.query(`${GATE}; SELECT pg_advisory_lock(7)`);
  await includeFax(page).check();
  await button(page, "Apply 1 step").click();
  await expect(page.getByText("An upgrade is running")).toBeVisible();
  await page.reload();
  await expect(page.getByText(/^Step 1 of 1: .*fax/)).toBeVisible();
  await expectAccessible(page, "aside:last-of-type");
  await expect(page.getByText(/held back|Apply \d/)).toHaveCount(0);
  const other = await context.newPage();
  await other.goto(second.url + path);
  await expect(other.getByText("An upgrade is running")).toBeVisible();
  await button(other, "Close the panel").click();
  await expect(other.getByText(`Upgrade of ${database.name}, by Zoë <b>:`)).toBeVisible();
  await expectAccessible(other, "[role=status]");
  await button(other, "Cancel").click();
  for (const tab of [page, other]) await expect(tab.getByRole("alert").filter({ hasText: /cancelled/i })).toBeVisible();
  await other.reload();
  await expect(other.getByRole("alert").filter({ hasText: /cancelled/i })).toBeVisible();
  await other.close();
  expect(await columnsOf(database)).toContain("fax");

  await includeFax(page).check();
  await expect(page.getByText(/cancelled/i)).toHaveCount(0);
  await reader.query("BEGIN; SELECT FROM people");
  await button(page, "Apply 1 step").click();
  await expect(page.getByRole("status").filter({ hasText: "nightly report" })).toBeVisible();
  await reader.end();
  await page.reload();
  await expect(page.getByText("Applied 1 step.")).toBeVisible();
  expect(await columnsOf(database)).not.toContain("fax");
  await chooseFromDatabaseMenu(page, "edit connections");
  await expect(page.getByRole("listitem", { name: database.name })).toContainText(/up to date.*by Zoë <b>.*Person.fax/);
  await expect(page.getByRole("listitem", { name: "Sandbox" })).toContainText("behind by 1 step");
  await expectAccessible(page, "[role=dialog]");
  await page.keyboard.press("Escape");

  // A browser drops the cookie when the sign-in expires.
  await context.clearCookies();
  await renameDesign(page, "Edited while signed out");
  await expect(page.getByText(/You are signed out.*Your edits are kept/)).toBeVisible();
  await expect(page.getByLabel("Save state")).toHaveText("Not saved");
  await button(page, "Reload").click();
  await signIn(page, "Ben");
  await expect
    .poll(() => store.sql("SELECT saved_by FROM modelwright_store.changes WHERE change LIKE '%while signed out%'"))
    .toEqual([{ saved_by: "Ben" }]);
  await chooseFromDesignMenu(page, "Versions");
  await expect(button(page, /^As it began/)).toContainText("Zoë <b>");
  await button(page, "Signed in as Ben").click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await expect(page.getByLabel("Password")).toBeVisible();
});

test("a silent database ends in a sentence and holds up no save, and an edited URL takes no ticks along", async ({
  page,
  newDatabase,
}) => {
  const [database, twin] = [await newDatabase(PEOPLE), await newDatabase(PEOPLE)];
  const relay = await startRelay(database.url);
  await preview(page, { ...database, url: `${relay.url}?connect_timeout=2` }, (person) => {
    addEmail(person);
    dropFax(person);
  });
  await expect(page.getByText(`127.0.0.1:${relay.port}/${database.name}`)).toBeVisible();
  await includeFax(page).check();
  await page.getByRole("checkbox", { name: "Low-lock mode" }).check();
  await page.getByRole("tab", { name: "History" }).click();
  await page.getByRole("tab", { name: "Preview" }).click();
  await expect(includeFax(page)).toBeChecked();
  await expect(page.getByRole("checkbox", { name: "Low-lock mode" })).toBeChecked();

  await expect(button(page, "Apply 3 steps")).toBeEnabled();
  // This silence would end only after half a minute.
  relay.silenceAfter("BEGIN");
  const [silent] = await Promise.all([
    page.waitForResponse((response) => response.request().postData()?.includes(`"choices"`) ?? false),
    button(page, "Look at the database again").click(),
  ]);
  await Promise.all([
    page.waitForResponse((response) => response.request().postData()?.includes("in the silence") ?? false),
    renameDesign(page, "Saved in the silence"),
  ]);
  expect(silent.request().timing().responseEnd).toBe(-1);
  await expectSaved(page);
  await expect(page.getByText(/did not answer within 2 seconds/)).toBeVisible();
  await expect(button(page, /^Undo: /)).toHaveCount(0);
  await chooseFromDatabaseMenu(page, "edit connections");
  await expect(page.getByRole("listitem", { name: database.name })).toContainText("out of reach");
  relay.stop();
  await button(page, `Edit ${database.name}`).click();
  await page.getByRole("textbox", { name: "URL" }).fill(`${database.url}?port=abc`);
  await button(page, "Save").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("port");
  await page.getByRole("textbox", { name: "URL" }).fill(database.url);
  await button(page, "Save").click();
  await expect(page.getByRole("listitem", { name: database.name })).toContainText("behind by 3 steps");
  await page.keyboard.press("Escape");

  await includeFax(page).check();
  await expect(button(page, "Apply 3 steps")).toBeEnabled();
  // This tab has not yet heard of the other tab's edit when Apply is pressed.
  let hear: () => void;
  const heard = new Promise<void>((resolve) => {
    hear = resolve;
  });
  await page.route(/\/changes/, (route) => heard.then(() => route.continue()));
  const connections = await callAction(page.request, "listConnections", "$undefined");
  const { id, name } = connections.find((connection) => connection.name === database.name);
  const twinRelay = await startRelay(twin.url);
  const url = `${twinRelay.url}?connect_timeout=2`;
  await callAction(page.request, "saveConnection", { id, name, url, readOnly: false, production: false });
  await button(page, "Apply 3 steps").click();
  await expect(page.getByRole("alert").filter({ hasText: "was edited" })).toContainText(twin.name);
  hear();
  await expect(page.getByText("Your ticks and answers were for the old one")).toBeVisible();
  await expect(includeFax(page)).not.toBeChecked();

  // In the middle of an apply, Cancel ends it, though the server never hears of that.
  await includeFax(page).check();
  await page.getByRole("checkbox", { name: "Low-lock mode" }).uncheck();
  await expect(button(page, "Apply 3 steps")).toBeEnabled();
  twinRelay.silenceAfter("ADD COLUMN email");
  await button(page, "Apply 3 steps").click();
  await expect.poll(twinRelay.isSilent).toBe(true);
  await button(page, "Cancel").click();
  await expect(page.getByRole("alert").filter({ hasText: /cancel.*Nothing has changed/ })).toBeVisible();
  twinRelay.stop();
  for (const untouched of [database, twin]) expect(await columnsOf(untouched)).toContain("fax");
});
