import { bracketed } from "../../../../sql/fragment";
import { quoteQualified, quoteText } from "../../../../sql/quote";
import { columnPath } from "../../../../upgrade/names";
import type { Change } from "../steps/change";
import type { Step } from "../steps/step";
import { dollarQuoted } from "./dollar-quoted";
/** The SQLSTATE with which a guard stops an upgrade. */
export const VALUES_CHANGED = "MW001";

/** A step that loses no value in the preview may need no approval. Rows may have come since, so that is tested again under its lock. */
export function guardStatements({ change, mustStayFalse }: Step): string[] {
  const guarded = "table" in change ? change.table : "definition" in change ? change.definition : undefined;
  if (mustStayFalse === undefined || !guarded) return [];
  return [`LOCK TABLE ${quoteQualified(guarded)} IN ACCESS EXCLUSIVE MODE`, guardTest(change, guarded, mustStayFalse)];
}

export function guardTest(change: Change, guarded: { schema?: string; name: string }, mustStayFalse: string): string {
  const table = quoteQualified(guarded);
  const message =
    "column" in change
      ? `${columnPath(change.table, change.column)} now holds a value that ${change.kind === "retype" ? "the conversion would change" : "would be lost"}`
      : `${guarded.name} now holds rows that would be lost`;
  return stopIfAny(`${table} WHERE ${bracketed(mustStayFalse)}`, message);
}

/** `rows` is all that follows FROM. */
export function stopIfAny(rows: string, message: string): string {
  const test = `#variable_conflict use_column\nBEGIN\n  IF EXISTS (SELECT FROM ${rows}) THEN\n    RAISE SQLSTATE '${VALUES_CHANGED}' USING MESSAGE = ${quoteText(message)};\n  END IF;\nEND`;
  return `DO ${dollarQuoted(`\n${test}\n`)}`;
}
