// SQLite and MySQL convert whatever they are given, and their drivers round whole numbers past 2^53.
import { type Column, type SQL, sql } from "drizzle-orm";
import { shapeOf } from "./drizzle";
import { RecordError } from "./errors";
import { typeFault } from "./type-check";
import { exact, wholeNumberOf } from "./values";

export function plainSelection(asText: (source: SQL) => SQL, column: Column, expression?: SQL): Column | SQL {
  const { sqlType, valueType } = shapeOf(column);
  const source = expression ?? sql`${column}`;
  const fromText = (read: (text: string) => unknown): SQL => asText(source).mapWith((text) => read(String(text)));
  if (valueType === "json") return fromText(JSON.parse);
  if (valueType === "bigint") return fromText(BigInt);
  if (valueType === "boolean") return sql`${source}`.mapWith(truthOf);
  if (valueType === "number" && (sqlType.startsWith("big") || (expression && sqlType.includes("int"))))
    return fromText(wholeNumberOf);
  return expression?.mapWith(column) ?? column;
}

/**
 * The value in the column's own type. To MySQL the number 0 equals any text that is no number, and its driver writes an
 * object as `key = value`, so either would find rows that were not asked for.
 */
export function plainValue(column: Column, value: unknown): unknown {
  const { valueType } = shapeOf(column);
  if (valueType === "json") return value;
  const isObject = typeof value === "object" && !(value instanceof Uint8Array) && !(value instanceof Date);
  if (valueType === "string" && typeof value !== "object") return String(value);
  const fault = isObject ? "must be a single value" : typeFault(column, value);
  // Such a number matches no row, and a write is refused by the validation or the server.
  if (fault && fault !== "is out of range") throw new RecordError(`The value for ${column.name} ${fault}.`);
  if (valueType === "boolean") return truthOf(value);
  return value instanceof Date && valueType !== "date" ? value.toISOString().slice(0, 10) : exact(column, value);
}

/** Early Rails wrote `t` and `f`. */
function truthOf(value: unknown): boolean {
  return !/^(0|f|n|off)/i.test(String(value).trim());
}
