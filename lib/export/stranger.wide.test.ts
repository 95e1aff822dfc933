import { parse } from "@babel/parser";
import { produce } from "immer";
import { scan } from "libpg-query";
import { expect, test } from "vitest";
import { ModelwrightError } from "../design/error";
import { checkDesign } from "../design/file";
import { importDatabase } from "../import/database";
import { testDatabase } from "../testing/database";
import { EVERYTHING } from "../testing/everything";
import { fullDesign } from "../testing/export/full-design";
import { exportDesign } from ".";

/** It closes each kind of quote and comment in turn. Wherever it is not escaped, some `planted` comes to stand as code. */
const BREAKOUT = `;planted ';planted ";planted \`;planted \${planted} */;planted \n;planted \u2028;planted $$;planted <planted> \\`;

/** One place for each kind of text in the document: the places that differ only in a position or an id count as one. */
function textPlaces(value, path = [], kind = "", found = new Map()) {
  if (typeof value === "string" && !found.has(kind)) found.set(kind, path);
  if (typeof value !== "object" || value === null) return found;
  for (const [key, inner] of Object.entries(value))
    textPlaces(inner, [...path, key], Array.isArray(value) ? `${kind}[${inner?.kind ?? ""}]` : `${kind}.${key}`, found);
  return found;
}

async function breakoutsIn(design) {
  const textOf = (format) => exportDesign(design, format)[0].text;
  const isCode = ({ type, value }) => type.label === "name" && value === "planted";
  const code = [...exportDesign(design, "drizzle", { factories: true }), ...exportDesign(design, "models")].filter(
    ({ path, text }) => path.endsWith(".ts") && text.includes("planted"),
  );
  return Object.entries({
    sql: (await scan(textOf("sql"))).tokens.some(({ text }) => text === "planted"),
    drizzle: code.some(({ text }) =>
      parse(text, { sourceType: "module", plugins: ["typescript"], tokens: true }).tokens.some(isCode),
    ),
    svg: textOf("svg").includes("<planted"),
    mermaid: /^\s*;planted|<planted/m.test(textOf("mermaid")),
  }).flatMap(([format, hasBrokenOut]) => (hasBrokenOut ? format : []));
}

test.each([
  ["models", async () => fullDesign()],
  [
    "tables and definitions",
    async () => (await importDatabase((await testDatabase(EVERYTHING)).database, "All")).design,
  ],
])("every text of a stranger's design is refused, or stays text in each export: %s", async (_, load) => {
  const design = await load();
  const outcomes = { refused: 0, exported: 0 };
  for (const [kind, path] of textPlaces(design)) {
    const tampered = (text) =>
      produce(design, (draft) => {
        path.slice(0, -1).reduce((part, key) => part[key], draft)[path.at(-1)] += text;
      });
    // psql would drop the rest of the line, and with it the closing quote.
    if (!/^\.(layout|gaps)/.test(kind))
      expect(() => exportDesign(checkDesign(tampered("\0")), "sql"), kind).toThrow(ModelwrightError);
    try {
      expect(await breakoutsIn(checkDesign(tampered(BREAKOUT))), kind).toEqual([]);
      outcomes.exported += 1;
    } catch (error) {
      if (!(error instanceof ModelwrightError)) throw new Error(`${kind}: ${error}`, { cause: error });
      outcomes.refused += 1;
    }
  }
  expect(Math.min(outcomes.refused, outcomes.exported)).toBeGreaterThan(5);
});
