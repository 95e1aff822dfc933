import { expect, test } from "vitest";
import { model, sketch } from "../../testing/sketch";
import type { Field } from "../field";
import { fieldLine, withFieldLine } from "./field-line";

function retyped(given: string, rest: Partial<Field>, change: (line: string) => string) {
  const pet = model("Pet", [given]);
  const field = Object.assign(pet.fields[0], rest);
  return withFieldLine(sketch(pet), "Pet", field.id, change(fieldLine(field, []))).models[0].fields[0];
}

test.each([
  "numeric(9,2)! = 0 index",
  "text[] unique",
  "timestamptz = now()",
  "text = 'not unique' hidden",
  "text = ''",
])("%s is written as it is read", (line) => expect(fieldLine(model("Pet", [`a:${line}`]).fields[0], [])).toBe(line));

test("a line changes only what was changed in it", () => {
  const rest = { comment: "In days", default: { kind: "expression", expression: "7 * 2" } } as const;
  const field = retyped("age:integer! unique", rest, (line) =>
    line.replace("integer!", "bigint").replace("unique", "index"),
  );
  expect(field).toEqual({ ...model("Pet", ["age:bigint index"]).fields[0], ...rest });
  expect(retyped("age:integer = 1", {}, () => "integer").default).toBeUndefined();
  expect(() => retyped("age:integer", {}, () => "numeric(9")).toThrow(/is not a type/);
});
