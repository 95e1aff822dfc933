import { fragmentFault } from "./fragment";
import { readName } from "./mentions";
import { isSymbol, isWord, type Token, tokenize } from "./tokens";

// A type or a collation is written with no brackets around it, so being one fragment is not enough:
// `text DEFAULT f()` is one too. Each function here says why a text is not of its shape, or nothing if it is.

const TYPE_WORDS =
  "precision varying character char with without time zone year month day hour minute second to array".split(" ");

export function typeFault(sql: string): string | undefined {
  if (/^[a-z_]\w*$/.test(sql)) return undefined;
  return nameFault(sql, (token) => isWord(token, ...TYPE_WORDS));
}

/** For a collation, an index method, or an operator class with its parameters. */
export function nameFault(sql: string, mayFollow: (token: Token) => boolean = () => false): string | undefined {
  const fault = fragmentFault(sql);
  if (fault) return fault;
  const tokens = tokenize(sql);
  const name = readName(tokens, 0);
  if (!name) return "it does not start with a name";
  const stray = outsideBrackets(tokens.slice(name.next)).find((token) => !mayFollow(token));
  return stray && `“${sql.slice(stray.start, stray.end)}” cannot follow the name`;
}

function outsideBrackets(tokens: Token[]): Token[] {
  let depth = 0;
  return tokens.filter((token) => {
    if (isSymbol(token, "(") || isSymbol(token, "[")) depth += 1;
    const isOutside = depth <= 0;
    if (isSymbol(token, ")") || isSymbol(token, "]")) depth -= 1;
    return isOutside;
  });
}
