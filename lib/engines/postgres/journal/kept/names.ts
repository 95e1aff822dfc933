import { parseType } from "../../../../design/field-type";
import type { Column } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import type { Session } from "../../connect/database";
import { dollarQuoted } from "../../plan/statements/dollar-quoted";
import type { Kept, KeptKey } from "../entry";
import { JOURNAL_SCHEMA } from "../journal";

/** The column of a logged table's copy that tells a row that came, 1, from one that was taken back, -1. */
export const COPIES = "modelwright_copies";

export function keptName({ name }: Pick<Kept, "name">): string {
  return quoteQualified({ schema: JOURNAL_SCHEMA, name });
}

/** What starts the name of all that an entry keeps. */
export function keptPrefix(entryId: number): string {
  return `kept_${entryId}_`;
}

/**
 * A row's key as one text. `textOf` gives that of a converted column, and `nameOf` the SQL for any other.
 * A moment is taken in UTC, since its text depends on the session's time zone.
 */
export function keyText(
  { converted = [] }: KeptKey,
  columns: Column[],
  nameOf = (column: Column): string => quoteName(column.name),
  textOf = (column: Column): string => `${nameOf(column)}::text`,
): string {
  const parts = columns.map((column) => {
    if (converted.includes(column.name)) return textOf(column);
    const { name, array } = parseType(column.type);
    return name === "timestamptz" && !array ? `${nameOf(column)} AT TIME ZONE 'UTC'` : nameOf(column);
  });
  return `ROW(${parts.join(", ")})::text`;
}

/** The rows of a kept table, as all that follows FROM. */
export function keptRows(item: Kept): string {
  if (!item.loggedColumns) return keptName(item);
  const select = (sign: string): string =>
    `SELECT ${item.loggedColumns?.map(quoteName).join(", ")} FROM ${keptName(item)} WHERE ${COPIES} ${sign} 0`;
  return `(${select(">")} EXCEPT ALL ${select("<")}) kept`;
}

/** The bytes of each kept table that this role can read, by name. A column's counts only with the function that reads it. */
export async function keptSizes(session: Session): Promise<(item: Kept) => number | undefined> {
  const rows = await session.query<{ name: string; bytes: string; hasLookUp: boolean }>(
    `SELECT relname::text AS name, pg_total_relation_size(oid)::text AS bytes,
       EXISTS (SELECT FROM pg_proc WHERE proname = relname AND pronamespace = relnamespace) AS "hasLookUp"
     FROM pg_class WHERE relnamespace = 'modelwright'::regnamespace AND relkind = 'r' AND has_table_privilege(oid, 'SELECT')`,
  );
  const byName = new Map(rows.map((row) => [row.name, row]));
  return ({ kind, name }) => {
    const row = byName.get(name);
    return row && (kind === "table" || row.hasLookUp) ? Number(row.bytes) : undefined;
  };
}

/** Drops all that bears an entry's number, but for these items. */
export function dropKeptExcept(entryId: number, spared: Kept[]): string {
  const isStray = (name: string): string =>
    `starts_with(${name}, '${keptPrefix(entryId)}') AND ${name} <> ALL (ARRAY[${spared.map((item) => quoteText(item.name)).join(", ")}]::name[])`;
  return `DO ${dollarQuoted(`
DECLARE statement text;
BEGIN
  FOR statement IN
    SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
    WHERE pronamespace = 'modelwright'::regnamespace AND ${isStray("proname")} AND tgparentid = 0
    UNION ALL SELECT 'DROP FUNCTION ' || oid::regprocedure FROM pg_proc
    WHERE pronamespace = 'modelwright'::regnamespace AND ${isStray("proname")}
    UNION ALL SELECT 'DROP TABLE ' || oid::regclass FROM pg_class
    WHERE relnamespace = 'modelwright'::regnamespace AND relkind = 'r' AND ${isStray("relname")}
  LOOP
    EXECUTE statement;
  END LOOP;
END
`)}`;
}
