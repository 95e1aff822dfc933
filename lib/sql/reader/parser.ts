import { isSymbol, type Token } from "../tokens";
import { GRAMMAR } from "./grammar";
import { TOKEN_CLASSES } from "./lexemes";
import { type Pattern, readRules } from "./notation";

/** What one `:=` rule of the grammar matched: the tokens from `from` up to `to`. */
export interface SyntaxNode {
  rule: string;
  from: number;
  to: number;
  children: SyntaxNode[];
}

/** About 200 brackets inside each other, which is well within the call stack. */
const DEEPEST = 800;

/** Matches rules of the grammar against one text. It remembers each node, so no part is read twice. */
export class Parser {
  place = 0;
  /** The last token that any rule reached. If the text is not read to its end, the mistake is there. */
  furthest = 0;
  depth = 0;
  nodes: SyntaxNode[] = [];
  readonly known = new Map<number, SyntaxNode | undefined>();

  constructor(readonly tokens: Token[]) {}

  /** The nodes of the rule if it matches at this token. `place` is then the token after it. */
  match(rule: string, from: number): SyntaxNode[] | undefined {
    this.place = from;
    this.nodes = [];
    return matcherOf(rule)(this) ? this.nodes : undefined;
  }
}

/** One that fails leaves the parser where it was. */
type Matcher = (parser: Parser) => boolean;

let matchers: Map<string, Matcher> | undefined;

function matcherOf(rule: string): Matcher {
  matchers ??= new Map(
    [...readRules(GRAMMAR)].map(([name, { pattern, isNode }], number) => [
      name,
      isNode ? nodeMatcher(name, number, compile(pattern)) : compile(pattern),
    ]),
  );
  const matcher = matchers.get(rule);
  if (!matcher) throw new Error(`The grammar has no rule ${rule}.`);
  return matcher;
}

function nodeMatcher(rule: string, number: number, matches: Matcher): Matcher {
  return (parser) => {
    const [from, siblings] = [parser.place, parser.nodes];
    const key = number * (parser.tokens.length + 1) + from;
    let node = parser.known.get(key);
    if (!node && !parser.known.has(key) && parser.depth < DEEPEST) {
      parser.nodes = [];
      parser.depth += 1;
      node = matches(parser) ? { rule, from, to: parser.place, children: parser.nodes } : undefined;
      parser.depth -= 1;
      parser.nodes = siblings;
      parser.known.set(key, node);
    }
    if (!node) return false;
    siblings.push(node);
    parser.place = node.to;
    return true;
  };
}

function compile(pattern: Pattern): Matcher {
  switch (pattern.kind) {
    case "keyword":
      return tokenMatcher((token) => token.value === pattern.text && token.kind === "word");
    case "symbol":
      return tokenMatcher((token) => token.value === pattern.text && token.kind === "symbol");
    case "tokenClass": {
      if (pattern.text === "BRACKETS") return skipBrackets;
      const test = TOKEN_CLASSES[pattern.text];
      if (!test) throw new Error(`The grammar has no token class ${pattern.text}.`);
      return tokenMatcher(test);
    }
    case "rule": {
      let matcher: Matcher | undefined;
      return (parser) => {
        matcher ??= matcherOf(pattern.text);
        return matcher(parser);
      };
    }
    case "sequence": {
      const parts = pattern.parts.map(compile);
      return (parser) => {
        const place = parser.place;
        const count = parser.nodes.length;
        for (const part of parts) if (!part(parser)) return goBack(parser, place, count);
        return true;
      };
    }
    case "choice": {
      const parts = pattern.parts.map(compile);
      return (parser) => {
        for (const part of parts) if (part(parser)) return true;
        return false;
      };
    }
    case "optional": {
      const part = compile(pattern.part);
      return (parser) => part(parser) || true;
    }
    case "repeated": {
      const part = compile(pattern.part);
      return (parser) => {
        while (part(parser));
        return true;
      };
    }
    case "follows":
    case "doesNotFollow": {
      const part = compile(pattern.part);
      return (parser) => {
        const { place, furthest } = parser;
        const count = parser.nodes.length;
        const follows = part(parser);
        goBack(parser, place, count);
        parser.furthest = furthest;
        return follows === (pattern.kind === "follows");
      };
    }
  }
}

function goBack(parser: Parser, place: number, count: number): false {
  parser.place = place;
  if (parser.nodes.length > count) parser.nodes.length = count;
  return false;
}

function tokenMatcher(test: (token: Token) => boolean): Matcher {
  return (parser) => {
    const token = parser.tokens[parser.place];
    return token !== undefined && test(token) && advance(parser, parser.place + 1);
  };
}

/** A pair of brackets with whatever is in them. */
function skipBrackets(parser: Parser): boolean {
  const { tokens } = parser;
  if (!isSymbol(tokens[parser.place], "(")) return false;
  let depth = 0;
  for (let place = parser.place; place < tokens.length; place += 1) {
    depth += Number(isSymbol(tokens[place], "(")) - Number(isSymbol(tokens[place], ")"));
    if (depth === 0) return advance(parser, place + 1);
  }
  return false;
}

function advance(parser: Parser, place: number): true {
  parser.place = place;
  if (place > parser.furthest) parser.furthest = place;
  return true;
}
