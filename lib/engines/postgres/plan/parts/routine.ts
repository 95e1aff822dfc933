import { mentionedNames } from "../../../../sql/mentions";
import { codeTokens } from "../../../../sql/tokens";

/** PostgreSQL does not look into a routine's body, which is one string to it. */
export function bodyNames(sql: string): Set<string> {
  return new Set(codeTokens(sql).flatMap(({ kind, value }) => (kind === "string" ? [...mentionedNames(value)] : [])));
}
