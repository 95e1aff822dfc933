import { Collector } from "./collector";
import { lexemesOf } from "./lexemes";
import { Parser, type SyntaxNode } from "./parser";
import { readQuery } from "./queries";
import { OUTERMOST, type References } from "./references";

const REMEMBERED_TEXTS = 5000;
const remembered = new Map<string, References>();

/**
 * What an expression refers to, or the keys after EXCLUDE or PARTITION BY. It is synchronous and small, so that the
 * browser and the planner can use it; `reader.test.ts` holds it to PostgreSQL's own parser. Do not change the result.
 */
export function readSql(sql: string): References {
  let references = remembered.get(sql);
  if (!references) {
    if (remembered.size >= REMEMBERED_TEXTS) remembered.clear();
    references = read(sql, ["Expr", "Keys"]);
    remembered.set(sql, references);
  }
  return references;
}

function read(sql: string, rules: string[]): References {
  const tokens = lexemesOf(sql);
  const parser = new Parser(tokens);
  const collector = new Collector(tokens, { Query: readQuery });
  for (const rule of rules) {
    const nodes = parser.match(rule, 0);
    if (!nodes || parser.place < tokens.length) continue;
    collector.visitAll(nodes, OUTERMOST);
    return collector.found;
  }
  const { start, end } = tokens[parser.furthest] ?? { start: sql.length, end: sql.length };
  collector.visitAll(salvage(parser), OUTERMOST);
  return { ...collector.found, mistake: { start, end } };
}

/** The queries, expressions and casts in a text that is not one of ours as a whole. */
function salvage(parser: Parser): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  for (let place = 0; place < parser.tokens.length; ) {
    const found = parser.match("Piece", place);
    nodes.push(...(found ?? []));
    place = found ? parser.place : place + 1;
  }
  return nodes;
}
