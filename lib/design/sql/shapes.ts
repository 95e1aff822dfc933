import { fragmentFault } from "./fragment";
import { readName } from "./mentions";
import { codeTokens, isSymbol, isWord, type Token, tokenize } from "./tokens";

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

export function statementFault(sql: string): string | undefined {
  const tokens = codeTokens(sql);
  if (tokens.length === 0) return "it is empty";
  if (tokens.some((token) => token.kind === "broken")) return "a quote or comment is never closed";
  if (!isWord(tokens[0], "create", "alter")) return "it does not start with CREATE or ALTER";
  // Semicolons may stand between the brackets of a rule, and in a routine's BEGIN ATOMIC … END.
  const outer = outsideBrackets(tokens);
  let depth = 0;
  for (const [place, token] of outer.entries()) {
    const isLabel = isWord(outer[place - 1], "as") || isSymbol(outer[place - 1], ".");
    if (isWord(token, "atomic") && isWord(outer[place - 1], "begin")) depth += 1;
    else if (depth > 0 && !isLabel && isWord(token, "case", "end")) depth += token.value === "case" ? 1 : -1;
    else if (depth === 0 && isSymbol(token, ";"))
      return place === outer.length - 1 ? "it ends in a semicolon" : "it holds more than one statement";
  }
  return undefined;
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
