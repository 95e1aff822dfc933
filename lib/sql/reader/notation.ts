/**
 * The notation of our grammar, a parsing expression grammar: the first alternative that matches is taken.
 *
 *   Rule = …     a rule               select   a keyword     [ … ]   at most once    !x   x does not follow
 *   Rule := …    one that is a node   '('      a symbol      { … }   any number      &x   x follows
 *   a | b        alternatives         NAME     a token class x...    a list with commas
 */
export type Pattern =
  | { kind: "keyword" | "symbol" | "tokenClass" | "rule"; text: string }
  | { kind: "sequence" | "choice"; parts: Pattern[] }
  | { kind: "optional" | "repeated" | "follows" | "doesNotFollow"; part: Pattern };

export interface GrammarRule {
  pattern: Pattern;
  isNode: boolean;
}

const BRACKETS = { "(": undefined, "[": "optional", "{": "repeated" } as const;
const COMMA: Pattern = { kind: "symbol", text: "," };

/** A rule starts at the start of a line, and `#` starts a comment. */
export function readRules(grammar: string): Map<string, GrammarRule> {
  const rules = new Map<string, GrammarRule>();
  for (const text of grammar.replace(/^#.*/gm, "").split(/\n(?=\w)/)) {
    const [name, sign, ...words] = text.match(/'[^']+'|\w+|\.\.\.|:=|\S/g) ?? [];
    if (name) rules.set(name, { pattern: readChoice(words), isNode: sign === ":=" });
  }
  return rules;
}

function readChoice(words: string[]): Pattern {
  const choices: Pattern[][] = [[]];
  for (let word = words.shift(); word && !")]}".includes(word); word = words.shift()) {
    if (word === "|") choices.push([]);
    else choices.at(-1)?.push(readItem(word, words));
  }
  return joined(
    "choice",
    choices.map((parts) => joined("sequence", parts)),
  );
}

function readItem(word: string, words: string[]): Pattern {
  if (word === "!" || word === "&")
    return { kind: word === "&" ? "follows" : "doesNotFollow", part: readItem(words.shift() ?? "", words) };
  const item = readAtom(word, words);
  if (words[0] !== "...") return item;
  words.shift();
  return joined("sequence", [item, { kind: "repeated", part: joined("sequence", [COMMA, item]) }]);
}

function readAtom(word: string, words: string[]): Pattern {
  if (word === "(" || word === "[" || word === "{") {
    const [kind, part] = [BRACKETS[word], readChoice(words)];
    return kind ? { kind, part } : part;
  }
  if (word.startsWith("'")) return { kind: "symbol", text: word.slice(1, -1) };
  if (word === word.toLowerCase()) return { kind: "keyword", text: word };
  return { kind: word === word.toUpperCase() ? "tokenClass" : "rule", text: word };
}

function joined(kind: "sequence" | "choice", parts: Pattern[]): Pattern {
  const [first] = parts;
  return first && parts.length === 1 ? first : { kind, parts };
}
