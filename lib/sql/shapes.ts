import type { Dialect } from "./dialect";
import { tokensIn } from "./dialect-tokens";
import { fragmentFault } from "./fragment";
import { readName } from "./mentions";
import { isIdentifier, isSymbol, isWord, type Token, tokenize } from "./tokens";

// A type or a collation is written with no brackets around it, so being one fragment is not enough:
// `text DEFAULT f()` is one too. Each function here says why a text is not of its shape, or nothing if it is.

const TYPE_WORDS =
  "precision varying character char with without time zone year month day hour minute second to array".split(" ");

/** The words with which the rest of a column starts, in SQLite and MySQL. */
const COLUMN_CLAUSES =
  `as auto_increment charset check collate comment constraint default generated invisible key not null on
  primary references set unique`.split(/\s+/);

export function typeFault(sql: string, dialect: Dialect = "postgres"): string | undefined {
  if (/^[a-z_]\w*$/.test(sql)) return undefined;
  if (dialect === "postgres") return nameWithFault(sql, (token) => isWord(token, ...TYPE_WORDS));
  const [first, ...rest] = outsideBrackets(tokensIn(dialect, sql));
  const stray =
    first?.kind === "word" ? rest.find((token) => token.kind !== "word" || isWord(token, ...COLUMN_CLAUSES)) : first;
  return fragmentFault(sql, dialect) ?? (stray && `“${sql.slice(stray.start, stray.end)}” is no part of a type`);
}

/** For a collation, an index method, or an operator class with its parameters. */
export function nameFault(sql: string, dialect: Dialect = "postgres"): string | undefined {
  if (dialect === "postgres") return nameWithFault(sql, () => false);
  const [first, ...rest] = tokensIn(dialect, sql);
  return isIdentifier(first) && rest.length === 0 ? undefined : "it is not one word";
}

function nameWithFault(sql: string, mayFollow: (token: Token) => boolean): string | undefined {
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
