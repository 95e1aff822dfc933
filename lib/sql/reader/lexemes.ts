import type { Dialect } from "../dialect";
import { FUNCTION_WORDS, RESERVED_WORDS, WORDS_THAT_NEED_AS } from "../keywords";
import { codeTokens, isIdentifier, isSymbol, isWord, type Token } from "../tokens";
import { rewordedTokens } from "./dialect-lexemes";

const OPERATOR = /^[-+*/<>=~!@#%^&|`?]+$/;

/** What the grammar's words in capitals match. */
export const TOKEN_CLASSES: Record<string, (token: Token) => boolean> = {
  /** Of a column or a table. */
  NAME: (token) => isNameBut(token, RESERVED_WORDS) && isNameBut(token, FUNCTION_WORDS),
  /** Of a function, a type or an argument. */
  ROUTINE: (token) => isNameBut(token, RESERVED_WORDS),
  /** After a dot or AS, where any keyword is a name. */
  LABEL: isIdentifier,
  BARE_LABEL: (token) => isNameBut(token, WORDS_THAT_NEED_AS),
  STRING: (token) => token.kind === "string",
  NUMBER: (token) => token.kind === "number",
  OPERATOR: (token) => token.kind === "symbol" && OPERATOR.test(token.value) && token.value !== "=>",
  TOKEN: () => true,
};

function isNameBut(token: Token, keywords: ReadonlySet<string>): boolean {
  return token.kind === "name" || (token.kind === "word" && !keywords.has(token.value));
}

/** The tokens as the grammar wants them: an operator is one token, and so are `:=` and `B'01'`. */
export function lexemesOf(sql: string, dialect: Dialect = "postgres"): Token[] {
  const lexemes: Token[] = [];
  const tokens = dialect === "postgres" ? codeTokens(sql) : rewordedTokens(sql, dialect);
  for (let place = 0; place < tokens.length; ) {
    const count = lexemeLength(tokens, place);
    const [first, last] = [tokens[place], tokens[place + count - 1]];
    if (first && last)
      lexemes.push(count === 1 ? first : { ...last, start: first.start, value: sql.slice(first.start, last.end) });
    place += count;
  }
  return lexemes;
}

function lexemeLength(tokens: Token[], place: number): number {
  const touching = (offset: number): Token | undefined =>
    offset === 0 || tokens[place + offset]?.start === tokens[place + offset - 1]?.end
      ? tokens[place + offset]
      : undefined;
  if (isWord(touching(0), "b", "x", "n") && touching(1)?.kind === "string") return 2;
  if (isSymbol(touching(0), ":") && isSymbol(touching(1), "=")) return 2;
  let text = "";
  for (let next = touching(0); next?.kind === "symbol" && OPERATOR.test(next.value); next = touching(text.length))
    text += next.value;
  // As in PostgreSQL, `a=-1` holds two operators, and `a@-1` one.
  return Math.max(1, /[~!@#%^&|`?]/.test(text) ? text.length : text.replace(/[+-]+$/, "").length);
}
