import type { Dialect } from "./dialect";
import { tokensIn } from "./dialect-tokens";
import { isSymbol, tokenize } from "./tokens";

/**
 * Why this text cannot stand as one piece of a statement (an expression, a type), or nothing if it can.
 * A piece that passes cannot reach past the brackets that we put around it. The server judges its grammar.
 */
export function fragmentFault(sql: string, dialect: Dialect = "postgres"): string | undefined {
  const tokens = tokensIn(dialect, sql);
  if (tokens.length === 0) return "it is empty";
  let depth = 0;
  for (const token of tokens) {
    if (token.kind === "broken") return "a quote or comment is never closed";
    // SQLite keeps the comments of a check. One that is followed by more of the piece cannot hide what follows the piece.
    if (token.kind === "comment" && (dialect !== "sqlite" || token === tokens.at(-1))) return "it holds a comment";
    if (token.kind !== "symbol") continue;
    if (isSymbol(token, ";")) return "it holds a semicolon";
    if (isSymbol(token, "\\")) return "it holds a backslash outside quotes";
    if (isSymbol(token, ",") && depth === 0) return "it holds a comma outside brackets";
    if (isSymbol(token, "(") || isSymbol(token, "[")) depth += 1;
    if (isSymbol(token, ")") || isSymbol(token, "]")) depth -= 1;
    if (depth < 0) return "a bracket is closed that was never opened";
  }
  return depth > 0 ? "a bracket is never closed" : undefined;
}

/** Puts brackets around an expression, unless one pair already holds all of it. */
export function bracketed(sql: string): string {
  const tokens = tokenize(sql);
  let depth = 0;
  const isEnclosed = tokens.every((token, place) => {
    if (isSymbol(token, "(")) depth += 1;
    if (isSymbol(token, ")")) depth -= 1;
    return depth > 0 || (place > 0 && place === tokens.length - 1);
  });
  return isEnclosed && tokens.length > 0 ? sql : `(${sql})`;
}
