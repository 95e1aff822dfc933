import { expect, test } from "vitest";
import { model, sketch } from "../../testing/sketch";
import { addField, reorderField, updateField } from "../edit/fields";
import { removeParts } from "../edit/removal";
import { addNote } from "../edit/sheets";
import { parseField } from "../edit/shorthand";
import { parseType } from "../field-type";
import { isSame } from "../same";
import { mergeByValue } from "./values";

const base = sketch(model("Pet", ["a", "b"]), model("Toy"));
const renamed = (name: string) => updateField(base, "Pet", "Pet-a", { name });

test("edits to different things merge, with one side's order and both sides' additions", () => {
  const ours = reorderField(renamed("x"), "Pet", "Pet-b", 0);
  const theirs = addField(updateField(base, "Pet", "Pet-a", { required: true }), "Pet", parseField("c", "c", []));
  const { design, conflicts } = mergeByValue(base, ours, structuredClone(theirs));
  expect(design.models[0].fields).toMatchObject([{ name: "b" }, { name: "x", required: true }, { name: "c" }]);
  expect(design.models[1]).toBe(base.models[1]);
  expect(conflicts).toEqual([]);
});

test("two changes of one thing, or a change of what the other side deleted, are conflicts", () => {
  expect(mergeByValue(base, renamed("x"), renamed("y"))).toEqual({
    design: renamed("x"),
    conflicts: [["models", "Pet", "fields", "Pet-a", "name"]],
  });
  expect(mergeByValue(base, renamed("x"), removeParts(base, ["Pet"])).conflicts).toEqual([["models", "Pet"]]);
});

test("two orders of one list are a conflict, and so are two types of one field", () => {
  const wide = sketch(model("Pet", ["a", "b", "c"]));
  const moved = (id: string, place: number) => reorderField(wide, "Pet", id, place);
  expect(mergeByValue(wide, moved("Pet-a", 1), moved("Pet-c", 0)).conflicts).toEqual([["models", "Pet", "fields"]]);
  const typed = (type: string) => updateField(base, "Pet", "Pet-a", { type: parseType(type) });
  expect(mergeByValue(base, typed("varchar(9)"), typed("numeric(5,2)")).design).toEqual(typed("varchar(9)"));
});

test("both sides add to a list that the base lacks, and to one without ids", () => {
  const adding = (id: string) => ({ ...addNote(base, undefined, id), ignore: [id] });
  const { design, conflicts } = mergeByValue(base, adding("x"), adding("y"));
  expect(design).toMatchObject({ ignore: ["x", "y"], layout: { notes: [{ id: "x" }, { id: "y" }] } });
  expect(conflicts).toEqual([]);
});

test("an id may be the name of an inherited property", () => {
  expect(isSame({}, { constructor: [] })).toBe(false);
});
