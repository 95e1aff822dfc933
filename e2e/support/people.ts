import type { Page } from "@playwright/test";
import type { Design } from "../../lib/design/design";
import { parseType } from "../../lib/design/field-type";
import { importDatabase } from "../../lib/import/database";
import type { ScratchDatabase } from "../../lib/testing/scratch-database";
import { placed } from "./designs";
import { button, connectTo, openDesign } from "./workspace";

type Person = Design["models"][0];

export const PEOPLE = `
  CREATE TABLE people (id bigint PRIMARY KEY, name text, age text, fax text, pager text);
  INSERT INTO people VALUES (1, 'Ann', '31', '555-0101', '11'), (2, NULL, 'n/a', '555-0102', NULL), (3, NULL, '8', NULL, NULL)`;

/** The database's own design, with a change to Person. */
export async function changedDesign(database: ScratchDatabase, change: (person: Person, field) => void) {
  const { design } = await importDatabase(database.database, "People");
  const [person] = design.models;
  change(person, (name: string) => person.fields.find((field) => field.name === name));
  return { ...design, layout: placed(person).layout };
}

/** Opens that design, and previews it. */
export async function preview(page: Page, database: ScratchDatabase, change: (person: Person, field) => void, mark?) {
  await openDesign(page, await changedDesign(database, change));
  await connectTo(page, database, mark);
  await button(page, "Preview upgrade").click();
}

export function addEmail(person: Person) {
  person.fields.push({ id: "email", name: "email", type: parseType("text"), indexed: true });
}

export function dropFax(person: Person) {
  person.fields = person.fields.filter(({ name }) => name !== "fax");
}

export async function columnsOf(database: ScratchDatabase) {
  return Object.keys((await database.sql("SELECT * FROM people"))[0]);
}
