import { expect, test } from "vitest";
import { helpDesk } from "../testing/export/help-desk";
import { removeParts } from "./edit/removal";
import { scopeValuesOf, scopeValuesText } from "./scope-values";

test.each([
  ["text", ["open", "on hold, for now", "null", null, "", "7", 'a "b"']],
  ["integer", [1, -2, null]],
  ["boolean", [true]],
])("the values of a condition on %s come back as they were shown", (type, values) => {
  expect(scopeValuesOf(scopeValuesText(values), type)).toEqual(values);
});

test("an association goes with the column that its scope names", () => {
  const [tenant] = removeParts(helpDesk(), ["Ticket-status"]).models;
  expect(tenant?.associations.map(({ name }) => name)).toEqual(["agents", "tickets", "comments"]);
});
