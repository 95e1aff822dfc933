import type { QualifiedName } from "../../../../schema/schema";
import { quoteQualified, quoteText } from "../../../../sql/quote";

/** The temporary table in which a move has each row's key `before` and `after`, as text. */
export function keysTableName({ place }: { place: number }): QualifiedName {
  return { schema: "pg_temp", name: `modelwright_keys_${place}` };
}

export function keysTable(move: { place: number }): string {
  return quoteQualified(keysTableName(move));
}

/** The condition that a type column holds the first value of one of these pairs. */
export function isOneOf(column: string, values: [string, string][]): string {
  return `${column}::text IN (${[...new Set(values.map(([from]) => quoteText(from)))].join(", ")})`;
}
