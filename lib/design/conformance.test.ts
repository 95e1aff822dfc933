import fc from "fast-check";
import { expect, test } from "vitest";
import { fullDesign } from "../testing/export/full-design";
import { isAsParsed } from "./conformance";
import { designSchema } from "./design";
import { serializeDesign } from "./file";

const text = serializeDesign(fullDesign());

/** Every object and list in the data. */
function holdersIn(value: unknown): Record<string, unknown>[] {
  return typeof value === "object" && value ? [value, ...Object.values(value).flatMap(holdersIn)] : [];
}

test("a file that we wrote needs no parsing by zod", () => {
  expect(isAsParsed(designSchema, JSON.parse(text))).toBe(true);
});

test("whatever it lets pass, zod gives back to the letter", () => {
  const odd = fc.constantFrom(null, true, 1, 1.5, -1, 1e21, "", "a b", "text", "sql", [], [1], {}, { x: 1, y: 2 });
  const damage = fc.constantFrom("replace", "remove", "add", "move");
  const verdicts = new Set<boolean>();
  const property = fc.property(fc.nat(), fc.nat(), damage, odd, (which, place, how, value) => {
    const data = JSON.parse(text);
    const holders = holdersIn(data);
    const holder = holders[which % holders.length];
    const key = how === "add" ? "name" : (Object.keys(holder)[place % Object.keys(holder).length] ?? "other");
    const had = holder[key];
    if (how === "remove" || how === "move") delete holder[key];
    if (how !== "remove") holder[key] = how === "move" ? had : value;
    const json = JSON.stringify(data);
    const passes = isAsParsed(designSchema, JSON.parse(json));
    verdicts.add(passes);
    if (passes) expect(JSON.stringify(designSchema.parse(JSON.parse(json)))).toBe(json);
  });
  fc.assert(property, { seed: 12, numRuns: 300 });
  expect(verdicts.size).toBe(2);
});
