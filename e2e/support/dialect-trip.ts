import { expect, type Page } from "@playwright/test";
import { inspectorOf, select } from "./canvas";
import { runCommand, typeInto } from "./keyboard";
import { applyAndExpectUpToDate, button, leadingToDesign, openExample, step } from "./workspace";

/** SQLite and MySQL both take this. `key` is how each declares a key that counts. */
export function shopSql(key: string) {
  return `
    CREATE TABLE products (id ${key}, type varchar(20), title varchar(80), legacy varchar(9));
    CREATE TABLE offers (id ${key}, product_id integer NOT NULL, FOREIGN KEY (product_id) REFERENCES products (id) ON DELETE CASCADE);
    INSERT INTO products VALUES (1, 'Book', 'Emma', 'kept'), (2, 'Film', NULL, NULL);
    INSERT INTO offers VALUES (1, 1), (2, 2);`;
}

/** Imports the shop, renames a field, fills a required one, drops another, applies that and reverts it. */
export async function makeTheTrip(page: Page, url: string, label: string, sql: (text: string) => Promise<unknown[]>) {
  const [dialog, inspector] = [page.getByRole("dialog"), inspectorOf(page)];
  await openExample(page);
  await button(page, "Import").click();
  await button(page, "Add a connection…").click();
  await page.getByRole("textbox", { name: "URL" }).fill(url);
  await button(page, "Test").click();
  await expect(page.getByText(new RegExp(`Connected to ${label} \\d.*has 2 tables`))).toBeVisible();
  await button(page, "Save").click();
  await dialog.getByRole("checkbox", { name: "Product has the subclasses Book and Film" }).check();
  await expect(dialog.getByRole("list", { name: "Contents" })).toContainText("2 subclasses");
  await expect(dialog.getByRole("radio", { name: /^Merge/ })).toHaveCount(0);
  await leadingToDesign(page, () => button(dialog, "Import").click());
  await expect(button(page, `A design for ${label}`)).toBeVisible();

  await runCommand(page, "Product.legacy");
  await page.keyboard.press("Delete");
  await runCommand(page, "Product.title");
  await inspector.getByLabel("Field name").fill("name");
  await inspector.getByRole("checkbox", { name: "Required" }).check();
  await expect(inspector.getByRole("checkbox", { name: "Array" })).toHaveCount(0);
  await select(page, "Book");
  await inspector.getByLabel("Add a field").click();
  await typeInto(page, "Add a field", "pages:int\n");

  await button(page, "Preview upgrade").click();
  await expect(page.getByRole("list", { name: "Blockers" })).toContainText("1 row");
  await page.getByLabel("Fill them with").fill("Untitled");
  await button(page, "Fill").click();
  await expect(page.getByRole("list", { name: "Blockers" })).toBeHidden();
  await step(page, /legacy/)
    .getByRole("checkbox")
    .check();
  await expect(page.getByRole("checkbox", { name: "Low-lock mode" })).toHaveCount(0);
  await applyAndExpectUpToDate(page);
  expect(await sql("SELECT p.* FROM products p JOIN offers o ON o.product_id = p.id ORDER BY 1")).toEqual([
    { id: 1, type: "Book", name: "Emma", pages: null },
    { id: 2, type: "Film", name: "Untitled", pages: null },
  ]);

  await page.getByRole("tab", { name: "History" }).click();
  await button(page, "Revert…").click();
  await button(page, /^Revert in/).click();
  await expect(page.getByText("Reverted.")).toBeVisible();
  expect(await sql("SELECT title, legacy FROM products WHERE id = 1")).toEqual([{ title: "Emma", legacy: "kept" }]);
}
