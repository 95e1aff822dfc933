import { expect, test } from "vitest";
import { model, sketch } from "../testing/sketch";
import { addField, reorderField, updateField } from "./edit/fields";
import { removeParts } from "./edit/removal";
import { parseField } from "./edit/shorthand";
import { isSame, mergeDesigns } from "./merge";

const base = sketch(model("Pet", ["a", "b"]), model("Toy"));
const renamed = (name: string) => updateField(base, "Pet", "Pet-a", { name });

test("edits to different things merge, with one side's order and both sides' additions", () => {
  const ours = reorderField(renamed("x"), "Pet", "Pet-b", 0);
  const theirs = addField(updateField(base, "Pet", "Pet-a", { required: true }), "Pet", parseField("c", "c", []));
  const { design, conflicts } = mergeDesigns(base, ours, structuredClone(theirs));
  expect(design.models[0].fields).toMatchObject([{ name: "b" }, { name: "c" }, { name: "x", required: true }]);
  expect(design.models[1]).toBe(base.models[1]);
  expect(conflicts).toEqual([]);
});

test("two changes of one thing, or a change of what the other side deleted, are conflicts", () => {
  expect(mergeDesigns(base, renamed("x"), renamed("y"))).toEqual({
    design: renamed("x"),
    conflicts: [["models", "Pet", "fields", "Pet-a", "name"]],
  });
  expect(mergeDesigns(base, renamed("x"), removeParts(base, ["Pet"])).conflicts).toEqual([["models", "Pet"]]);
});

test("an id may be the name of an inherited property", () => {
  expect(isSame({}, { constructor: [] })).toBe(false);
});
