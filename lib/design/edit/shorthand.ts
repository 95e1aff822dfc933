import { typeFault } from "../../sql/shapes";
import type { DesignEnum } from "../design";
import { DIALECTS, type Dialect } from "../dialect";
import { ModelwrightError } from "../error";
import type { Field, FieldDefault, FieldType } from "../field";
import { commonType, parseType } from "../field-type";
import type { Id } from "../id";
import { assign } from "./revise";

const FLAGS = {
  unique: "unique",
  index: "indexed",
  indexed: "indexed",
  required: "required",
  virtual: "virtual",
  hidden: "hidden",
} as const;
/** A flag at the end. Rails writes it after a colon, as in `email:string:index`. */
const LAST_FLAG = new RegExp(`(?:\\s+|(?<=:.*):)(${Object.keys(FLAGS).join("|")})(!?)$`, "i");

/** One typed line, taken apart. `type` and `value` are empty where it gives none. */
export interface Shorthand {
  name: string;
  type: string;
  value: string;
  flags: Partial<Field>;
}

export function readShorthand(text: string, enums: readonly DesignEnum[], dialect?: Dialect): Shorthand {
  const [, head = "", given] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
  const flags: Partial<Field> = {};
  const withoutFlags = (part: string): string => {
    const [found, word = "", mark] = LAST_FLAG.exec(part.trim()) ?? [];
    if (!found) return part.trim();
    flags[FLAGS[word.toLowerCase() as keyof typeof FLAGS]] = true;
    if (mark) flags.required = true;
    return withoutFlags(part.trim().slice(0, -found.length));
  };
  if (head.includes("!")) flags.required = true;
  const declared = withoutFlags(head.replaceAll("!", ""));
  const [words, type] = splitDeclaration(declared, enums, dialect);
  const name = words.trim().replace(/\s+/g, "_");
  if (name === "") throw new ModelwrightError("Start with the field's name, as in email:text! unique.");
  const fault = type.trim() && typeFault(type, dialect);
  if (fault) throw new ModelwrightError(`“${type.trim()}” is not a type: ${fault}.`);
  return { name, type: type.trim(), value: withoutFlags(given ?? ""), flags };
}

/** With no colon, the last words are a type only if they are a common one or an enum, so that `first name` is a name. */
function splitDeclaration(text: string, enums: readonly DesignEnum[], dialect?: Dialect): [name: string, type: string] {
  const colon = text.indexOf(":");
  if (colon >= 0) return [text.slice(0, colon), text.slice(colon + 1)];
  for (const { index } of text.matchAll(/\s+/g)) {
    const type = readType(text.slice(index), enums, dialect);
    if (
      type.kind === "enum" ||
      commonType(type.name, dialect) ||
      /[([]/.test(text.slice(index).trim().split(/\s/)[0] ?? "")
    )
      return [text.slice(0, index), text.slice(index)];
  }
  return [text, ""];
}

/** Reads `email:text! unique` or `total:numeric(9,2) = 0`. Without a type, the name suggests one. */
export function parseField(text: string, id: Id, enums: readonly DesignEnum[], dialect?: Dialect): Field {
  const { name, type, value, flags } = readShorthand(text, enums, dialect);
  const field: Field = { id, name, type: readType(type || likelyType(name, dialect), enums, dialect), ...flags };
  assign(field, { default: readDefault(value) });
  return field;
}

/** An enum of the design by its name, else any type of the database. */
export function readType(text: string, enums: readonly DesignEnum[], dialect?: Dialect): FieldType {
  const found = enums.find(({ name }) => name === text.trim().replace(/\[\]$/, ""));
  if (!found) return parseType(text, dialect);
  return { kind: "enum", enumId: found.id, ...(text.trim().endsWith("[]") && { array: true }) };
}

/** A call such as `now()` is SQL. Anything else is a value, with or without quotes around it. */
export function readDefault(text: string): FieldDefault | undefined {
  if (text === "") return undefined;
  if (/^[\w.]+\(.*\)$|^current_(date|time|timestamp|user)$/is.test(text))
    return { kind: "expression", expression: text };
  return { kind: "value", value: /^(['"])(.*)\1$/s.exec(text)?.[2] ?? text };
}

function likelyType(name: string, dialect: Dialect = "postgres"): string {
  if (name.endsWith("_at")) return "timestamptz";
  if (name.endsWith("_on")) return "date";
  if (name.endsWith("_count")) return "integer";
  return /^(is|has)_/.test(name) ? "boolean" : (DIALECTS[dialect].types[0]?.name ?? "text");
}
