import { expect } from "@playwright/test";
import { parseType } from "../lib/design/field-type";
import { box, savedDesign } from "./support/canvas";
import { addEmail, changedDesign, columnsOf, PEOPLE, preview } from "./support/people";
import {
  applyAndExpectUpToDate,
  button,
  chooseFromDatabaseMenu,
  connectTo,
  downloaded,
  expectAccessible,
  openDesign,
  step,
  test,
} from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("blockers are answered in place, a likely rename is confirmed, and the answers stay in the design", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(PEOPLE);
  await preview(page, database, (_, field) => {
    field("name").required = true;
    field("age").type = parseType("integer");
    Object.assign(field("fax"), { id: "fax_number", name: "fax_number" });
  });
  const blockers = page.getByRole("list", { name: "Blockers" }).getByRole("listitem");
  await expect(blockers.filter({ hasText: "people.name" })).toContainText("2 rows");
  await expect(button(page, /^Apply/)).toBeDisabled();
  await expectAccessible(page, "aside:last-of-type");

  await page.getByLabel("Fill them with").fill("unknown");
  await button(page, "Fill").click();
  await page.getByLabel("Convert with").fill("nullif(age, 'n/a')::integer");
  await button(page, "Convert").click();
  await button(page, "Yes, it is a rename").click();
  await expect(step(page, /Rename/)).toBeVisible();

  await page.reload();
  await button(page, "Preview upgrade").click();
  await expect(page.getByRole("list", { name: "Answers" })).toContainText("people.name: empty rows get 'unknown'");
  for (const include of await page.getByRole("checkbox", { name: "Include", exact: true }).all()) await include.check();
  await applyAndExpectUpToDate(page);
  expect(await database.sql("SELECT name, age, fax_number FROM people ORDER BY id")).toEqual([
    { name: "Ann", age: 31, fax_number: "555-0101" },
    { name: "unknown", age: null, fax_number: "555-0102" },
    { name: "unknown", age: 8, fax_number: null },
  ]);
});

test("drops wait for their ticks, a revert and its undo keep the values, and kept data is read, purged or declined", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(PEOPLE);
  await preview(page, database, (person) => {
    person.fields = person.fields.filter(({ name }) => name !== "fax" && name !== "pager");
  });
  await expect(step(page, /fax/)).toContainText("held back");
  await expect(button(page, "Apply 0 steps")).toBeDisabled();
  await database.sql("CREATE INDEX by_hand ON people (fax)");
  await button(page, "Look at the database again").click();
  await expect(page.getByRole("list", { name: "Steps" })).toContainText("by_hand");
  await step(page, /Person.fax/)
    .getByRole("checkbox", { name: "Include" })
    .check();
  await expect(page.getByRole("region", { name: "Summary" })).toContainText(
    /values in people.fax.*reads and writes of people/,
  );
  await expectAccessible(page, "aside:last-of-type");
  await button(page, /^Apply/).click();
  await expect(page.getByText(/^Applied \d steps?\. Held back: 1 step\./)).toBeVisible();
  await page.getByRole("tab", { name: "History" }).click();
  expect(await columnsOf(database)).toEqual(["id", "name", "age", "pager"]);
  const kept = page.getByRole("list", { name: "Kept data" });
  await expect(kept).toContainText(/fax.*rows, \d+ (bytes|kB)/);
  await button(kept, "View").click();
  await expect(page.getByRole("region", { name: "Kept rows" })).toContainText("555-0102");
  await expectAccessible(page, "[role=dialog]");
  const file = await downloaded(page, () => button(page, "Download CSV").click());
  expect(file.bytes.toString()).toBe("id,fax\n1,555-0101\n2,555-0102\n");
  await page.keyboard.press("Escape");

  await button(page, "Revert…").click();
  await expect(page.getByRole("heading", { name: "Revert upgrade 1" })).toBeVisible();
  await button(page, /^Revert in/).click();
  await expect(page.getByText("Reverted.")).toBeVisible();
  expect(await database.sql("SELECT fax FROM people ORDER BY id")).toEqual([
    { fax: "555-0101" },
    { fax: "555-0102" },
    { fax: null },
  ]);

  await database.sql("UPDATE people SET fax = 'written since' WHERE id = 3");
  await button(page, "Undo this revert…").click();
  await expect(button(page, /^Undo in/)).toBeDisabled();
  await expect(page.getByText("each step that waits needs its tick")).toBeVisible();
  await expectAccessible(page, "aside:last-of-type");
  await step(page, /fax/).getByRole("checkbox", { name: "Include" }).check();
  await button(page, /^Undo in/).click();
  await expect(page.getByRole("listitem", { name: "Revert 2" })).toContainText("undone");
  await expectAccessible(page, "aside:last-of-type");
  expect(await columnsOf(database)).not.toContain("fax");
  const copies = await kept.count();
  await button(page, "Purge…").first().click();
  await button(page, "Purge").click();
  await expect(kept).toHaveCount(copies - 1);

  await page.getByRole("tab", { name: "Preview" }).click();
  await step(page, /pager/).getByRole("checkbox", { name: "Include" }).check();
  await page.getByRole("checkbox", { name: "Keep a copy" }).uncheck();
  await applyAndExpectUpToDate(page);
  await page.getByRole("tab", { name: "History" }).click();
  await expect(page.getByRole("list", { name: "History" })).toContainText("pager");
  await expect(kept).toHaveCount(copies - 1);
});

test("an open question blocks until it is answered, a changed database gets a fresh preview, and a hot fix is kept", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(`${PEOPLE}; ALTER TABLE people ADD born text DEFAULT '03/04/2005';
    DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET DateStyle = ISO, DMY', current_database()); END $$`);
  const design = await changedDesign(database, (person, field) => {
    Object.assign(field("born"), { type: parseType("date"), default: undefined });
    Object.assign(field("fax"), { id: "mobile", name: "mobile" });
    person.fields.push({ id: "new_fax", name: "fax", type: parseType("text"), indexed: true });
  });
  await openDesign(page, { ...design, formerNames: { mobile: ["fax"] } });
  await connectTo(page, database);
  await button(page, "Preview upgrade").click();
  await expect(step(page, /born.*date/)).toContainText(/DMY.*2005-04-03/);
  await expect(button(page, /^Apply/)).toBeDisabled();
  await expect(button(page, "Yes, it is a rename")).toHaveCount(1);
  await expectAccessible(page, "aside:last-of-type");
  await button(page, "No").click();
  await expect(button(page, /^Apply/)).toBeEnabled();
  await button(page, "Withdraw the answer for people.fax").click();
  await button(page, "Yes, it is a rename").click();
  await expect(step(page, /Rename/)).toBeVisible();
  await page.getByRole("checkbox", { name: "Low-lock mode" }).check();
  await expect(step(page, /index/i)).toContainText("CONCURRENTLY");
  await expect(button(page, /^Apply/)).toBeEnabled();
  await database.sql("ALTER TABLE people DROP pager");
  await button(page, /^Apply/).click();
  await expect(page.getByText("changed after the preview")).toBeVisible();
  await expect(step(page, /pager/)).toBeVisible();
  for (const include of await page.getByRole("checkbox", { name: "Include", exact: true }).all()) await include.check();
  await applyAndExpectUpToDate(page);
  expect(await database.sql("SELECT mobile, fax FROM people WHERE id = 1")).toEqual([
    { mobile: "555-0101", fax: null },
  ]);

  await database.sql("ALTER TABLE people ALTER age SET NOT NULL, ALTER name SET DEFAULT 'nobody'");
  await chooseFromDatabaseMenu(page, "edit connections");
  await expect(page.getByRole("listitem", { name: database.name })).toContainText("changed by hand in 2 places");
  await button(page, `Preview ${database.name}`).click();
  await expect(box(page, "Person")).toContainText("changed by hand");
  await expect(button(page, "Apply 0 steps")).toBeDisabled();
  await expectAccessible(page, "aside:last-of-type");
  await button(step(page, /age/), "Keep it in the design").click();
  await expect(step(page, /age/)).toHaveCount(0);
  await step(page, /name/).getByRole("checkbox", { name: "Undo it" }).check();
  await applyAndExpectUpToDate(page);
  const { fields } = (await savedDesign(page)).models[0];
  expect(fields.find(({ name }) => name === "age").required).toBe(true);
  const altered = `SELECT attname FROM pg_attribute WHERE attrelid = 'people'::regclass AND attnum > 1 AND (attnotnull OR atthasdef)`;
  expect(await database.sql(altered)).toEqual([{ attname: "age" }]);
});

test("a role that can only read previews and downloads the SQL", async ({ page, newDatabase }) => {
  const database = await newDatabase(PEOPLE);
  const role = `reader_${database.name}`;
  await database.sql(`CREATE USER ${role} PASSWORD 'secret'; GRANT SELECT ON people TO ${role}`);
  await preview(page, { ...database, url: database.url.replace(/\/\/[^@]*@/, `//${role}:secret@`) }, addEmail);
  const script = await downloaded(page, () => button(page, "Download SQL").click());
  expect(script.bytes.toString()).toContain("ADD COLUMN email text");
  await expect(page.getByRole("list", { name: "Steps" })).not.toContainText("blocked");
  await expect(button(page, "Apply 2 steps")).toBeDisabled();
  await expect(page.getByText("This connection can only look.")).toBeVisible();
});

test("the server itself refuses a read-only connection, and production without its name", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(PEOPLE);
  await preview(page, database, addEmail, "Production");
  await button(page, "Close the panel").click();
  await button(page, /^Database: /).click();
  await expect(page.getByRole("menuitemradio", { checked: true })).toContainText("2 changes waiting");
  await expectAccessible(page, "[role=menu]");
  await page.keyboard.press("Escape");
  await button(page, "Preview upgrade").click();
  await button(page, "Apply 2 steps").click();
  const confirm = button(page.getByRole("dialog"), "Apply 2 steps");
  await expect(confirm).toBeDisabled();
  await expectAccessible(page, "[role=dialog]");
  await page.getByLabel("This is a production database").fill(database.name);
  // The request is sent as a page that skipped the question would send it.
  const sent = new Promise<object>((resolve) => {
    void page.route("/designs/*", (route) => {
      const body = route.request().postData() ?? "";
      if (!body.includes(`"confirmation"`)) return route.fallback();
      const request = { ...JSON.parse(body)[0], confirmation: "" };
      resolve(request);
      return route.continue({ postData: JSON.stringify([request]) });
    });
  });
  await confirm.click();
  await expect(page.getByText("is marked as production. Type its name")).toBeVisible();
  await page.unrouteAll();

  const setReadOnly = async (isReadOnly: boolean) => {
    await button(page, /^Database: /).click();
    await page.getByRole("menuitem", { name: "Edit connections" }).click();
    if (isReadOnly) await expectAccessible(page, "[role=dialog]");
    await button(page, `Edit ${database.name}`).click();
    await page.getByRole("checkbox", { name: "Read-only" }).setChecked(isReadOnly);
    await button(page, "Save").click();
    await button(page.getByRole("dialog", { name: "Connections" }), "Close").click();
  };
  await setReadOnly(true);
  const script = await downloaded(page, () => button(page, "Download SQL").click());
  expect(script.bytes.toString()).toContain("ADD COLUMN email text");
  await expect(button(page, "Apply 2 steps")).toBeDisabled();
  const post = async () =>
    (
      await page.request.post("/api/runs", { data: { ...(await sent), choices: {}, confirmation: database.name } })
    ).text();
  expect(await post()).toContain("is marked read-only, so nothing was changed");
  expect(await columnsOf(database)).not.toContain("email");

  await setReadOnly(false);
  // The route that programs use runs it to its end, and the page shows that run too.
  expect(await post()).toMatch(/"kind":"finished".*"status":"applied"/s);
  await expect(page.getByText("Applied 2 steps.")).toBeVisible();
  await expect(page.getByText("is up to date")).toBeVisible();
  expect(await columnsOf(database)).toContain("email");
});
