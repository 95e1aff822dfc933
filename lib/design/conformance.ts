import type { z } from "zod";

type Test = (value: unknown) => boolean;
type Schema = z.core.$ZodType;

const tests = new WeakMap<Schema, Test>();

/**
 * Whether zod would accept this JSON and give back its like: with no default to add, and with the keys in the schema's
 * order. Every file that we write is so, and this tells it several times as fast as zod. A no means only "ask zod".
 */
export function isAsParsed<Shape extends Schema>(schema: Shape, value: unknown): value is z.output<Shape> {
  return testOf(schema)(value);
}

function testOf(schema: Schema): Test {
  const test = tests.get(schema) ?? newTest(schema as z.core.$ZodTypes);
  tests.set(schema, test);
  return test;
}

function newTest(schema: z.core.$ZodTypes): Test {
  const { def } = schema._zod;
  const isChecked = Boolean(def.checks?.length) || "check" in def;
  if (["string", "number", "boolean", "enum", "literal"].includes(def.type)) return leafTest(schema, isChecked);
  if (isChecked) return () => false;
  switch (def.type) {
    // JSON has no undefined, so a key that is there has a value.
    case "optional":
    case "default":
      return testOf(def.innerType);
    case "nullable": {
      const inner = testOf(def.innerType);
      return (value) => value === null || inner(value);
    }
    case "array": {
      const element = testOf(def.element);
      return (value) => Array.isArray(value) && value.every(element);
    }
    case "object":
      return objectTest(def.shape);
    case "record": {
      if (def.keyType._zod.def.type !== "string") return () => false;
      const [isKey, isValue] = [testOf(def.keyType), testOf(def.valueType)];
      return (value) =>
        isObject(value) && Object.keys(value).every((key) => key !== "__proto__" && isKey(key) && isValue(value[key]));
    }
    case "union": {
      if (def.inclusive === false && !("discriminator" in def)) return () => false;
      const options = def.options.map(testOf);
      return (value) => {
        for (let place = 0; place < options.length; place += 1) if (options[place]?.(value)) return true;
        return false;
      };
    }
    default:
      return () => false;
  }
}

function leafTest(schema: z.core.$ZodTypes, isChecked: boolean): Test {
  const { def, values } = schema._zod;
  if (!isChecked && def.type === "string") return (value) => typeof value === "string";
  if (!isChecked && def.type === "boolean") return (value) => typeof value === "boolean";
  if (!isChecked && values) return (value) => values.has(value as string);
  const [only, ...more] = (def.checks ?? []).map((check) => (check as z.core.$ZodChecks)._zod.def);
  if (def.type === "string" && only?.check === "string_format" && only.format === "regex" && more.length === 0) {
    const { pattern } = only;
    return (value) => typeof value === "string" && pattern?.test(value) === true;
  }
  // A design has few different numbers.
  const passed = new Set<unknown>();
  return (value) => {
    if (passed.has(value)) return true;
    const isValid = (schema as unknown as z.ZodType).safeParse(value).data === value;
    if (isValid && typeof value === "number" && passed.size < 1000) passed.add(value);
    return isValid;
  };
}

function objectTest(shape: Record<string, Schema>): Test {
  const keys = new Map(
    Object.entries(shape).map(([key, schema], place) => [
      key,
      { place, schema, test: undefined as Test | undefined, needed: schema._zod.def.type === "optional" ? 0 : 1 },
    ]),
  );
  const needed = [...keys.values()].reduce((sum, key) => sum + key.needed, 0);
  return (value) => {
    if (!isObject(value)) return false;
    let last = -1;
    let found = 0;
    for (const name in value) {
      const key = keys.get(name);
      if (key === undefined || key.place < last) return false;
      key.test ??= testOf(key.schema);
      if (!key.test(value[name])) return false;
      last = key.place;
      found += key.needed;
    }
    return found === needed;
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
