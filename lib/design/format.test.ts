import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { designSchema } from "./design";
import { parseDesign } from "./file";

test("the published JSON Schema is that of the design file", async () => {
  const schema = { title: "Modelwright design", ...z.toJSONSchema(designSchema, { io: "input" }) };
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../../docs/design.schema.json");
});

/** The fixture never changes: every later version has to open it. */
test("a design file of format 1 opens with all that it holds", () => {
  const text = readFileSync(join(import.meta.dirname, "fixtures", "format-1.json"), "utf8");
  expect(parseDesign(text)).toMatchObject(JSON.parse(text));
});
