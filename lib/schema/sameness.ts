import { isSame } from "../design/same";
import { type Rule, rulesOf } from "./rule";
import type { Column, Table } from "./schema";

export function named<Part extends { name: string }>(parts: Part[], name: string): Part | undefined {
  return parts.find((part) => part.name === name);
}

/** Whether two compiled parts are the same in a database, whatever made them. */
export function isSamePart(one: Column | Rule, other: Column | Rule | undefined): boolean {
  if (!other) return false;
  // We spell the check that a subclass or association derives our way, and a database its own.
  if (one.origin?.id.endsWith(".check")) return "expression" in other;
  const bare = { origin: undefined, storedValues: undefined, labels: undefined };
  return isSame({ ...one, ...bare }, { ...other, ...bare });
}

/** The order of columns and rules does not count. */
export function isSameTable(one: Table, other: Table): boolean {
  const areSame = (parts: (Column | Rule)[], others: (Column | Rule)[]): boolean =>
    parts.length === others.length && parts.every((part) => isSamePart(part, named(others, part.name)));
  const bare = { origin: undefined, columns: undefined, indexes: undefined, constraints: undefined };
  return (
    areSame(one.columns, other.columns) &&
    areSame(rulesOf(one), rulesOf(other)) &&
    isSame({ ...one, ...bare }, { ...other, ...bare })
  );
}
