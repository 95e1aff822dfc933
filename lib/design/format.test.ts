import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { exportDesign, serializeDesign } from "..";
import { compile } from "../schema/compile";
import { designSchema } from "./design";
import { parseDesign } from "./file";

const fixture = (name) => readFileSync(join(import.meta.dirname, "fixtures", name), "utf8");
const tablesOf = (design) => compile(design).tables.map(({ name }) => name);

test("the published JSON Schema is that of the design file", async () => {
  const schema = { title: "Modelwright design", ...z.toJSONSchema(designSchema, { io: "input" }) };
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../../docs/design.schema.json");
});

/** The fixture never changes: every later version has to open it. */
test("a design file of format 1 opens with all that it holds", () => {
  const text = fixture("format-1.json");
  expect(parseDesign(text)).toMatchObject({ ...JSON.parse(text), format: 2 });
});

test("a design of format 1 keeps the tables, join tables and columns that the release made of it", () => {
  const text = fixture("format-1-names.json");
  const old = JSON.parse(text);
  for (const design of [old, parseDesign(text), parseDesign(serializeDesign(old))])
    expect(exportDesign(design, "sql")[0].text).toBe(fixture("format-1-names.sql"));
  const pinned = parseDesign(text).models.flatMap(({ name, table }) => (table ? name : []));
  expect(pinned).toEqual(["Schema", "Staff", "Medium", "Campus", "UserEquipment", "Human"]);
});

test("a new model gets the table that Rails gives it", () => {
  const names = ["Schema", "Staff", "Medium", "Campus", "Audio", "UserEquipment", "Equipment", "Address2"];
  const models = names.map((name) => ({ id: name, name }));
  expect(tablesOf(parseDesign(JSON.stringify({ format: 2, name: "New", models }))).join(" ")).toBe(
    "schemas staffs media campus audios user_equipments equipment address2s",
  );
});

test("a doubled key is refused with its line, and text that only looks like one is not", () => {
  const file = (inModel) =>
    `{"format": 2, "name": "{\\"name\\": \\\\", "models": [\n{"id": "a", "name": "A",\n${inModel}}]}`;
  expect(parseDesign(file('"comment": "name"')).models[0].comment).toBe("name");
  expect(() => parseDesign(file('"fields": [], "options": {}, "fields" : []'), "shop.json")).toThrow(
    'shop.json, line 3: the key "fields" occurs twice',
  );
  expect(() => parseDesign(file('"n\\u0061me": "B"'))).toThrow("occurs twice");
});
