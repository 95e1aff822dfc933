export interface Token {
  /** A `name` is in double quotes and a `word` is not. `broken` is a quote or comment that never ends. */
  kind: "word" | "name" | "string" | "number" | "symbol" | "comment" | "broken";
  /** A word in lower case, a name or string without its quotes, else the text itself. */
  value: string;
  start: number;
  end: number;
}

const PATTERNS: [Token["kind"], RegExp][] = [
  ["comment", /--[^\n\r]*/y],
  ["string", /[eE]'(?:[^'\\]|\\[\s\S]|'')*'(?:\s*[\n\r]\s*'(?:[^'\\]|\\[\s\S]|'')*')*/y],
  ["broken", /[eE]'[\s\S]*/y],
  ["string", /[uU]&('[^']*(?:''[^']*)*')(?:\s*uescape\s*'([^'])')?/iy],
  ["name", /[uU]&("[^"]*(?:""[^"]*)*")(?:\s*uescape\s*'([^'])')?/iy],
  ["string", /'[^']*(?:''[^']*)*'/y],
  ["string", /(\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$)[\s\S]*?\1/y],
  ["name", /"[^"]*(?:""[^"]*)*"/y],
  ["broken", /(?:['"]|\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$)[\s\S]*/y],
  ["word", /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y],
  ["number", /0[xob](?:_?[\da-f])+|(?:\d+(?:_\d+)*\.?(?:\d+(?:_\d+)*)?|\.\d+(?:_\d+)*)(?:e[+-]?\d+(?:_\d+)*)?/iy],
  ["symbol", /::|[\s\S]/y],
];

/**
 * Splits SQL as PostgreSQL's lexer does, but for operators, which come a character at a time.
 * It tells names from text and finds where things end; whether two pieces of SQL mean the same is the server's to say.
 */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  let start = 0;
  while (start < sql.length) {
    if (" \t\n\r\f\v".includes(sql.charAt(start))) {
      start += 1;
      continue;
    }
    const token = sql.startsWith("/*", start) ? blockComment(sql, start) : nextToken(sql, start);
    tokens.push(token);
    start = token.end;
  }
  return tokens;
}

/** The tokens that carry meaning. */
export function codeTokens(sql: string): Token[] {
  return tokenize(sql).filter((token) => token.kind !== "comment");
}

export function isIdentifier(token: Token | undefined): token is Token & { kind: "word" | "name" } {
  return token?.kind === "word" || token?.kind === "name";
}

export function isWord(token: Token | undefined, ...words: string[]): boolean {
  return token?.kind === "word" && words.includes(token.value);
}

export function isSymbol(token: Token | undefined, symbol: string): boolean {
  return token?.kind === "symbol" && token.value === symbol;
}

/** Most tokens are one of these two, and can be nothing else. */
const PLAIN_WORD = /[a-z_][a-z\d_]*(?![\w$\u0080-\uffff'&])/y;
const PLAIN_SYMBOLS = "(),=<>+*[];";

function nextToken(sql: string, start: number): Token {
  const first = sql.charAt(start);
  if (PLAIN_SYMBOLS.includes(first)) return { kind: "symbol", value: first, start, end: start + 1 };
  PLAIN_WORD.lastIndex = start;
  if (PLAIN_WORD.test(sql))
    return { kind: "word", value: sql.slice(start, PLAIN_WORD.lastIndex), start, end: PLAIN_WORD.lastIndex };
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    const match = pattern.exec(sql);
    if (match) return { kind, value: tokenValue(kind, match), start, end: pattern.lastIndex };
  }
  throw new Error("The last pattern matches any character.");
}

function tokenValue(kind: Token["kind"], [text, inner, escapeMark]: RegExpExecArray): string {
  if (inner && text[1] === "&") return unicodeValue(inner, escapeMark);
  if (kind === "word") return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  if (kind === "name") return text.slice(1, -1).replaceAll('""', '"');
  if (kind !== "string") return text;
  if (inner) return text.slice(inner.length, -inner.length);
  return text.slice(text.indexOf("'") + 1, -1).replaceAll("''", "'");
}

/** The value of `U&"d\0061y"` or `U&'d\0061y'`, from its quotes on. */
function unicodeValue(quoted: string, escapeMark = "\\"): string {
  const quote = quoted.charAt(0);
  const mark = `\\u{${escapeMark.charCodeAt(0).toString(16)}}`;
  return quoted
    .slice(1, -1)
    .replaceAll(quote + quote, quote)
    .replace(
      new RegExp(`${mark}(?:${mark}|([\\da-f]{4}|\\+(?:0[\\da-f]|10)[\\da-f]{4}))`, "giu"),
      (_, code?: string) => (code ? String.fromCodePoint(Number.parseInt(code, 16)) : escapeMark),
    );
}

/** Block comments nest. */
function blockComment(sql: string, start: number): Token {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return { kind: "comment", value: sql.slice(start, marks.lastIndex), start, end: marks.lastIndex };
  }
  return { kind: "broken", value: sql.slice(start), start, end: sql.length };
}

/** Whether two texts differ only in spacing, comments, letter case outside quotes, and needless quotes. */
export function sameTokens(one: string, other: string): boolean {
  if (one === other) return true;
  const key = (sql: string): string =>
    JSON.stringify(
      codeTokens(sql).map((token) => (token.kind === "string" ? [sql.slice(token.start, token.end)] : token.value)),
    );
  return key(one) === key(other);
}
