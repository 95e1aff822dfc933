import { DIALECTS } from "../../../design/dialect";
import type { FieldDefault } from "../../../design/field";
import { parseType } from "../../../design/field-type";
import { closingBracket } from "../../../sql/brackets";
import { codeTokens } from "../../../sql/tokens";
import { refuse, requireText, type Value } from "../ruby/value";
import type { Conventions } from "./column-type";

/** The default that Rails writes for a Ruby value in a column of this type. */
export function columnDefault(
  value: Value | undefined,
  sqlType: string,
  { takesJsonText }: Conventions,
): FieldDefault | undefined {
  if (value === undefined || value.kind === "nil") return undefined;
  if (value.kind === "lambda") return { kind: "expression", expression: requireText(value.result, "The default") };
  const { name, array } = parseType(sqlType);
  // Dumps from before lambda defaults give a uuid's function as a string.
  if (name === "uuid" && value.kind === "string" && value.text.includes("()"))
    return { kind: "expression", expression: value.text };
  if (value.kind === "string" && (array || (takesJsonText && name.startsWith("json") && isJson(value.text))))
    return { kind: "value", value: value.text };
  return { kind: "value", value: array ? arrayText(value, name) : scalarText(value, name) };
}

/** As `columnDefault`, for SQLite or MySQL. A dump puts MySQL's ON UPDATE into the default's SQL. */
export function adapterDefault(
  value: Value | undefined,
  railsType: string,
  conventions: Conventions,
): { default?: FieldDefault; onUpdate?: string } {
  const likePostgres = /^(boolean|jsonb?|uuid|integer|bigint|float)$/.test(railsType) ? railsType : "text";
  const given = columnDefault(value, likePostgres, conventions);
  if (given?.kind !== "expression") return { default: given };
  const [sql = "", onUpdate] = given.expression.split(/\s*\bON UPDATE\s+/i);
  const isBracketed = closingBracket(codeTokens(sql)) === codeTokens(sql).length - 1 && sql.startsWith("(");
  const plain = isBracketed ? sql.slice(1, -1) : sql;
  const expression = plain === "gen_random_uuid()" ? DIALECTS[conventions.dialect].derived.newUuid : plain;
  return { default: /^(null)?$/i.test(expression) ? undefined : { kind: "expression", expression }, onUpdate };
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function scalarText(value: Value, type: string): string {
  if (type === "json" || type === "jsonb") return jsonText(value);
  if (value.kind === "hash" && type === "hstore") {
    const pair = ([key, item]: [string, Value]): string =>
      `${quoted(key)}=>${item.kind === "nil" ? "NULL" : quoted(scalarText(item, "text"))}`;
    return [...value.entries].map(pair).join(", ");
  }
  if (value.kind === "list" && type === "point") return `(${value.items.map((item) => scalarText(item, "float"))})`;
  if (value.kind === "boolean") {
    if (type === "boolean") return String(value.value);
    return (/int|numeric|float|real/.test(type) ? "01" : "ft").charAt(Number(value.value));
  }
  if (value.kind !== "string" && value.kind !== "symbol" && value.kind !== "number") return refuse("The default");
  if (type === "boolean") return String(!/^(0|f|false|off)$/i.test(value.text));
  return type === "bytea" ? `\\x${Buffer.from(value.text).toString("hex")}` : value.text;
}

function arrayText(value: Value, type: string): string {
  if (value.kind !== "list") return refuse("The default");
  const element = (item: Value): string =>
    item.kind === "nil" ? "NULL" : item.kind === "list" ? arrayText(item, type) : quoted(scalarText(item, type));
  return `{${value.items.map(element).join(",")}}`;
}

/** A Ruby string becomes a JSON string, as since Rails 5: the default `"{}"` is not an empty object. */
function jsonText(value: Value): string {
  switch (value.kind) {
    case "nil":
      return "null";
    case "boolean":
      return String(value.value);
    case "number":
      return value.text;
    case "string":
    case "symbol":
      return JSON.stringify(value.text);
    case "list":
      return `[${value.items.map(jsonText).join(",")}]`;
    case "hash":
      return `{${[...value.entries].map(([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`).join(",")}}`;
    default:
      return refuse("The default");
  }
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}
