import type { SchemaDefinition } from "../../../../schema/schema";
import { outerTokens } from "../../../../sql/brackets";
import { codeTokens, isWord } from "../../../../sql/tokens";
/** What stands between a view's name and its query, and the query without any WITH DATA. */
export function splitView(tail: string): { options: string; query: string; rest: string } {
  const tokens = outerTokens(codeTokens(tail));
  const as = tokens.find((token) => isWord(token, "as"));
  const last = tokens.slice(-3);
  const ending = isWord(last.at(-1), "data") ? last.findLast((token) => isWord(token, "with")) : undefined;
  return {
    options: tail.slice(0, as?.start),
    query: tail.slice(as?.end, ending?.start).trim(),
    rest: ending ? ` ${tail.slice(ending.start)}` : "",
  };
}

/** Whether it is a materialized view WITH NO DATA. */
export function isUnfilled({ kind, sql }: SchemaDefinition): boolean {
  return kind === "materializedView" && codeTokens(splitView(sql).rest).some((token) => isWord(token, "no"));
}
