import { hasConflictMarkers } from "./conflict-markers";
import { isAsParsed } from "./conformance";
import { DESIGN_FORMAT, type Design, designSchema } from "./design";
import { ModelwrightError, messageOf } from "./error";
import { checkDepth } from "./lineage";
import { migrateDesign } from "./migration";

const [SPACE, QUOTE] = [32, 34];

/** Checks data from outside, and migrates it. `source` names it in errors: a file name, or words such as "The stored design". */
export function checkDesign(data: unknown, source = "The design"): Design {
  return migrateDesign(checkInItsFormat(data, source));
}

function checkInItsFormat(data: unknown, source: string): Design {
  const format = typeof data === "object" && data !== null && "format" in data ? data.format : undefined;
  if (typeof format !== "number")
    throw new ModelwrightError(`${source} is not a Modelwright design: it has no "format" number.`);
  if (format > DESIGN_FORMAT) {
    throw new ModelwrightError(
      `${source} has format ${format}, from a newer version of Modelwright; this one reads up to format ${DESIGN_FORMAT}. Update Modelwright to open it.`,
    );
  }
  const result = designSchema.safeParse(data);
  if (result.success) {
    checkDepth(result.data.models, source);
    return result.data;
  }
  const faults = result.error.issues
    .slice(0, 3)
    .map((issue) => `${issue.path.join(".") || "top level"}: ${issue.message}`);
  throw new ModelwrightError(`${source} is not a valid design. ${faults.join("; ")}.`);
}

export function parseDesign(text: string, source = "The design"): Design {
  return migrateDesign(parseInItsFormat(text, source));
}

/** For the store, which replays old changes on the design that they were made on, and migrates the result. */
export function parseInItsFormat(text: string, source: string): Design {
  const json = text.replace(/^\uFEFF/, "");
  if (json.trim() === "") throw new ModelwrightError(`${source} is empty.`);
  if (hasConflictMarkers(json))
    throw new ModelwrightError(
      `${source} has git's conflict markers. Open it with modelwright studio to finish the merge.`,
    );
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw new ModelwrightError(`${source} is not valid JSON: ${messageOf(error)}`);
  }
  // Each key ends in a quote and a colon. Where the text has no more of those than the data has keys, none was lost.
  if (countKeyEnds(json) > countKeys(data)) refuseDoubledKeys(json, source);
  if (!isAsParsed(designSchema, data)) return checkInItsFormat(data, source);
  checkDepth(data.models, source);
  return data;
}

function countKeyEnds(json: string): number {
  let count = 0;
  for (let colon = json.indexOf(":"); colon >= 0; colon = json.indexOf(":", colon + 1)) {
    let before = colon - 1;
    while (json.charCodeAt(before) <= SPACE) before -= 1;
    if (json.charCodeAt(before) === QUOTE) count += 1;
  }
  return count;
}

function countKeys(data: unknown): number {
  let count = 0;
  const open = [data];
  while (open.length > 0) {
    const value = open.pop();
    if (typeof value !== "object" || value === null) continue;
    if (Array.isArray(value)) for (let place = 0; place < value.length; place += 1) open.push(value[place]);
    else
      for (const key in value) {
        const inner = (value as Record<string, unknown>)[key];
        if (typeof inner === "object") open.push(inner);
        count += 1;
      }
  }
  return count;
}

/** `JSON.parse` keeps the last of two, so a merge by lines that left two `fields` in a model would lose the first. */
function refuseDoubledKeys(json: string, source: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: text = "", 2: colon, index } of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (colon) {
      const key: string = text.includes("\\") ? JSON.parse(text) : text.slice(1, -1);
      if (open.at(-1)?.has(key)) {
        const line = json.slice(0, index).split("\n").length;
        throw new ModelwrightError(
          `${source}, line ${line}: the key ${text} occurs twice in one object, so one of its values would be lost. Join the two, or remove one.`,
        );
      }
      open.at(-1)?.add(key);
    }
  }
}

/** The same design always gives the same bytes: keys follow the schema's order, and maps are sorted. */
export function serializeDesign(design: Design): string {
  const ordered = checkDesign(design);
  const stable: Design = {
    ...ordered,
    formerNames: sortedByKey(ordered.formerNames),
    answers: sortedByKey(ordered.answers),
    layout: {
      ...ordered.layout,
      positions: sortedByKey(ordered.layout.positions),
      diagrams: ordered.layout.diagrams?.map((diagram) => ({ ...diagram, positions: sortedByKey(diagram.positions) })),
    },
  };
  return `${JSON.stringify(stable, null, 2)}\n`;
}

function sortedByKey<Value>(map: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(Object.entries(map).sort(([a], [b]) => (a < b ? -1 : 1)));
}
