import { type Column, primaryKeyOf, type Table } from "../../../schema/schema";
import { folded } from "../../common/plan/expressions";

export type Affinity = "integer" | "text" | "blob" | "real" | "numeric";

/** SQLite's own rules, in their order. */
export function affinityOf({ type }: Column, { strict }: Table): Affinity {
  if (/int/i.test(type)) return "integer";
  if (/char|clob|text/i.test(type)) return "text";
  if (/blob|^$/i.test(type) || (strict && /^any$/i.test(type))) return "blob";
  return /real|floa|doub/i.test(type) ? "real" : "numeric";
}

export function isRowIdAlias({ name, type }: Column, table: Table): boolean {
  if (table.withoutRowid || folded(type) !== "integer") return false;
  const key = primaryKeyOf(table);
  return key?.columns.length === 1 && key.columns[0] === name && !key.columnOptions?.[0]?.descending;
}

/** A name of the rowid that no column has taken. */
export function rowId({ withoutRowid, columns }: Table): string | undefined {
  return withoutRowid
    ? undefined
    : ["rowid", "_rowid_", "oid"].find((one) => !columns.some(({ name }) => folded(name) === one));
}

/** What a column of this affinity makes of a value. Unlike a CAST, it leaves alone what does not look like a number. */
export function withAffinity(sql: string, affinity: Affinity): string {
  const value = `(${sql})`;
  if (affinity === "blob") return `+${value}`;
  if (affinity === "text")
    return `CASE WHEN typeof${value} IN ('integer', 'real') THEN CAST(${value} AS text) ELSE ${value} END`;
  const isNumber = `typeof${value} <> 'blob' AND CAST(${value} AS numeric) = +${value}`;
  const whole = `WHEN ${isNumber} AND CAST(${value} AS numeric) = CAST(CAST(${value} AS numeric) AS integer) THEN CAST(CAST(${value} AS numeric) AS integer)`;
  return `CASE ${affinity === "real" ? "" : whole} WHEN ${isNumber} THEN CAST(${value} AS real) ELSE ${value} END`;
}

export function isIdentical(one: string, other: string): string {
  // Without its affinity, the right side lets an index on the left serve.
  return `(${one} IS +(${other}) COLLATE binary AND typeof(${one}) = typeof(${other}))`;
}

export function misfit(value: string, column: Column, table: Table): string | undefined {
  const affinity = affinityOf(column, table);
  const isChecked = isRowIdAlias(column, table) || (table.strict && !/^any$/i.test(column.type));
  return isChecked ? `typeof(${withAffinity(value, affinity)}) <> '${affinity}'` : undefined;
}

/** A value counts as unchanged if converting it back gives the same. */
export function alters(
  before: string,
  value: string,
  { from, to }: Record<"from" | "to", Column>,
  table: Table,
  was: Table,
): string | undefined {
  const [old, next] = [affinityOf(from, was), affinityOf(to, table)];
  const isAlike = old === next || next === "blob" || [old, next].every((one) => one === "integer" || one === "numeric");
  if (value === before && isAlike) return undefined;
  return `NOT ${isIdentical(withAffinity(withAffinity(value, next), old), before)}`;
}

/** Whether its place in the key alone keeps a column from holding NULL. */
export function isRequiredAsKey({ name }: Column, table: Table): boolean {
  return (table.withoutRowid || table.strict) === true && primaryKeyOf(table)?.columns.includes(name) === true;
}
