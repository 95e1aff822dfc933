import { expect, test } from "vitest";
import type { Design } from "../design/design";
import { updateAssociation } from "../design/edit/associations";
import { addLabels, reorderLabel } from "../design/edit/enums";
import { addField, updateField } from "../design/edit/fields";
import { updateIndex, updateModel } from "../design/edit/models";
import { renamePart } from "../design/edit/rename";
import type { Edit } from "../design/edit/revise";
import { parseField } from "../design/edit/shorthand";
import { parseType } from "../design/field-type";
import { importedModel, model, sketch } from "../testing/sketch";
import { releaseAdoptions } from "./adoptions";

const ADOPTED: Design = {
  ...sketch(
    model("Person"),
    model("Pet", ["tags:text[]", "seen_at = now()"], {
      associations: [{ kind: "belongsTo", id: "owner", name: "owner", targetId: "Person" }],
      indexes: [{ id: "once", unique: true, keys: [{ columnId: "Pet-seen_at" }] }],
    }),
    importedModel("Log"),
  ),
  enums: [{ id: "mood", name: "mood", labels: ["calm", "wild"].map((name) => ({ id: name, name })) }],
  adopt: {
    "Person.key": { counter: true },
    "owner.key": { column: true, foreignKeys: true },
    "Pet-tags": { size: true, nulls: true },
    "Pet-seen_at": { spelling: true },
    once: { uniqueForm: true },
    Log: { table: true },
    "Log.primary": { keyName: true },
    mood: { labelOrder: true },
  },
};

const listed = ({ adopt = {} }: Design) =>
  Object.entries(adopt).flatMap(([id, adoption]) => Object.keys(adoption).map((kind) => `${id} ${kind}`));
const tags = (changes: object) => (design: Design) => updateField(design, "Pet", "Pet-tags", changes);

test.each<[string, Edit, string[]]>([
  ["a type", tags({ type: parseType("varchar[]") }), ["Pet-tags size"]],
  ["a type and a name at once", tags({ name: "words", type: parseType("varchar[]") }), ["Pet-tags size"]],
  ["required", tags({ required: true }), ["Pet-tags nulls"]],
  ["a comment", tags({ comment: "Free words" }), []],
  [
    "a default",
    (design) => updateField(design, "Pet", "Pet-seen_at", { default: undefined }),
    ["Pet-seen_at spelling"],
  ],
  [
    "a key's type",
    (design) => updateModel(design, "Person", { key: { kind: "generated", type: "uuid" } }),
    ["Person.key counter", "owner.key column"],
  ],
  [
    "an action",
    (design) => updateAssociation(design, "Pet", "owner", { onDelete: "cascade" }),
    ["owner.key foreignKeys"],
  ],
  ["an index's name", (design) => updateIndex(design, "Pet", "once", { name: "once" }), ["once uniqueForm"]],
  ["a new field", (design) => addField(design, "Log", parseField("line", "line", [])), ["Log table"]],
  [
    "a key's name",
    (design) => updateModel(design, "Log", { key: { kind: "columns", columnIds: ["Log-id"], name: "key" } }),
    ["Log table", "Log.primary keyName"],
  ],
  ["the order of labels", (design) => reorderLabel(design, "mood", "wild", 0), ["mood labelOrder"]],
  ["a new label", (design) => addLabels(design, "mood", ["shy"]), []],
])("an edit of %s releases only what would override it", (_, edit, released) => {
  const standing = listed(releaseAdoptions(ADOPTED, edit(ADOPTED)));
  expect(listed(ADOPTED).filter((adoption) => !standing.includes(adoption))).toEqual(released);
});

test.each(["Person", "Pet", "Log", "Log-id", "Pet-seen_at", "owner", "mood", "calm"])(
  "a rename of %s releases nothing",
  (id) => {
    const renamed = renamePart(ADOPTED, id, "other");
    expect(releaseAdoptions(ADOPTED, renamed)).toBe(renamed);
  },
);
