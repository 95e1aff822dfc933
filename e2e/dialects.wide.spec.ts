import { expect } from "@playwright/test";
import { addField } from "../lib/design/edit/fields";
import { parseField } from "../lib/design/edit/shorthand";
import { exampleDesign } from "../lib/sandbox/example-design";
import { createMysqlDatabase } from "../lib/testing/mysql/scratch-database";
import { findMysqlProgram, startMysql } from "../lib/testing/mysql/server";
import { inspectorOf, madeBy, savedDesign, select } from "./support/canvas";
import { makeTheTrip, shopSql } from "./support/dialect-trip";
import { runCommand } from "./support/keyboard";
import { button, expectAccessible, openDesign, test } from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("on MySQL: import, remodel, preview, apply and revert", async ({ page }) => {
  const running = process.env.MODELWRIGHT_TEST_MYSQL;
  test.skip(!running && !findMysqlProgram("mysql", "mysqld"), "for want of a MySQL server");
  const server = running ? undefined : await startMysql("mysql");
  try {
    const database = await createMysqlDatabase(
      "mysql",
      running ?? server.url,
      shopSql("int PRIMARY KEY AUTO_INCREMENT"),
    );
    await makeTheTrip(page, database.url, "MySQL", database.sql);
    await database.drop();
  } finally {
    await server?.stop();
  }
});

test("a design is converted after a list of its losses, and the editor then has that database's options", async ({
  page,
}) => {
  const design = addField(exampleDesign(), "pet", parseField("tags:text[]", "tags", []));
  await openDesign(page, design);
  const [dialog, inspector] = [page.getByRole("dialog"), inspectorOf(page)];
  await button(page, "A design for PostgreSQL").click();
  await dialog.getByRole("radio", { name: /^MySQL/ }).check();
  await expect(dialog.getByRole("region", { name: "What goes with it" })).toContainText("Pet.tags");
  await expectAccessible(page, "[role=dialog]");
  await button(dialog, "Convert to MySQL").click();
  await expect(page.getByText("No problems")).toBeVisible();

  await select(page, "Pet");
  await inspector.getByLabel("Add a field").pressSequentially("visits:int unsigned\nseen_at\n");
  await runCommand(page, "Pet.seen_at");
  await inspector.getByLabel("On update").fill("CURRENT_TIMESTAMP");
  await expect(madeBy(page)).toContainText(/int unsigned.*datetime on update CURRENT_TIMESTAMP/);
  await button(inspector, "Key and table options").click();
  await expect(inspector.getByLabel("Engine")).toBeVisible();
  await expect(inspector.getByText(/^(Schema|Access|Replica identity|STRICT)$/)).toHaveCount(0);
  await expectAccessible(page, "aside[aria-label=Inspector]");
  await button(page, "Preview upgrade").click();
  await expect(page.getByText("A MySQL design has no Sandbox")).toBeVisible();
  await expectAccessible(page, "aside:last-of-type");

  await button(page, "A design for MySQL").click();
  await dialog.getByRole("radio", { name: /^SQLite/ }).check();
  await button(dialog, "Convert to SQLite").click();
  await expect(button(page, /^Apply \d+ steps$/)).toBeEnabled();
  await expectAccessible(page, "aside:last-of-type");
  while (await button(page, "Undo").isEnabled()) await button(page, "Undo").click();
  expect((await savedDesign(page)).models).toEqual(design.models);
  await expect(button(page, "A design for PostgreSQL")).toBeVisible();
});
