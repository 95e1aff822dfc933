import { fieldSchema } from "../../../design/field";
import { SCHEMA_HEADER } from "../../../export/drizzle/header";
import { text } from "../../../export/typescript/expression";
import { isSelfContainedType } from "../../../export/typescript/type-text";
import { nameKey, type Table } from "../../../schema/schema";
import { isKind, type Step, type Value } from "../code/value";
import { gapAt, type Reading, stepNamed, type Typing } from "./reading";

/** Keeps `$type<…>()`, a `mode` and the usual `$defaultFn()`, and lists what else acts in Drizzle alone. */
export function noteTyping(reading: Reading, table: Table, column: string, value: Value): void {
  const steps = isKind(value, "path") ? value.steps : [];
  const note = (step: Step, what: string) =>
    gapAt(step.site, `${what} of ${table.name}.${column} is not kept in the design.`);
  const typed = stepNamed(steps, "$type");
  const type = typed && typeArgumentOf(typed);
  const builder = steps.find(({ args }) => args?.some((arg) => arg instanceof Map && arg.has("mode")));
  const mode = builder?.args?.find((arg) => arg instanceof Map)?.get("mode");
  const given: Typing["given"] = {};
  // A relative path would lead elsewhere from the folder of an export.
  const isMisplaced =
    type?.includes('import(".') && !typed?.site.file.text.startsWith(SCHEMA_HEADER.split("\n")[0] ?? "");
  if (type !== undefined && isSelfContainedType(type) && !isMisplaced) given.typescript = type;
  else if (typed) reading.notes.push(note(typed, `The type ${type}`));
  if (mode === "bigint" && builder?.name.startsWith("big")) given.exact = true;
  const labels = steps[0]?.args?.find((arg) => arg instanceof Map)?.get("enum");
  if (
    reading.dialect === "sqlite" &&
    !typed &&
    Array.isArray(labels) &&
    labels.every((each) => typeof each === "string")
  ) {
    const union = labels.map(text).join(" | ");
    if (isSelfContainedType(union)) given.typescript = union;
  }
  const known = reading.dialect === "sqlite" && fieldSchema.shape.mode.safeParse(mode).data;
  if (known) given.mode = known;
  else if (
    reading.dialect === "sqlite" &&
    builder &&
    (mode === "bigint" || mode === "number") &&
    builder.name !== "integer"
  )
    reading.notes.push(note(builder, `The mode "${mode}"`));
  const filled = stepNamed(steps, "$default", "$defaultFn");
  const defaultFn = filled && defaultFunctionOf(filled);
  if (defaultFn) given.defaultFn = defaultFn;
  const source = given.exact || given.mode ? builder : given.typescript && (typed ?? steps[0]);
  const lost = source ? note(source, "The TypeScript type") : defaultFn && note(filled, `The ${filled.name}()`);
  if (lost) reading.typings.set(`${nameKey(table)}\0${column}`, { given, note: lost });
  for (const step of steps)
    if (/^\$(default|onUpdate)/.test(step.name) && !(defaultFn && step === filled))
      reading.notes.push(note(step, `The ${step.name}()`));
}

/** A design holds no code, so only the functions that it has a word for are kept. */
function defaultFunctionOf({ site: { file, node } }: Step): Typing["given"]["defaultFn"] {
  const [given] = node.type === "CallExpression" ? node.arguments : [];
  const code = file.text.slice(given?.start ?? 0, given?.end ?? 0).replace(/\s|\/\*.*?\*\//g, "");
  if (/^(\(\)=>)?((globalThis\.)?crypto\.)?randomUUID(\(\))?$/.test(code)) return "uuid";
  return /^\(\)=>(newDate|Date\.now)\(\)$/.test(code) ? "now" : undefined;
}

function typeArgumentOf({ site: { file, node } }: Step): string | undefined {
  const [type] = (node.type === "CallExpression" && node.typeParameters?.params) || [];
  return (
    type &&
    file.text
      .slice(type.start ?? 0, type.end ?? 0)
      .replace(/("[^"\n]*"|'[^'\n]*')|\/\*.*?\*\/|\/\/[^\n]*/gs, "$1")
      .replace(/([^{[(<,;|&\s])\s*\n/g, "$1;\n")
      .replace(/\s+/g, " ")
  );
}
