import { enumTypeSql, parseType } from "../design/field-type";
import { pascalCase, singular, underscore } from "../design/inflection";
import type { Column, Schema, Table } from "../schema/schema";

const FIRST_NAMES = ["Amara", "Ben", "Chloé", "Dev", "Emi", "Farid", "Greta", "Hugo"];
const LAST_NAMES = ["Okafor", "Lindqvist", "Martin", "Patel", "Tanaka", "Haddad", "Novak"];
const CITIES = ["Bristol", "Lagos", "Lyon", "Osaka", "Pune", "Quito"];

/** A value for the table's row number `row`, as text that the column's type reads. Undefined where the type is not one we know. */
export function sampleValue(table: Table, column: Column, row: number, { enums, dialect }: Schema): string | undefined {
  const { name, limit, precision, scale, array } = parseType(column.type, dialect);
  if (array) return "{}";
  const labels = column.labels ?? enums.find((candidate) => enumTypeSql(candidate) === column.type)?.labels;
  if (labels) return labels[row % labels.length]?.name;
  const day = new Date(Date.UTC(2024, 0, row * 9, 9 + (row % 8))).toISOString();
  switch (name) {
    case "text":
    case "varchar":
    case "char":
    case "citext":
    case "tsvector":
    case "bytea":
    case "blob":
    case "any": {
      const text = sampleText(table, column, row);
      return text.length > (limit ?? text.length) ? String(row).slice(-(limit ?? 0)) : text;
    }
    case "integer":
    case "bigint":
    case "smallint":
      return String(row);
    case "numeric":
    case "decimal":
    case "float":
    case "real":
      return String((row * 12.25) % 10 ** ((precision ?? 9) - (scale ?? 0)));
    case "boolean":
      return row % 3 === 0 ? "0" : "1";
    case "date":
      return day.slice(0, 10);
    case "datetime":
      return day.slice(0, 19).replace("T", " ");
    case "timestamp":
    case "timestamptz":
      return day;
    case "time":
    case "timetz":
      return day.slice(11, 19);
    case "interval":
      return `${row} days`;
    case "uuid":
      return `00000000-0000-4000-8000-${String(row).padStart(12, "0")}`;
    case "json":
    case "jsonb":
      return `{"sample": ${row}}`;
    case "inet":
      return `192.0.2.${row % 256}`;
    default:
      // SQLite takes any value in a column of any type.
      return dialect === "sqlite" ? String(row) : undefined;
  }
}

function sampleText(table: Table, column: Column, row: number): string {
  const name = underscore(column.name);
  const pick = (choices: string[]): string => choices[row % choices.length] ?? "";
  if (name.includes("email")) return `user${row}@example.com`;
  if (/url|website/.test(name)) return `https://example.com/${row}`;
  if (/phone|mobile|fax/.test(name)) return `555-01${String(row).padStart(2, "0")}`;
  if (name === "first_name") return pick(FIRST_NAMES);
  if (name === "last_name") return pick(LAST_NAMES);
  if (name === "city") return pick(CITIES);
  return `${name === "name" || name === "title" ? pascalCase(singular(table.name)) : column.name} ${row}`;
}
