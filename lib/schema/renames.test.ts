import { expect, test } from "vitest";
import type { Design } from "../design/design";
import { renameLabel, updateEnum } from "../design/edit/enums";
import { updateField } from "../design/edit/fields";
import { updateModel } from "../design/edit/models";
import { exampleDesign } from "../sandbox/example-design";
import { model, sketch } from "../testing/sketch";
import { followRenames } from "./renames";

const follow = (design: Design, ...edits: ((design: Design) => Design)[]) =>
  edits.reduce((before, edit) => followRenames(before, edit(before)), design);
const rename = (name: string) => (design: Design) => updateField(design, "Pet", "Pet-a", { name });

test("a renamed model leaves the names of its table, indexes, join columns and stored value", () => {
  const renamed = follow(
    exampleDesign(),
    (design) => updateModel(design, "person", { name: "Client" }),
    (design) => updateModel(design, "dog", { name: "Hound" }),
  );
  expect(renamed.formerNames).toMatchObject({
    person: ["people"],
    "person-email.index": ["index_people_on_email"],
    "clinic-people": ["clinics_people"],
    "clinic-people.target": ["person_id"],
    "dog.stored": ["Dog"],
  });
  expect(renamed.formerNames["person.stored"]).toBeUndefined();
});

test("a table outside public is named with its schema", () => {
  const moved = follow(sketch(model("Pet", [], { schema: "zoo" })), (design) =>
    updateModel(design, "Pet", { schema: undefined }),
  );
  expect(moved.formerNames).toEqual({ Pet: ["zoo.pets"] });
});

test("a chain is kept oldest first, without the current name", () => {
  const design = sketch(model("Pet", ["a"]));
  expect(follow(design, rename("b"), rename("c")).formerNames).toEqual({ "Pet-a": ["a", "b"] });
  expect(follow(design, rename("b"), rename("a")).formerNames).toEqual({ "Pet-a": ["b"] });
});

test("expressions follow a column, and text that looks like it does not", () => {
  const pet = model("Pet", ["a"], {
    constraints: [{ kind: "check", id: "c", expression: "a <> 'a'" }],
    indexes: [{ id: "i", name: "i", keys: [{ expression: "lower(a)" }], where: "a IS NOT NULL" }],
  });
  const other = model("Toy", ["a"], { constraints: [{ kind: "check", id: "d", expression: "a <> ''" }] });
  const { models } = follow(sketch(pet, other), rename("Order"));
  expect(models[0]).toMatchObject({
    constraints: [{ expression: `"Order" <> 'a'` }],
    indexes: [{ keys: [{ expression: 'lower("Order")' }], where: '"Order" IS NOT NULL' }],
  });
  expect(models[1]).toBe(other);
});

test("defaults and casts follow an enum and its labels", () => {
  const checked = updateModel(exampleDesign(), "invoice", {
    constraints: [{ kind: "check", id: "c", expression: "state <> 'draft'::invoice_state" }],
  });
  const renamed = follow(
    checked,
    (design) => renameLabel(design, "invoice_state", "invoice_state-draft", "new"),
    (design) => updateEnum(design, "invoice_state", { name: "stage" }),
  );
  const invoice = renamed.models.find(({ id }) => id === "invoice");
  expect(invoice?.constraints).toMatchObject([{ expression: "state <> 'new'::stage" }]);
  expect(invoice?.fields[1]?.default).toEqual({ kind: "value", value: "new" });
  expect(renamed.formerNames).toEqual({ invoice_state: ["invoice_state"], "invoice_state-draft": ["draft"] });
});
