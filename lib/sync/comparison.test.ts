import { expect, test } from "vitest";
import { reorderField, updateField } from "../design/edit/fields";
import { setParent } from "../design/edit/models";
import { removeParts } from "../design/edit/removal";
import { parseType } from "../design/field-type";
import { exampleDesign } from "../sandbox/example-design";
import { compareDesigns } from "./comparison";

test("each difference says what changed about it", () => {
  const before = exampleDesign();
  const changes = { name: "mobile", type: parseType("text"), required: true };
  let after = updateField({ ...before, name: "Zoo" }, "person", "person-phone", changes);
  after = reorderField(setParent(removeParts(after, ["pet-born_on"]), "cat", "dog"), "clinic", "clinic-city", 0);
  expect(compareDesigns(before, after).map(({ subject, words, details }) => [subject.effect, words, details])).toEqual([
    ["change", "the design Zoo (was Vet clinic)", undefined],
    ["change", "Clinic", "order of fields"],
    ["change", "Cat", "parent: Pet → Dog"],
    ["change", "Person.mobile (was phone)", "type: varchar(20) → text; now required"],
    ["remove", "Pet.born_on", undefined],
  ]);
});
