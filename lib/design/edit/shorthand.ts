import { typeFault } from "../../sql/shapes";
import type { DesignEnum } from "../design";
import { ModelwrightError } from "../error";
import type { Field, FieldDefault, FieldType } from "../field";
import { parseType } from "../field-type";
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
const LAST_FLAG = new RegExp(`\\s+(${Object.keys(FLAGS).join("|")})$`, "i");

/** Reads `email:text! unique` or `total:numeric(9,2) = 0`. Without a type, the name suggests one. */
export function parseField(text: string, id: Id, enums: readonly DesignEnum[]): Field {
  const [, head = "", given] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
  const flags: Partial<Field> = {};
  const withoutFlags = (part: string): string => {
    const [found, word = ""] = LAST_FLAG.exec(part.trim()) ?? [];
    if (!found) return part.trim();
    flags[FLAGS[word.toLowerCase() as keyof typeof FLAGS]] = true;
    return withoutFlags(part.trim().slice(0, -found.length));
  };
  const declared = withoutFlags(head);
  const value = withoutFlags(given ?? "");
  if (declared.includes("!")) flags.required = true;
  const [, name = "", type = ""] = /^([^:\s]*)\s*:?(.*)$/s.exec(declared.replaceAll("!", "")) ?? [];
  if (name === "") throw new ModelwrightError("Start with the field's name, as in email:text! unique.");
  const fault = type.trim() && typeFault(type);
  if (fault) throw new ModelwrightError(`“${type.trim()}” is not a type: ${fault}.`);
  const field: Field = { id, name, type: readType(type.trim() || likelyType(name), enums), ...flags };
  assign(field, { default: readDefault(value) });
  return field;
}

/** An enum of the design by its name, else any PostgreSQL type. */
export function readType(text: string, enums: readonly DesignEnum[]): FieldType {
  const found = enums.find(({ name }) => name === text.trim().replace(/\[\]$/, ""));
  if (!found) return parseType(text);
  return { kind: "enum", enumId: found.id, ...(text.trim().endsWith("[]") && { array: true }) };
}

/** A call such as `now()` is SQL. Anything else is a value, with or without quotes around it. */
export function readDefault(text: string): FieldDefault | undefined {
  if (text === "") return undefined;
  if (/^[\w.]+\(.*\)$|^current_(date|time|timestamp|user)$/is.test(text))
    return { kind: "expression", expression: text };
  return { kind: "value", value: /^(['"])(.*)\1$/s.exec(text)?.[2] ?? text };
}

function likelyType(name: string): string {
  if (name.endsWith("_at")) return "timestamptz";
  if (name.endsWith("_on")) return "date";
  if (name.endsWith("_count")) return "integer";
  return /^(is|has)_/.test(name) ? "boolean" : "text";
}
