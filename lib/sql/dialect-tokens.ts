import type { Dialect } from "./dialect";
import { type Token, tokenize } from "./tokens";

type Patterns = [Token["kind"], RegExp][];

const SHARED: Patterns = [
  ["name", /`[^`]*(?:``[^`]*)*`/y],
  ["broken", /(?:['"`]|\/\*)[\s\S]*/y],
  ["number", /(?:0x[\da-f]+|0b[01]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?![\w$\u0080-\uffff])/iy],
  ["word", /[\w$\u0080-\uffff]+/y],
  ["symbol", /[\s\S]/y],
];

const PATTERNS: Record<Exclude<Dialect, "postgres">, Patterns> = {
  sqlite: [
    ["comment", /--[^\n]*|\/\*[\s\S]*?\*\//y],
    ["string", /'[^']*(?:''[^']*)*'/y],
    ["name", /"[^"]*(?:""[^"]*)*"|\[[^\]]*\]/y],
    ...SHARED,
  ],
  mysql: [
    ["comment", /(?:#|--(?=\s|$))[^\n]*|\/\*[\s\S]*?\*\//y],
    ["string", /'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[\s\S]|"")[^"\\]*)*"/y],
    ...SHARED,
  ],
};

/** Nearly every token of a schema starts with one of these, and need not try the other patterns. */
const BY_START = new Map(
  Object.entries({ word: "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_", symbol: "(),;" }).flatMap(
    ([kind, starts]) => [...starts].map((start) => [start, SHARED.filter(([one]) => one === kind)]),
  ),
);

/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPED: Record<string, string> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** Splits SQL as that database's lexer does. The `x` of `x'00'` and the `_utf8mb4` of `_utf8mb4'a'` are words of their own. */
export function tokensIn(dialect: Dialect, sql: string): Token[] {
  if (dialect === "postgres") return tokenize(sql);
  const tokens: Token[] = [];
  let start = 0;
  while (start < sql.length) {
    if (" \t\n\r\f\v".includes(sql.charAt(start))) {
      start += 1;
      continue;
    }
    for (const [kind, pattern] of BY_START.get(sql.charAt(start)) ?? PATTERNS[dialect]) {
      pattern.lastIndex = start;
      if (!pattern.test(sql)) continue;
      const text = sql.slice(start, pattern.lastIndex);
      tokens.push({ kind, value: tokenValue(dialect, kind, text), start, end: start + text.length });
      start += text.length;
      break;
    }
  }
  return tokens;
}

/** The tokens that carry meaning. */
export function codeTokensIn(dialect: Dialect, sql: string): Token[] {
  return tokensIn(dialect, sql).filter((token) => token.kind !== "comment");
}

function tokenValue(dialect: Dialect, kind: Token["kind"], text: string): string {
  if (kind === "word" && !/[^\w$]/.test(text)) return text.toLowerCase();
  if (kind === "word") return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  if (kind !== "name" && kind !== "string") return text;
  const [quote, inner] = [text.charAt(0), text.slice(1, -1)];
  if (quote === "[") return inner;
  if (kind === "name" || dialect === "sqlite") return inner.replaceAll(quote + quote, quote);
  return inner.replace(new RegExp(`\\\\([\\s\\S])|${quote}${quote}`, "g"), (_, mark?: string) =>
    mark === undefined ? quote : (ESCAPED[mark] ?? mark),
  );
}
