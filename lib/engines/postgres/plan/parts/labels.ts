import type { EnumType } from "../../../../schema/schema";
import { quoteText } from "../../../../sql/quote";
import { codeTokens } from "../../../../sql/tokens";
export function labelsOf(type: EnumType): string[] {
  return type.labels.map((label) => label.name);
}

/** Turns some texts into others, all at once. */
export function relabel(sql: string, pairs: [from: string, to: string][]): string {
  if (pairs.length === 0) return sql;
  return `CASE ${sql} ${pairs.map(([from, to]) => `WHEN ${quoteText(from)} THEN ${quoteText(to)}`).join(" ")} ELSE ${sql} END`;
}

/** The value of an enum column, or of an array of one, as text with these labels changed. */
export function labelsAsText(value: string, type: string, renames: [string, string][]): string {
  if (!type.endsWith("[]")) return `(${relabel(`${value}::text`, renames)})`;
  if (renames.length === 0) return `${value}::text[]`;
  const labels = `SELECT ${relabel("modelwright_label", renames)} FROM unnest(${value}::text[]) modelwright_label`;
  return `(CASE WHEN ${value} IS NOT NULL THEN ARRAY(${labels}) END)`;
}

/** Whether the SQL has this text as a constant. */
export function holdsText(sql: string, text: string): boolean {
  return codeTokens(sql).some(({ kind, value }) => kind === "string" && value === text);
}

/** Whether the SQL has the label as a constant, or perhaps within one: an array, a row or a function's body. */
export function mayUseLabel(sql: string, label: string): boolean {
  if (!label.includes("'") && !label.includes("\\") && !sql.includes(label)) return false;
  return codeTokens(sql).some(
    ({ kind, value }) =>
      kind === "string" &&
      (value === label || value.includes(quoteText(label)) || (/^[{(]/.test(value) && value.includes(label))),
  );
}
