import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "@playwright/test";
import Sqlite from "libsql";
import { temporaryFolder } from "./support/app";
import { makeTheTrip, shopSql } from "./support/dialect-trip";
import { button, chooseFromDatabaseMenu, test } from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

test("on a SQLite file: import, remodel, preview, apply and revert, and then fill its Sandbox", async ({ page }) => {
  const folder = temporaryFolder();
  // A connection is named after its file, and no two may have one name.
  const path = join(folder, `${basename(folder)}.db`);
  const file = new Sqlite(path);
  file.exec(shopSql("integer PRIMARY KEY"));
  await makeTheTrip(page, `sqlite:${path}`, "SQLite", async (sql) => file.prepare(sql).all());
  file.close();

  await chooseFromDatabaseMenu(page, "View the Sandbox's rows");
  await expect(page.getByRole("dialog")).toContainText("own SQLite database");
  await button(page, "Add sample rows").click();
  await expect(page.getByText("Added 16 rows.")).toBeVisible();
  await expect(page.getByRole("region", { name: /^Rows of/ }).getByRole("row")).toHaveCount(9);
  rmSync(folder, { recursive: true });
});
