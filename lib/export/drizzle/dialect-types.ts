// The column types of SQLite and MySQL in Drizzle.
import type { Field } from "../../design/field";
import { parseType } from "../../design/field-type";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { text } from "../typescript/expression";

/** One of Drizzle's builders. Options that are undefined or false are left out. */
export interface BuiltIn {
  builder: string;
  value: string;
  options?: Record<string, string | number | boolean | string[] | undefined>;
  labels?: string[];
}

/** A type that Drizzle lacks. The functions go by their names in the code. */
export interface Lacking {
  /** Where it is declared otherwise than the column is. */
  sql?: string;
  value: string;
  fromDriver?: string;
  toDriver?: string;
}

export interface Use extends Pick<Field, "exact" | "mode"> {
  isKey?: boolean;
  labels?: string[];
}

/** SQLite takes any name for a type, and goes by the letters in it. */
export function sqliteType(sql: string, { mode, exact, isKey, labels }: Use): BuiltIn | Lacking {
  if (labels?.length) return { builder: "text", ...labelled(labels), options: { enum: labels } };
  if (mode === "json" || /^jsonb?$/.test(sql))
    return { builder: sql === "blob" ? "blob" : "text", value: "unknown", options: { mode: "json" } };
  if (mode === "boolean" || /^bool/.test(sql))
    return { builder: "integer", value: "boolean", options: { mode: "boolean" } };
  if (mode) return { builder: "integer", value: "Date", options: { mode } };
  if (sql.includes("int"))
    return exact && !isKey
      ? { sql: "integer", value: "bigint", fromDriver: "bigintFromSqlite" }
      : { builder: "integer", value: "number" };
  const isTime = /^(datetime|timestamp)/.test(sql);
  // A key has to be written just as it was read, or it would no longer find its row.
  if (isTime && !isKey) return { value: "Date", fromDriver: "dateFromSqlite", toDriver: "dateToSqlite" };
  if (isTime || /char|clob|text/.test(sql))
    return { builder: "text", value: "string", options: { length: !isTime && (Number(/\d+/.exec(sql)) || undefined) } };
  if (sql.includes("blob")) return { value: "Uint8Array", fromDriver: "bytesFromSqlite" };
  if (/real|floa|doub/.test(sql)) return { builder: "real", value: "number" };
  if (/^(numeric|decimal)/.test(sql)) return { builder: "numeric", value: "string" };
  return sql === "" || sql === "any" ? { value: "unknown" } : { value: "string", fromDriver: "String" };
}

export function mysqlType(sql: string, { exact, isKey }: Use): BuiltIn | Lacking {
  if (sql.startsWith("enum(")) {
    const labels = codeTokensIn("mysql", sql).flatMap(({ kind, value }) => (kind === "string" ? value : []));
    return { builder: "mysqlEnum", ...labelled(labels) };
  }
  if (sql === "tinyint(1)") return { builder: "boolean", value: "boolean" };
  const [name = ""] = /^\w+/.exec(sql) ?? [];
  const { limit, precision, scale } = parseType(sql.replace(/ zerofill$/, ""), "mysql");
  const unsigned = / unsigned\b/.test(sql) && name !== "set";
  const own = (value: string, options: BuiltIn["options"] = {}): BuiltIn => ({ builder: name, value, options });
  if (name === "bigint") return own(exact ? "bigint" : "number", { mode: exact ? "bigint" : "number", unsigned });
  if (/^((tiny|small|medium)?int|float|double|year)$/.test(name)) return own("number", { unsigned });
  if (/^((tiny|medium|long)?text|(var)?char)$/.test(name)) return own("string", { length: limit });
  if (name === "decimal") return own("string", { precision, scale, unsigned });
  if (name === "date") return own("string", { mode: "string" });
  if (name === "time") return own("string", { fsp: precision });
  // A Date drops the microseconds, and a key without them would no longer find its row.
  if (name === "datetime" || name === "timestamp")
    return own(isKey ? "string" : "Date", { fsp: precision, mode: isKey && "string" });
  if (name === "json") return own("unknown");
  // Drizzle's own `binary` reads bytes as text.
  if (/blob|binary|^bit$/.test(name)) return { value: "Uint8Array" };
  return { value: /geom|point|linestring|polygon|vector/.test(name) ? "unknown" : "string" };
}

function labelled(labels: string[]): { value: string; labels: string[] } {
  return { value: labels.map(text).join(" | "), labels };
}
