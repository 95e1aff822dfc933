// biome-ignore-all lint/suspicious/noExplicitAny: it walks a JSON Schema.
import { z } from "zod";
import { type Design, designSchema } from "../../design/design";
import { checkDesign } from "../../design/file";
import { partsOf } from "../../design/parts";
import { compilation } from "../../schema/compile";
import { fullDesign } from "./full-design";

type Json = Record<string, any>;

const TEXTS = [
  "a",
  "b_c",
  "Ünï name",
  "camelCase",
  'it\'s "so" `x` */ \\',
  "two\nlines",
  "7",
  "true",
  "id",
  "constructor",
];
/** What holds a design together, and so stays as it is. */
const FRAME = /^(id|kind|format|models|enums|fields|associations|parentId|targetIds?|inverseId|throughId|sourceId)$/;

/**
 * A design in which anything that the design's schema allows may be said. It is made from that schema, so a property
 * that is added there is tried too. It need not be free of errors.
 */
export function anyDesign(random: (below: number) => number): Design {
  const frame = fullDesign();
  const root: Json = z.toJSONSchema(designSchema, { io: "input" });
  const ids = partsOf(frame).map(({ id }) => id);
  const pick = <Item>(items: Item[]) => items[random(items.length)];
  let count = 0;
  const made = (schema: Json, key: string, given?: any): unknown => {
    const choices: Json[] | undefined = schema.anyOf ?? schema.oneOf;
    if (choices) {
      const kinds = (choice: Json) => choice.properties?.kind?.enum ?? [choice.properties?.kind?.const];
      return made(
        (given?.id && choices.find((choice) => kinds(choice).includes(given.kind))) || pick(choices),
        key,
        given?.id ? given : undefined,
      );
    }
    if ("const" in schema) return schema.const;
    if (schema.enum) return pick(schema.enum);
    const type = Array.isArray(schema.type) ? pick(schema.type) : schema.type;
    if (type === "array") {
      if (FRAME.test(key) && given) return given.map((item: Json) => made(schema.items, key, item));
      // A scope names a column once, and has no other order for the same one.
      return Array.from({ length: /^(where|orderBy)$/.test(key) ? 1 : 1 + random(2) }, () => made(schema.items, key));
    }
    if (type === "object" && !schema.properties) {
      const keys = /^(formerNames|answers|adopt|positions)$/.test(key)
        ? ids.filter(() => random(4) === 0)
        : [pick(TEXTS)];
      return Object.fromEntries(keys.map((name) => [name, made(schema.additionalProperties, "")]));
    }
    if (type === "object") {
      const entries = Object.entries<Json>(schema.properties).flatMap(([name, inner]) => {
        const had = given?.[name];
        if (given && (FRAME.test(name) || (name === "name" && given.id)))
          return [[name, Array.isArray(had) && name !== "targetIds" ? made(inner, name, had) : had]];
        return schema.required?.includes(name) || random(3) === 0 ? [[name, made(inner, name)]] : [];
      });
      return Object.fromEntries(entries);
    }
    if (type === "boolean") return key === "descending" || random(3) > 0;
    if (type === "null") return null;
    if (type !== "string") return 1 + random(9);
    count += 1;
    if (key === "id") return `made${count}`;
    if (key === "enumId") return "state";
    if (/Ids?$|^(include|typeFrom)$/.test(key))
      return pick(ids) + (schema.pattern ? "" : pick(["", "", ".key", ".key.Pet"]));
    return schema.pattern ? String(count) : key === "name" ? `${pick(TEXTS)}${count}` : pick(TEXTS);
  };
  const design = made(root, "", frame) as Design;
  // A reference row's values go by its model's columns.
  const { columnOf } = compilation(checkDesign(JSON.parse(JSON.stringify(design))));
  for (const { id: modelId, rows = [], fields } of design.models) {
    const stored = fields.filter(({ id }) => columnOf(modelId, id)).slice(0, 1);
    for (const row of rows)
      row.values = Object.fromEntries(stored.map(({ id }) => [id, Object.values(row.values)[0] ?? null]));
  }
  // An empty answer says nothing.
  for (const [id, answer] of Object.entries(design.answers ?? {}))
    if (Object.keys(answer).length === 0) delete design.answers[id];
  return checkDesign(JSON.parse(JSON.stringify(design)));
}
