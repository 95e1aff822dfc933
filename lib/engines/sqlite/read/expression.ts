import type { Table } from "../../../schema/schema";
import { closingBracket } from "../../../sql/brackets";
import { QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { applyEdits, type TextEdit } from "../../../sql/text-edits";
import { isIdentifier, isSymbol, isWord, type Token } from "../../../sql/tokens";
import { folded } from "../../common/plan/expressions";

export function unbracketed(sql: string): string {
  const tokens = sql.startsWith("(") ? codeTokensIn("sqlite", sql) : [];
  const isEnclosed = tokens.length > 2 && closingBracket(tokens) === tokens.length - 1;
  return isEnclosed ? unbracketed(sql.slice(tokens[1]?.start, tokens.at(-2)?.end)) : sql;
}

/**
 * An expression over one table, as it would stand under any name of that table and in any build of SQLite: without the
 * table's name before its columns, and with single quotes around each "text" that is no column.
 */
export function withTexts(sql: string, { columns }: Pick<Table, "columns">): string {
  if (!/[".]/.test(sql)) return sql;
  const tokens = codeTokensIn("sqlite", sql);
  const isColumn = (name: string): boolean =>
    /^(rowid|_rowid_|oid)$/i.test(name) || columns.some((one) => folded(one.name) === folded(name));
  const edits = tokens.flatMap((token, place): TextEdit[] => {
    const next = tokens[place + 1];
    if (isIdentifier(token) && next && isSymbol(next, ".")) return [{ start: token.start, end: next.end, text: "" }];
    const isText =
      sql[token.start] === '"' &&
      !isColumn(token.value) &&
      !isSymbol(next, "(") &&
      !isWord(tokens[place - 1], "collate", "as");
    return isText ? [{ start: token.start, end: token.end, text: QUOTE.sqlite.text(token.value) }] : [];
  });
  return applyEdits(sql, edits);
}

/** The loosest first. A word that ends or parts expressions binds least of all. */
const BINDING = new Map(
  [
    "( ) , case when then else end as",
    "or",
    "and",
    "not",
    "= <> is in like glob regexp match between isnull notnull",
    "< <= > >=",
    "escape",
    "& | << >>",
    "+ -",
    "* / %",
    "|| -> ->>",
    "collate",
    "~",
  ].flatMap((level, rank) => level.split(" ").map((operator) => [operator, rank] as const)),
);
const SAME_WORDS = new Map([
  ["==", "="],
  ["!=", "<>"],
  ["true", "1"],
  ["false", "0"],
]);

/** Equal for two texts that differ only in spacing, comments, letter case, quotes around names, and the spelling of operators. */
export function wordsOf(sql: string): string[] {
  const words: string[] = [];
  let last: Token | undefined;
  for (const token of codeTokensIn("sqlite", sql)) {
    const joined = `${words.at(-1)}${token.value}`;
    const isAttached = last?.end === token.start;
    if (isAttached && token.kind === "symbol" && /^(==|!=|<>|<=|>=|<<|>>|\|\||->>?)$/.test(joined))
      words.splice(-1, 1, joined);
    else if (token.kind === "string")
      words.push(`'${isAttached && isWord(last, "x") ? folded(token.value) : token.value}`);
    else if (token.kind === "name")
      words.push(BINDING.has(folded(token.value)) ? `"${folded(token.value)}` : folded(token.value));
    else words.push(folded(token.value));
    last = token;
  }
  return words.map((word) => SAME_WORDS.get(word) ?? word);
}

/** The same for an expression, and also without the brackets that change nothing. */
export function meaningOf(sql: string): string {
  const words = wordsOf(sql);
  const opened: number[] = [];
  for (let place = 0; place < words.length; place += 1) {
    if (words[place] === "(") opened.push(place);
    const start = words[place] === ")" ? opened.pop() : undefined;
    if (start === undefined || !isNeedless(words, start, place)) continue;
    words.splice(place, 1);
    words.splice(start, 1);
    place -= 2;
  }
  return JSON.stringify(words);
}

function isNeedless(words: string[], start: number, end: number): boolean {
  const [before = "(", next = ")"] = [words[start - 1], words[end + 1]];
  const [left, right] = [BINDING.get(before), BINDING.get(next)];
  // After a name they hold a function's arguments, and after IN a list.
  if (left === undefined || right === undefined || before === "in" || before === ")") return false;
  let [depth, loosest] = [0, Number.POSITIVE_INFINITY];
  for (const word of words.slice(start + 1, end)) {
    if (depth === 0 && (word === "," || word === "select")) return false;
    depth += Number(word === "(" || word === "case") - Number(word === ")" || word === "end");
    if (depth === 0 && BINDING.get(word)) loosest = Math.min(loosest, BINDING.get(word) ?? loosest);
  }
  // The AND of a BETWEEN, the NOT of an IS NOT and a sign bind more tightly than their words tell.
  const lastWord = words.slice(0, start - 1).findLast((word) => word === "between" || word === "and");
  const isTight =
    (before === "and" && lastWord === "between") || (before === "not" && words[start - 2] === "is") || next === "not";
  const isSign = (before === "-" || before === "+") && BINDING.has(words[start - 2] ?? "(");
  const bound = isSign ? BINDING.get("~") : isTight ? BINDING.get("=") : 0;
  return loosest > Math.max(left, bound ?? 0) && loosest >= right;
}
