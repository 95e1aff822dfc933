import { DESIGN_FORMAT, type Design, designSchema } from "./design";
import { ModelwrightError, messageOf } from "./error";

/** Checks data from outside. `source` names it in errors: a file name, or words such as "The stored design". */
export function checkDesign(data: unknown, source = "The design"): Design {
  const format = typeof data === "object" && data !== null && "format" in data ? data.format : undefined;
  if (typeof format !== "number")
    throw new ModelwrightError(`${source} is not a Modelwright design: it has no "format" number.`);
  if (format > DESIGN_FORMAT) {
    throw new ModelwrightError(
      `${source} has format ${format}, from a newer version of Modelwright; this one reads up to format ${DESIGN_FORMAT}. Update Modelwright to open it.`,
    );
  }
  const result = designSchema.safeParse(data);
  if (result.success) return result.data;
  const faults = result.error.issues
    .slice(0, 3)
    .map((issue) => `${issue.path.join(".") || "top level"}: ${issue.message}`);
  throw new ModelwrightError(`${source} is not a valid design. ${faults.join("; ")}.`);
}

export function parseDesign(text: string, source = "The design"): Design {
  const json = text.replace(/^\uFEFF/, "");
  if (json.trim() === "") throw new ModelwrightError(`${source} is empty.`);
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw new ModelwrightError(`${source} is not valid JSON: ${messageOf(error)}`);
  }
  return checkDesign(data, source);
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
