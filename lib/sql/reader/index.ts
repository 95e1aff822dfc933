import type { Dialect } from "../dialect";
import { isWord, type Token } from "../tokens";
import { Collector, type ScopeReader } from "./collector";
import { readOnTable, readView } from "./definitions";
import { lexemesOf } from "./lexemes";
import { Parser, type SyntaxNode } from "./parser";
import { readChange, readQuery } from "./queries";
import { type Body, OUTERMOST, type References } from "./references";

const SCOPE_READERS: Record<string, ScopeReader> = {
  Query: readQuery,
  Perform: readQuery,
  Change: readChange,
  View: readView,
  OnTable: readOnTable,
  Constraint: readOnTable,
  Referenced: readOnTable,
  Published: readOnTable,
};

const REMEMBERED_TEXTS = 5000;
const remembered = new Map<string, References>();

/**
 * What an expression refers to, or the keys after EXCLUDE or PARTITION BY, or the statement of a definition. It is
 * synchronous and small, so that the browser and the planner can use it; `reader.test.ts` holds it to PostgreSQL's own
 * parser. For SQLite and MySQL, names come in lower case. Do not change the result.
 */
export function readSql(sql: string, dialect: Dialect = "postgres"): References {
  const key = dialect === "postgres" ? sql : `\0${dialect}${sql}`;
  let references = remembered.get(key);
  if (!references) {
    if (remembered.size >= REMEMBERED_TEXTS) remembered.clear();
    references = read(sql, dialect);
    remembered.set(key, references);
  }
  return references;
}

function read(sql: string, dialect: Dialect): References {
  const tokens = lexemesOf(sql, dialect);
  const parser = new Parser(tokens);
  for (const rule of ["Expr", "Keys", "Definition"]) {
    const nodes = parser.match(rule, 0);
    if (!nodes || parser.place < tokens.length) continue;
    const body = bodyOf(sql, tokens, nodes);
    return { ...collect(tokens, nodes), ...(body && { body: readBody(tokens, body) }) };
  }
  const { start, end } = tokens[parser.furthest] ?? { start: sql.length, end: sql.length };
  return { ...salvage(parser), mistake: { start, end } };
}

function collect(tokens: Token[], nodes: SyntaxNode[]): References {
  const collector = new Collector(tokens, SCOPE_READERS);
  collector.visitAll(nodes, OUTERMOST);
  const [only, second] = nodes;
  return { ...collector.found, ...(only?.rule === "Test" && !second && { value: collector.operations.of(only) }) };
}

/** Reads the statements, expressions and casts in a text that no rule matches as a whole. */
function salvage(parser: Parser): References {
  const nodes: SyntaxNode[] = [];
  for (let place = 0; place < parser.tokens.length; ) {
    const found = parser.match("Piece", place);
    nodes.push(...(found ?? []));
    place = found ? parser.place : place + 1;
  }
  return collect(parser.tokens, nodes);
}

function readBody(statement: Token[], body: Token[]): Body {
  let isDeclaring = false;
  const declared = body.filter((token, place) => {
    if (isWord(token, "declare", "begin")) isDeclaring = isWord(token, "declare");
    return isDeclaring || isWord(body[place - 1], "for", "foreach");
  });
  const head = statement.filter(({ end }) => end <= (body[0]?.start ?? 0));
  return {
    ...salvage(new Parser(body)),
    variables: new Set([...head, ...declared].map(({ value }) => value)),
    makesTables: body.some((token) => isWord(token, "create")),
  };
}

/** The tokens of a function's body, with their places in the whole statement. A body with doubled quotes has no such places. */
function bodyOf(sql: string, tokens: Token[], nodes: SyntaxNode[]): Token[] | undefined {
  const [inline, quoted, language] = ["InlineBody", "Body", "Language"].map((name) =>
    nodes.find(({ rule }) => rule === name),
  );
  if (inline) return tokens.slice(inline.from, inline.to);
  const text = quoted && tokens[quoted.from];
  if (!text || !/^(plpg)?sql$/i.test(tokens[language?.from ?? -1]?.value ?? "")) return undefined;
  const offset = (text.start + text.end - text.value.length) / 2;
  if (!sql.startsWith(text.value, offset)) return undefined;
  return lexemesOf(text.value).map((token) => ({ ...token, start: token.start + offset, end: token.end + offset }));
}
