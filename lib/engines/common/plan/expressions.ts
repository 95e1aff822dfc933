import { type Dialect, QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { applyEdits } from "../../../sql/text-edits";
import { isIdentifier, isSymbol, isWord, type Token } from "../../../sql/tokens";

/** Without quotes, these are part of an expression's grammar, whatever the columns are called. */
const GRAMMAR = new Set(
  `and as between case collate distinct else escape exists from in interval is isnull not notnull null or select then
   when where`.split(/\s+/),
);

/** Both databases take a column's name in any letter case. */
export function folded(name: string): string {
  const lower = name.toLowerCase();
  return lower === name ? name : name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

function columnTokens(dialect: Dialect, sql: string): Token[] {
  const tokens = codeTokensIn(dialect, sql);
  return tokens.filter((token, place) => {
    const [before, next] = [tokens[place - 1], tokens[place + 1]];
    if (!isIdentifier(token) || isSymbol(next, "(") || isSymbol(next, ".")) return false;
    if (isWord(before, "as", "collate", "from", "join", "using", "charset")) return false;
    if (token.kind === "name") return true;
    if (GRAMMAR.has(token.value) || (next?.kind === "string" && next.start === token.end)) return false;
    // A word that follows a value is an operator, or the END of a CASE.
    const isOperator = isWord(before, ...GRAMMAR, "like", "glob", "regexp", "div", "mod", "xor", "binary");
    return (
      before === undefined ||
      (isOperator && before.value !== "null") ||
      (before.kind === "symbol" && before.value !== ")")
    );
  });
}

/** The folded names of the columns that an expression over one table may read. */
export function columnsIn(dialect: Dialect, sql: string): Set<string> {
  return new Set(columnTokens(dialect, sql).map(({ value }) => folded(value)));
}

/** Puts SQL in the place of some columns, which are given by their folded names, all at once. */
export function replaceColumns(
  dialect: Dialect,
  sql: string,
  replacement: (name: string) => string | undefined,
): string {
  const edits = columnTokens(dialect, sql).flatMap(({ value, start, end }) => {
    const text = replacement(folded(value));
    return text === undefined ? [] : { start, end, text };
  });
  return applyEdits(sql, edits);
}

export function renameColumnsIn(dialect: Dialect, sql: string, renames: ReadonlyMap<string, string>): string {
  if (renames.size === 0) return sql;
  const names = new Map([...renames].map(([from, to]) => [folded(from), QUOTE[dialect].name(to)]));
  return replaceColumns(dialect, sql, (name) => names.get(name));
}

/** Every folded name that the SQL holds. It errs on the side of too many. */
export function namesIn(dialect: Dialect, sql: string): Set<string> {
  return new Set(codeTokensIn(dialect, sql).flatMap((token) => (isIdentifier(token) ? folded(token.value) : [])));
}

export function hasSubquery(dialect: Dialect, sql: string): boolean {
  return codeTokensIn(dialect, sql).some((token) => isWord(token, "select"));
}

/** A column's default as an expression. To SQLite a name alone is a text there, as in `DEFAULT "none"`. */
export function defaultValue(dialect: Dialect, sql = "NULL"): string {
  const [only, ...more] = dialect !== "sqlite" || /^[\d'-]/.test(sql) ? [] : codeTokensIn(dialect, sql);
  const isKeyword = only?.kind === "word" && /^(null|true|false|current_(time|date|timestamp))$/.test(only.value);
  if (more.length > 0 || !isIdentifier(only) || isKeyword) return sql;
  return QUOTE.sqlite.text(only.kind === "word" ? sql : only.value);
}
