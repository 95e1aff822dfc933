import { expect } from "@playwright/test";
import { importDatabase } from "../lib/import/database";
import { box, select } from "./support/canvas";
import { placed } from "./support/designs";
import { runCommand, typeInto } from "./support/keyboard";
import {
  applyAndExpectUpToDate,
  button,
  connectTo,
  expectAccessible,
  openDesign,
  step,
  test,
} from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("refactorings on the canvas carry the rows of an imported database", async ({ page, newDatabase }) => {
  const database = await newDatabase(`
    CREATE TABLE tickets (id serial PRIMARY KEY, title text, state text, city_name text);
    CREATE TABLE articles (id serial PRIMARY KEY, title text, body text);
    INSERT INTO tickets (title, state, city_name) VALUES ('Leak', 'open', 'Oslo'), ('Drip', 'open', 'Oslo'), ('Noise', 'done', NULL);
    INSERT INTO articles (title, body) VALUES ('Guide', 'Turn it off')`);
  const { design } = await importDatabase(database.database, "Desk");
  await openDesign(page, { ...design, layout: placed(...design.models).layout });
  await connectTo(page, database);

  await box(page, "Ticket").getByText("state").click({ button: "right" });
  await page.getByRole("menuitem", { name: "Make an enum of its values" }).click();
  await expect(page.getByLabel("Values, one on each line")).toHaveValue("open\ndone");
  await expectAccessible(page, "[role=dialog]");
  await button(page, "Make the enum").click();

  await box(page, "Ticket").getByText("city_name").click();
  await runCommand(page, "Extract into");
  await typeInto(page, "Name of the new model", "City");
  await page.getByRole("checkbox", { name: "Merge equal rows" }).check();
  await expectAccessible(page, "[role=dialog]");
  await button(page, "Extract").click();
  await expect(box(page, "City")).toContainText("name");

  await select(page, "Article");
  await runCommand(page, "Inherit from");
  await page.keyboard.type("Ticket\n");
  await expect(page.getByText("No problems")).toBeVisible();

  await button(page, "Preview upgrade").click();
  await expect(step(page, /Choose the keys of Article/)).toContainText("Renumbers 1 row");
  await step(page, /Drop table articles/)
    .getByRole("checkbox", { name: "Include" })
    .check();
  await step(page, /Drop Ticket.city_name/)
    .getByRole("checkbox", { name: "Include" })
    .check();
  await step(page, /Move the rows of Article/).scrollIntoViewIfNeeded();
  await expectAccessible(page, "aside:last-of-type");
  await applyAndExpectUpToDate(page);
  const rows = await database.sql(
    "SELECT concat_ws(' ', tickets.id, type, title, name) AS row FROM tickets LEFT JOIN cities ON cities.id = city_id ORDER BY 1",
  );
  expect(rows.map(({ row }) => row)).toEqual(["1 Leak Oslo", "2 Drip Oslo", "3 Noise", "4 Article Guide"]);
});
