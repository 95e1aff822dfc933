import type { Column, SQL } from "drizzle-orm";
import type { Dialect } from "./dialect";
import { columnOf, type Family } from "./registry";
import type { Row } from "./types";
import { isPlainValue } from "./values";

/** All columns, each read so that no value is changed on its way. */
export function selectionsOf(
  { selectionOf }: Pick<Dialect, "selectionOf">,
  { columns }: Family,
): Record<string, Column | SQL> {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, selectionOf(column)]));
}

/** The values as an insert or an update takes them. */
export function parametersOf({ parameterOf }: Pick<Dialect, "parameterOf">, family: Family, values: Row): Row {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      isPlainValue(value) ? parameterOf(columnOf(family, name), value) : value,
    ]),
  );
}
