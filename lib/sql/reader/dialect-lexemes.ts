import type { Dialect } from "../dialect";
import { codeTokensIn } from "../dialect-tokens";
import { isIdentifier, isSymbol, isWord, type Token } from "../tokens";

const words = (text: string): string[] => text.split(/\s+/);

/** PostgreSQL reserves these, and SQLite and MySQL take them as names. */
const PLAIN_NAMES =
  words(`analyse array asymmetric authorization concurrently current_catalog current_role current_schema
  freeze ilike initially only overlaps placing session_user similar symmetric tablesample user variadic verbose`);
const OPERATORS = words("regexp rlike glob match div mod xor");
const UNIT = /^(?:(?:microsecond|second|minute|hour|day|week|month|quarter|year)_?){1,2}$/;
/** The first argument of these is a keyword. */
const TAKE_KEYWORD = words("raise timestampadd timestampdiff get_format");

/**
 * The tokens of SQLite's or MySQL's SQL, reworded so that PostgreSQL's grammar finds the same names in the same places.
 * Names are in lower case, since neither database minds their case. The text itself is never changed.
 */
export function rewordedTokens(sql: string, dialect: Dialect): Token[] {
  const tokens = withPlainHead(codeTokensIn(dialect, sql));
  const reworded: Token[] = [];
  let openIntervals = 0;
  for (let place = 0; place < tokens.length; place += 1) {
    const [last, token, next] = [reworded.at(-1), tokens[place] as Token, tokens[place + 1]];
    const as = (kind: Token["kind"], value = token.value): unknown => reworded.push({ ...token, kind, value });
    const isCall = isSymbol(next, "(");
    const followsValue =
      isSymbol(last, ")") || (last !== undefined && last.kind !== "symbol" && !isWord(last, ...BEFORE_VALUE));
    const skipped = clauseLength(tokens, place);
    if (skipped > 0) place += skipped - 1;
    else if (token.kind === "name" || isWord(token, ...PLAIN_NAMES)) as("name", token.value.toLowerCase());
    else if (isWord(token, ...OPERATORS) && followsValue) as("symbol", "~");
    else if (isWord(token, "interval") && !isSymbol(next, ",")) openIntervals += 1;
    else if (openIntervals > 0 && followsValue && token.kind === "word" && UNIT.test(token.value)) openIntervals -= 1;
    else if (isWord(token, "replace") && isWord(next, "into")) as("word", "insert");
    else if (isWord(token, "straight_join")) as("word", "join");
    else if (isWord(token, "is") && !isWord(isWord(next, "not") ? tokens[place + 2] : next, ...AFTER_IS))
      as("symbol", "~");
    else if (isSymbol(token, ",") && isWord(reworded.at(-2), "limit")) as("word", "offset");
    else if (isSymbol(last, "@") || (!isCall && isSymbol(last, "(") && isWord(reworded.at(-2), ...TAKE_KEYWORD)))
      as("number");
    else reworded.push(token);
  }
  return reworded;
}

const BEFORE_VALUE = words("select where and or not on when then else case by having distinct set between like in");
const AFTER_IS = words("null true false unknown distinct");

/** How many tokens here make a clause that names no table or column. */
function clauseLength(tokens: Token[], place: number): number {
  const [last, token, next, third] = [-1, 0, 1, 2].map((offset) => tokens[place + offset]);
  if (isWord(token, "separator") && next?.kind === "string") return 2;
  if (isWord(token, "with") && isWord(next, "rollup")) return 2;
  if (isWord(token, "or") && isWord(last, "insert", "update")) return 2;
  if (isWord(token, "ignore") && isWord(last, "insert", "update", "delete")) return 1;
  if (isWord(token, "not") && isWord(next, ...OPERATORS) && !isSymbol(third, "(")) return 1;
  if (isWord(token, "binary") && !isWord(last, "as", "collate") && !isSymbol(next, "(")) return 1;
  if (isWord(token, "integer", "int") && isWord(last, "signed", "unsigned")) return 1;
  if (isWord(token, "charset", "using") && isIdentifier(next) && isSymbol(third, ")")) return 2;
  // The character set of a text, as in `_utf8mb4'a'`.
  return token?.kind === "word" && token.value.startsWith("_") && next?.kind === "string" && next.start === token.end
    ? 1
    : 0;
}

/** A view loses its ALGORITHM and DEFINER, and a trigger all but its columns, its table and its body. Of any other statement, the queries are picked out. */
function withPlainHead(tokens: Token[]): Token[] {
  const [create] = tokens;
  const at = tokens.findIndex((token) => isWord(token, "view", "trigger", "function", "procedure", "event", "table"));
  const kind = tokens[at];
  if (!create || !isWord(create, "create") || !kind) return tokens;
  if (kind.value === "view") return [create, ...tokens.slice(at)];
  if (kind.value !== "trigger") return tokens.slice(at + 2);
  const from = tokens.findIndex(
    (token, place) => isWord(token, "on") || (isWord(token, "of") && isWord(tokens[place - 1], "update")),
  );
  return [create, { ...kind, value: "trigger_with_body" }, ...tokens.slice(from)];
}
