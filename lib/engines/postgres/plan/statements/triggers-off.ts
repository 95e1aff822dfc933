import type { QualifiedName } from "../../../../schema/schema";
import { quoteQualified, quoteText } from "../../../../sql/quote";

export const TRIGGER_VARIABLES = "modelwright_off text; modelwright_on text;";

/**
 * PL/pgSQL that runs `work` with the table's triggers off, but for the one that is `spared`. No other session finds them so.
 * Which triggers are there and enabled, in the table and its partitions, shows only when it runs.
 * To PostgreSQL 14 a partition's copy of a trigger is internal, and only a superuser may disable it.
 */
export function withTriggersOff(table: QualifiedName, work: string, spared?: string): string {
  return `WITH RECURSIVE family (member) AS (
    SELECT ${quoteText(quoteQualified(table))}::regclass::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = member)
  SELECT string_agg(format('ALTER TABLE ONLY %s DISABLE TRIGGER %I', tgrelid::regclass, tgname), ';'),
    string_agg(format('ALTER TABLE ONLY %s ENABLE %s TRIGGER %I', tgrelid::regclass, CASE tgenabled WHEN 'A' THEN 'ALWAYS' END, tgname), ';')
  INTO modelwright_off, modelwright_on
  FROM pg_trigger JOIN family ON tgrelid = member
  WHERE tgenabled IN ('O', 'A') AND (NOT tgisinternal OR (tgconstraint = 0 AND current_setting('is_superuser')::boolean))${spared === undefined ? "" : ` AND tgname <> ${quoteText(spared)}`};
  EXECUTE coalesce(modelwright_off, '');
  ${work};
  EXECUTE coalesce(modelwright_on, '')`;
}
