// A column's values on their way to and from the database, whatever its dialect.
import { type Column, eq, isNull, type SQL } from "drizzle-orm";
import { dialectOf } from "./dialects";
import { isPlainValue } from "./values";

export function selectionOf(column: Column, expression?: SQL): Column | SQL {
  return dialectOf(column).selectionOf(column, expression);
}

export function anyOf(column: Column, values: readonly unknown[]): SQL {
  return dialectOf(column).anyOf(column, [...new Set(values)]);
}

export function equals(column: Column, value: unknown): SQL {
  if (value === null) return isNull(column);
  return eq(column, isPlainValue(value) ? dialectOf(column).parameterOf(column, value) : value);
}
