import { expect } from "@playwright/test";
import pg from "pg";
import { parseType } from "../lib/design/field-type";
import { columnsOf, dropFax, PEOPLE, preview } from "./support/people";
import { applyAndExpectUpToDate, button, expectAccessible, step, test } from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("the first half says what it cannot serve, counts its rows, and leaves the drop for the second", async ({
  page,
  newDatabase,
}) => {
  const database = await newDatabase(PEOPLE);
  await preview(page, database, (person, field) => {
    field("name").required = true;
    field("pager").type = parseType("integer");
    dropFax(person);
  });
  await page.getByLabel("Fill them with").fill("unknown");
  await button(page, "Fill").click();
  await page.getByRole("checkbox", { name: "Keep old code running" }).check();
  await page.getByRole("checkbox", { name: "Low-lock mode" }).check();
  await expect(page.getByText(/cannot serve both releases, since old code reads and writes text/)).toBeVisible();
  await expect(step(page, /fax/)).toContainText("after the deploy");
  await expect(step(page, /fax/).getByRole("checkbox")).toHaveCount(0);
  await expectAccessible(page, "aside:last-of-type");

  // The batches keep coming back for a row that is locked.
  const holder = new pg.Client({ connectionString: database.url });
  await holder.connect();
  await holder.query("BEGIN; SELECT FROM people WHERE id = 2 FOR UPDATE");
  await button(page, "Apply 1 step").click();
  await expect(page.getByText("1 row of people done")).toBeVisible();
  await holder.end();
  await expect(page.getByText(/^Applied 1 step/)).toBeVisible();
  expect(await columnsOf(database)).toContain("fax");

  await expect(page.getByText("All that is left waits for the deploy.")).toBeVisible();
  await page.getByRole("checkbox", { name: "Keep old code running" }).uncheck();
  await step(page, /fax/).getByRole("checkbox", { name: "Include" }).check();
  await applyAndExpectUpToDate(page);
  expect(await columnsOf(database)).not.toContain("fax");
});
