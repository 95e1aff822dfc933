import { codeTokens, isWord } from "../../../sql/tokens";
import type { ColumnSpec } from "../tables/table-definition";

const CLAUSES = /^((?:NOT\s+)?NULL\b)?\s*(?:DEFAULT\s+(.+?))?\s*((?:NOT\s+)?NULL)?$/is;

/** The gem passes a type of SQL on as it is, so that text may go on with NOT NULL and DEFAULT. They become the column's own. */
export function takeClauses(column: ColumnSpec): void {
  const tokens = codeTokens(column.type);
  const first = tokens.find((token) => isWord(token, "not", "null", "default"));
  const match = first && CLAUSES.exec(column.type.slice(first.start));
  if (!match || tokens.some((token) => isWord(token, "check", "collate", "primary", "references", "unique"))) return;
  const [, before = "", expression, after = ""] = match;
  column.type = column.type.slice(0, first.start).trim();
  column.required ||= /not/i.test(before + after);
  if (expression && !/^null$/i.test(expression)) column.default = { kind: "expression", expression };
}
