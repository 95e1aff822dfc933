import { outerTokens } from "../../../sql/brackets";
import { codeTokens, isSymbol, isWord } from "../../../sql/tokens";

export interface Exclusion {
  elements: { value: string; operator: string }[];
  where: string;
}

/** Takes apart all that follows EXCLUDE. Nothing where an element is more than a column, a call or an expression in brackets. */
export function readExclusion(definition: string): Exclusion | undefined {
  const outer = outerTokens(codeTokens(definition));
  const open = outer.findIndex((token) => isSymbol(token, "("));
  const list = definition.slice(outer[open]?.end, outer[open + 1]?.start);
  const tokens = outerTokens(codeTokens(list));
  const ends = [...tokens.filter((token) => isSymbol(token, ",")).map(({ start }) => start), list.length];
  const elements = ends.flatMap((end, place) => {
    const start = (ends[place - 1] ?? -1) + 1;
    const own = tokens.filter((token) => token.start >= start && token.end <= end);
    const at = own.findIndex((token) => isWord(token, "with"));
    const isPlain = at === 1 || isSymbol(own[at - 1], ")");
    return isPlain ? [{ value: list.slice(start, own[at]?.start), operator: list.slice(own[at]?.end, end) }] : [];
  });
  const where = outer.findIndex((token) => isWord(token, "where"));
  if (elements.length < ends.length) return undefined;
  return { elements, where: where < 0 ? "true" : definition.slice(outer[where + 1]?.start, outer[where + 2]?.end) };
}
