import { expect } from "@playwright/test";
import { addAssociation } from "../lib/design/edit/associations";
import { exampleDesign } from "../lib/sandbox/example-design";
import { importedModel } from "../lib/testing/sketch";
import { box, inspectorOf, madeBy, pick, savedDesign, select } from "./support/canvas";
import { placed } from "./support/designs";
import { button, expectAccessible, openDesign, test } from "./support/workspace";

test.use({ viewport: { width: 1280, height: 720 } });

const INSPECTOR = "aside[aria-label=Inspector]";

test("each kind of association is pointed elsewhere", async ({ page }) => {
  const through = { id: "t", name: "seen", targetId: "note", throughId: "person-pets", sourceId: "pet-notes" };
  await openDesign(page, addAssociation(exampleDesign(), "person", { kind: "hasManyThrough", ...through }));
  const inspector = inspectorOf(page);
  await select(page, "Person");
  await button(inspector, /^pets/).click();
  await pick(page, "Reads: Pet.owner", "Dog.owner");
  await button(inspector, /^seen/).click();
  await pick(page, "Through: pets → notes", "clinics → people");
  await expect(button(inspector, "Through: clinics → people")).toBeVisible();
  await expectAccessible(page, INSPECTOR);
  await button(inspector, /^clinics/).click();
  await button(inspector, "More").click();
  await pick(page, "Joins: Person", "Invoice");
  await expect(page.getByRole("dialog")).toContainText("Person.seen is deleted");
  await button(page, "Go ahead").click();
  await expectAccessible(page, INSPECTOR);

  await select(page, "Invoice");
  await button(inspector, /^clinic \*/).click();
  await inspector.getByRole("checkbox", { name: "Foreign key" }).click();
  await inspector.getByLabel("On delete").selectOption("cascade");
  await expect(inspector).toContainText("the exported classes do this");

  const { models } = await savedDesign(page);
  expect(models.find(({ id }) => id === "invoice").associations[0]).toMatchObject({ onDelete: "cascade" });
  expect(models[0].associations).toMatchObject([{ targetId: "invoice" }]);
  expect(models[1].associations).toMatchObject([{ targetId: "dog", inverseId: "pet-owner" }]);
});

test("the rarer options of keys, sequences and links, and what an import left for upgrades, are edited", async ({
  page,
}) => {
  const room = importedModel("Room", ["during:daterange", "owner_id:integer", "owner_type"], {
    associations: [
      { kind: "belongsTo", id: "b", name: "parent", targetId: "Room", onDelete: "setNull" },
      { kind: "polymorphic", id: "p", name: "subject", targetIds: ["Room"] },
    ],
    constraints: [{ kind: "unique", id: "u", columnIds: ["Room-id", "Room-during"] }],
  });
  room.fields[0].generation = { kind: "serial" };
  await openDesign(page, {
    ...placed(room),
    formerNames: { "Room-during": ["span", "period"] },
    answers: { "Room-during": { fill: "'empty'" } },
    adopt: { "Room-id": { counter: true, size: true }, "Room.primary": { keyName: true } },
  });
  const inspector = inspectorOf(page);
  const open = async (...names: (string | RegExp)[]) => {
    for (const name of names) await button(inspector, name).click();
  };
  const tick = (name: string) => inspector.getByRole("checkbox", { name }).click();
  await select(page, "Room");
  await open(/^Former names/, "Remove span");
  await tick("The name of the key");
  await inspector.getByLabel("What empty rows get").fill("'[,]'");
  await expectAccessible(page, INSPECTOR);
  const { formerNames, answers, adopt } = await savedDesign(page);
  expect([formerNames, answers, adopt]).toEqual([
    { "Room-during": ["period"] },
    { "Room-during": { fill: "'[,]'" } },
    { "Room-id": { counter: true, size: true } },
  ]);

  await open(/^id integer/, "More", "Sequence options");
  await inspector.getByLabel("Maximum").fill("999");
  await tick("Start again at the end");
  await expectAccessible(page, INSPECTOR);
  await open(/^parent/, "More");
  await pick(page, "Only some columns", "parent_id");
  await tick("Not enforced");
  await expectAccessible(page, INSPECTOR);
  await open(/^subject/, "More");
  await tick("Use two existing fields");
  await expectAccessible(page, INSPECTOR);
  await open(/^id, during/, "More");
  await tick("without overlaps");
  await open(/^id, during/, "Key and table options", "Key options");
  await pick(page, "Include a column", "owner_id");
  await expectAccessible(page, INSPECTOR);

  for (const clause of ["INCLUDE (owner_id)", "WITHOUT OVERLAPS", "SET NULL (parent_id)", "NOT ENFORCED"])
    await expect(madeBy(page)).toContainText(clause);
  const edited = await savedDesign(page);
  const [{ fields, associations }] = edited.models;
  // The user has now said how the key counts.
  expect(edited.adopt).toEqual({ "Room-id": { size: true } });
  expect(fields[0].generation).toEqual({ kind: "serial", sequence: { max: "999", cycle: true } });
  expect(associations[1]).toMatchObject({ pair: { idColumnId: "Room-owner_id", typeColumnId: "Room-owner_type" } });
});

test("a field is duplicated, reordered by keys, and pasted into another model", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openDesign(page, exampleDesign());
  await box(page, "Person").getByText("email").click();
  await page.keyboard.press("Control+c");
  await page.keyboard.press("Control+d");
  await button(inspectorOf(page), /^email2/).press("Alt+ArrowDown");
  await page.keyboard.press("Alt+ArrowUp");
  await page.keyboard.press("Alt+ArrowUp");
  await select(page, "Clinic");
  await page.keyboard.press("Control+v");
  const [clinic, person] = (await savedDesign(page)).models;
  expect(person.fields.map(({ name }) => name)).toEqual(["name", "email2", "email", "phone"]);
  expect(clinic.fields[2]).toMatchObject({ name: "email", required: true, unique: true });
});
