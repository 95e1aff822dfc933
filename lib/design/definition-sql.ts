import { outerTokens } from "../sql/brackets";
import { readName } from "../sql/mentions";
import { codeTokens, isSymbol, isWord, tokenize } from "../sql/tokens";
import { type DefinitionKind, definitionKindWords } from "./definition";
import type { Dialect } from "./dialect";
import { dialectStatementFault } from "./dialect-statements";

/** The start of a CREATE statement: `CREATE [OR REPLACE] [modifiers] KIND [IF NOT EXISTS] name`. */
export interface StatementHead {
  /** Such as `unique` or `recursive`. */
  modifiers: string[];
  /** Where the modifiers, or else the kind, start in the text. */
  start: number;
  /** Absent for what has no name of that form: a cast, an operator, an unnamed index. */
  name?: { schema?: string; name: string };
  /** The text after the name. */
  tail: string;
}

const MODIFIERS = ["unique", "recursive", "unlogged", "constraint", "foreign", "default"];

/** Nothing when the statement does not create that kind. A constraint starts `ALTER TABLE name ADD`, and the name is its table's. */
export function readHead(kind: DefinitionKind, sql: string): StatementHead | undefined {
  const tokens = codeTokens(sql);
  let place = 0;
  const skip = (phrase: string): boolean => {
    const words = phrase.split(" ");
    const isThere = words.every((word, offset) => isWord(tokens[place + offset], word));
    if (isThere) place += words.length;
    return isThere;
  };
  if (kind === "publicationTable") {
    const name = skip("alter publication") ? readName(tokens, place) : undefined;
    place = name?.next ?? place;
    const tail = sql.slice(tokens[place]?.start);
    return name && skip("add table") ? { modifiers: [], start: 0, name: { name: name.name }, tail } : undefined;
  }
  if (!skip(kind === "constraint" ? "alter" : "create")) return undefined;
  skip("or replace");
  const start = tokens[place]?.start ?? 0;
  const modifiers = MODIFIERS.filter(skip);
  if (!skip(kind === "partition" || kind === "constraint" ? "table" : definitionKindWords(kind))) return undefined;
  skip(kind === "constraint" ? "only" : "if not exists");
  const name = isWord(tokens[place], "on") ? undefined : readName(tokens, place);
  const next = name?.next ?? place;
  if (kind === "constraint" && !(isWord(tokens[next], "add") && isWord(tokens[next + 1], "constraint")))
    return undefined;
  if (kind === "partition" && !(isWord(tokens[next], "partition") && isWord(tokens[next + 1], "of"))) return undefined;
  return {
    modifiers,
    start,
    ...(name && { name: { schema: name.schema, name: name.name } }),
    tail: sql.slice(tokens[next]?.start ?? sql.length),
  };
}

/** Why this text is not exactly one statement that creates an object of this kind, or nothing if it is. */
export function statementFault(kind: DefinitionKind, sql: string, dialect: Dialect = "postgres"): string | undefined {
  if (dialect !== "postgres") return dialectStatementFault(kind, sql, dialect);
  if (tokenize(sql).some((token) => token.kind === "broken")) return "a quote or comment is never closed";
  const head = readHead(kind, sql);
  if (!head) return `it does not create a ${definitionKindWords(kind)}`;
  const tokens = codeTokens(sql);
  if (tokens.some((token) => isSymbol(token, "\\"))) return "it holds a backslash outside quotes";
  const outer = outerTokens(tokens);
  const body = outer.findIndex((token, place) => isWord(token, "atomic") && isWord(outer[place - 1], "begin"));
  const hasBody = body > 0 && (kind === "function" || kind === "procedure");
  // A BEGIN ATOMIC body ends at the first END that stands where a statement would start.
  const bodyEnd = outer.findIndex(
    (token, place) => place > body && isWord(token, "end") && (place === body + 1 || isSymbol(outer[place - 1], ";")),
  );
  const isInBody = (place: number): boolean => hasBody && place > body && place < bodyEnd;
  if (outer.some((token, place) => isSymbol(token, ";") && !isInBody(place))) return "it holds a semicolon";
  if (kind === "constraint" && outer.some((token) => isSymbol(token, ","))) return "it does more than add a constraint";
  if (kind === "publicationTable" && outer.some((token) => isSymbol(token, ","))) return "it adds more than one table";
  if (kind === "publication" && outer.some((token) => isWord(token, "table")))
    return "it lists tables. Give each its own ALTER PUBLICATION … ADD TABLE";
  if (kind === "schema" && outer.slice(1).some((token) => isWord(token, "create", "grant")))
    return "it does more than create a schema";
  return undefined;
}
