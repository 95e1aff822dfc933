import { isSymbol, type Token } from "./tokens";

/** The tokens that no bracket encloses, with the outermost brackets themselves. */
export function outerTokens(tokens: Token[]): Token[] {
  let depth = 0;
  return tokens.filter((token) => {
    if (isSymbol(token, ")")) depth -= 1;
    const isOuter = depth <= 0;
    if (isSymbol(token, "(")) depth += 1;
    return isOuter;
  });
}

/** The items of the first list in brackets. */
export function splitList(tokens: Token[]): Token[][] {
  const first = tokens.findIndex((token) => isSymbol(token, "("));
  const keys: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(first + 1, closingBracket(tokens))) {
    depth += depthChange(token);
    if (depth === 0 && isSymbol(token, ",")) keys.push([]);
    else keys.at(-1)?.push(token);
  }
  return keys;
}

/** The place of the bracket that closes the first one opened. */
export function closingBracket(tokens: Token[]): number {
  let depth = 0;
  return tokens.findIndex((token) => {
    depth += depthChange(token);
    return depth === 0 && isSymbol(token, ")");
  });
}

function depthChange(token: Token): number {
  return Number(isSymbol(token, "(")) - Number(isSymbol(token, ")"));
}
