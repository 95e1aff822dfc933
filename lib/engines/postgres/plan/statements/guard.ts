import { bracketed } from "../../../../sql/fragment";
import { quoteQualified, quoteText } from "../../../../sql/quote";
import { columnPath } from "../steps/names";
import type { Step } from "../steps/step";
import { dollarQuoted } from "./dollar-quoted";
/** The SQLSTATE with which a guard stops an upgrade. */
export const VALUES_CHANGED = "MW001";

/** A conversion that changed no value in the preview needs no approval. Rows may have come since, so it is tested again under the lock, as is a partition that was empty. */
export function guardStatements({ change, mustStayFalse }: Step): string[] {
  if (mustStayFalse === undefined || (change.kind !== "retype" && change.kind !== "dropDefinition")) return [];
  const table = quoteQualified(change.kind === "retype" ? change.table : change.definition);
  const message =
    change.kind === "retype"
      ? `${columnPath(change.table, change.column)} now holds a value that the conversion would change`
      : `the partition ${change.definition.name} now holds rows`;
  const test = `#variable_conflict use_column\nBEGIN\n  IF EXISTS (SELECT FROM ${table} WHERE ${bracketed(mustStayFalse)}) THEN\n    RAISE SQLSTATE '${VALUES_CHANGED}' USING MESSAGE = ${quoteText(message)};\n  END IF;\nEND`;
  return [`LOCK TABLE ${table} IN ACCESS EXCLUSIVE MODE`, `DO ${dollarQuoted(`\n${test}\n`)}`];
}
