import { expect } from "@playwright/test";
import { emptyDesign } from "../lib/design/design";
import { PLATFORM, urlFor } from "../lib/testing/roles";
import { box, inspectorOf, select } from "./support/canvas";
import {
  applyAndExpectUpToDate,
  button,
  connectTo,
  expectAccessible,
  openDesign,
  step,
  test,
} from "./support/workspace";

const ANN = "00000000-0000-0000-0000-00000000000a";

test("a hosted table that anybody can read is closed to all but each row's owner", async ({ page, newDatabase }) => {
  const database = await newDatabase(`${PLATFORM}
    INSERT INTO auth.users (id) VALUES ('${ANN}'), (gen_random_uuid());
    SET ROLE customer;
    CREATE TABLE notes (id serial PRIMARY KEY, writer_id uuid REFERENCES auth.users, body text);
    INSERT INTO notes (writer_id) SELECT id FROM auth.users;`);
  await openDesign(page, emptyDesign("Notes"));
  await connectTo(page, { ...database, url: urlFor("customer", database.url) });
  await button(page, "Import").click();
  const dialog = page.getByRole("dialog");
  await button(dialog, `Read ${database.name}`).click();
  const schemas = dialog.getByRole("region", { name: "Schemas" });
  await expect(schemas.getByRole("checkbox", { checked: true })).toHaveAccessibleName(/^public/);
  await schemas.getByRole("checkbox", { name: /^storage/ }).check();
  await expectAccessible(page, "[role=dialog]");
  await button(dialog, "Read again").click();
  await expect(dialog).toContainText("3 models");
  await schemas.getByRole("checkbox", { name: /^storage/ }).uncheck();
  await button(dialog, "Read again").click();
  await expect(dialog).toContainText("2 models");
  await button(dialog, "Import").click();

  await select(page, "Note");
  const inspector = inspectorOf(page);
  await expect(inspector).toContainText("anon and authenticated can read every row of Note");
  await button(inspector, "Own rows only").click();
  await expect(inspector).not.toContainText("can read every row");
  const roles = inspector.getByRole("table", { name: "Who can do what" });
  await roles.getByRole("checkbox", { name: "authenticated: Delete" }).uncheck();
  await expect(roles.getByRole("row", { name: /^anon/ })).toContainText("no rows");
  await expect(roles.getByRole("row", { name: /^authenticated/ })).toContainText("by policy");
  await expectAccessible(page, "aside[aria-label=Inspector]");

  await button(page, "Preview upgrade").click();
  await expect(step(page, /^Revoke access to Note/)).toContainText("The role authenticated loses DELETE on Note.");
  await expect(box(page, "Note")).toContainText("access");
  await expectAccessible(page, "main");
  await applyAndExpectUpToDate(page);
  const asAnn = `SET ROLE authenticated; SET request.jwt.claims = '{"sub": "${ANN}"}';`;
  expect(await database.sql(`${asAnn} SELECT writer_id FROM notes`)).toEqual([{ writer_id: ANN }]);
  await expect(database.sql(`${asAnn} DELETE FROM notes`)).rejects.toThrow("permission denied");
});
