import { expect, test } from "vitest";
import { exampleDesign } from "../../sandbox/example-design";
import { reorderField, updateField } from "../edit/fields";
import { setParent } from "../edit/models";
import { removeParts } from "../edit/removal";
import { parseType } from "../field-type";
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
