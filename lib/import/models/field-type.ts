import type { Dialect } from "../../design/dialect";
import { parseType } from "../../design/field-type";
import { isRecord } from "../../design/same";
import type { Declaration, Options } from "../../export/models/declarations";

/** The settings are not checked yet. */
export function dialectNamedIn({ dialect }: Options): Dialect {
  return dialect === "sqlite" || dialect === "mysql" ? dialect : "postgres";
}

/** The type that a builder stands for in the models' dialect, where `field.integer` may be MySQL's `int`. */
export function typeNamedBy({ builder, args: [arg] }: Declaration, settings: Options): Options {
  if (builder === "field.enum") return { kind: "enum", enumId: isRecord(arg) ? `enum.${arg.$name}` : arg };
  if (builder === "field.of") return { kind: "sql", name: arg };
  return parseType(builder.slice("field.".length), dialectNamedIn(settings));
}

/** A default that is written as a list or an object, as the text that PostgreSQL reads. */
export function defaultText(value: unknown, { array }: Options): string {
  if (typeof value !== "object") return String(value);
  if (!array || !Array.isArray(value)) return JSON.stringify(value);
  return `{${value.map((item) => (item === null ? "NULL" : `"${defaultText(item, {}).replace(/["\\]/g, "\\$&")}"`)).join(",")}}`;
}
