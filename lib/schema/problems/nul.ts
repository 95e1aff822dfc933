import type { Design } from "../../design/design";
import { checkDesign } from "../../design/file";
import type { Place } from "../../design/place";
import type { Fix, Report } from "./report";

/**
 * No text of PostgreSQL's can hold a NUL. Worse, psql drops the rest of such a line, closing quote and all, and would
 * run the next text of an exported script as SQL. So every text is searched, whatever becomes of it.
 */
export function checkNul(report: Report): void {
  const { models, enums, definitions, gaps, layout, ...rest } = report.design;
  const check = (place: Place, part: unknown): void => {
    const text = textWithNul(part);
    if (text === undefined) return;
    const at = text.indexOf("\0");
    const shown = text.slice(Math.max(0, at - 40), at + 40).replaceAll("\0", "␀");
    report.error(place, `The text "${shown}" has a NUL character, which PostgreSQL refuses.`, REMOVAL);
  };
  for (const model of models) check({ modelId: model.id }, model);
  for (const entry of enums) check({ enumId: entry.id }, entry);
  for (const definition of definitions) check({ definitionId: definition.id }, definition);
  check({}, rest);
}

const REMOVAL: Fix = { label: "Remove every NUL", edit: withoutNul };

function withoutNul(design: Design): Design {
  const json = JSON.stringify(design, (_, value) => (typeof value === "string" ? value.replaceAll("\0", "") : value));
  return checkDesign(JSON.parse(json));
}

function textWithNul(value: unknown): string | undefined {
  if (typeof value === "string") return value.includes("\0") ? value : undefined;
  if (typeof value !== "object" || value === null) return undefined;
  const inner = Array.isArray(value) ? value : Object.values(value);
  for (let place = 0; place < inner.length; place += 1) {
    const found = textWithNul(inner[place]);
    if (found !== undefined) return found;
  }
  return undefined;
}
