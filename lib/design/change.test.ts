import fc from "fast-check";
import { produce } from "immer";
import { expect, test } from "vitest";
import { exampleDesign } from "../sandbox/example-design";
import { applyChange, changeBetween, changeSchema } from "./change";

const example = produce(exampleDesign(), (design) => void design.ignore.push("frozen"));

test("a rename is one operation, addressed by id, and shares the other models", () => {
  const renamed = produce(example, (design) => {
    design.models[1].fields[2].name = "mobile";
  });
  const change = changeBetween(example, renamed);
  expect(change).toEqual([
    { op: "set", path: ["models", "person", "fields", "person-phone", "name"], value: "mobile" },
  ]);
  expect(applyChange(example, change).models[0]).toBe(example.models[0]);
});

test("the change between any two designs turns one into the other, also after a trip through JSON", () => {
  const anyModel = (model) =>
    fc.record(
      {
        id: fc.constant(model.id),
        name: fc.constantFrom(model.name, "Other"),
        comment: fc.string(),
        fields: fc.shuffledSubarray([...model.fields, ...model.fields.slice(0, 1)]),
        associations: fc.shuffledSubarray(model.associations),
      },
      { requiredKeys: ["id", "name", "fields"] },
    );
  const anyDesign = fc
    .record({
      models: fc.shuffledSubarray(example.models).chain((models) => fc.tuple(...models.map(anyModel))),
      ignore: fc.subarray(["a", "b"]),
      formerNames: fc.dictionary(fc.constantFrom("pet", "dog"), fc.subarray(["x", "y"]), {
        noNullPrototype: true,
      }),
    })
    .map((parts) => JSON.parse(JSON.stringify({ ...example, ...parts })));
  fc.assert(
    fc.property(anyDesign, anyDesign, (before, after) => {
      const untouched = JSON.stringify(before);
      const change = changeSchema.parse(JSON.parse(JSON.stringify(changeBetween(before, after))));
      expect(applyChange(before, change)).toEqual(after);
      expect(JSON.stringify(before)).toBe(untouched);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("an operation whose place is gone is passed over, and none reaches a prototype", () => {
  const changed = applyChange(example, [
    { op: "set", path: ["models", "gone", "name"], value: "Ghost" },
    { op: "set", path: ["__proto__", "polluted"], value: true },
    { op: "set", path: ["constructor", "prototype", "polluted"], value: true },
  ]);
  expect(changed).toEqual(example);
  expect({}).not.toHaveProperty("polluted");
});
