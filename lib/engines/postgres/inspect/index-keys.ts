import { closingBracket, splitList } from "../../../sql/brackets";
import { codeTokens, isSymbol, isWord, type Token } from "../../../sql/tokens";

/** The parts of an index key that only the server can spell, and that it leaves out when they are the default. */
export interface KeyText {
  expression?: string;
  collation?: string;
  operatorClass?: string;
}

/** Takes the keys out of what `pg_get_indexdef` prints. `columns` has a 0 for each expression. */
export function keyTextsOf(definition: string, columns: number[]): KeyText[] {
  const slice = (tokens: Token[]): string | undefined =>
    tokens.length === 0 ? undefined : definition.slice(tokens[0]?.start, tokens.at(-1)?.end);
  return splitList(codeTokens(definition)).map((tokens, place) => {
    const isExpression = columns[place] === 0;
    const head = tokens.slice(0, isExpression ? closingBracket(tokens) + 1 : 1);
    let rest = tokens.slice(head.length);
    if (isWord(rest.at(-2), "nulls")) rest = rest.slice(0, -2);
    if (isWord(rest.at(-1), "asc", "desc")) rest = rest.slice(0, -1);
    const collationEnd = isWord(rest[0], "collate") ? (isSymbol(rest[2], ".") ? 4 : 2) : 0;
    return {
      // The server puts brackets of its own around all but a call.
      expression: isExpression ? slice(isSymbol(head[0], "(") ? head.slice(1, -1) : head) : undefined,
      collation: slice(rest.slice(1, collationEnd)),
      operatorClass: slice(rest.slice(collationEnd)),
    };
  });
}
