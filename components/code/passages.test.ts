import { expect, test } from "vitest";
import { exportDesign } from "@/lib/export";
import { exampleDesign } from "@/lib/sandbox/example-design";
import { passageAbout, passagesOf } from "./passages";

test.each([
  ["drizzle", "schema.ts", "pgTable("],
  ["drizzle", "relations.ts", "relations("],
  ["drizzle", "rows.ts", "interface DogRow"],
  ["drizzle", "models.ts", "class Dog "],
  ["sql", "", "CREATE TABLE pets"],
  ["dbml", "", "Table "],
])("in %s %s, the passages add up to the file and one is about the selected model", (format, name, words) => {
  const { text } = exportDesign(exampleDesign(), format).find(({ path }) => path.endsWith(name));
  const passages = passagesOf(text);
  expect(passages.map((passage) => passage.text).join("\n")).toBe(text);
  const about = passageAbout(passages, "Dog", "pets");
  expect(about.text).toContain(words);
  expect(about.text).toMatch(/Dog|pets/);
});
