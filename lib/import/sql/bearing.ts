import { type Bearing, bearingOn, type TablePart } from "../../design/gap";
import { cutName } from "../../design/naming";
import { nameKey, type QualifiedName } from "../../schema/schema";
import { codeTokens, isIdentifier, isSymbol, isWord, type Token } from "../../sql/tokens";

/** A table as a statement names it. */
interface Mention {
  schema?: string;
  name: string;
}

const ON_TABLES: Record<string, TablePart> = { policy: "policy", trigger: "trigger", rule: "trigger", index: "index" };
const TABLE_OPTIONS = ["global", "local", "unlogged", "temp", "temporary", "or", "replace", "unique", "constraint"];

/**
 * The tables that a statement makes or changes, those inside a DO block too. It reads tokens, since a statement with a
 * typo has no tree. `resolve` says which table a name stands for. `clause` is the part that failed, where only one did.
 */
export function bearingOf(sql: string, resolve: (mention: Mention) => QualifiedName, clause?: string): Bearing {
  const outer = codeTokens(sql);
  const tokens = isWord(outer[0], "do") ? outer.flatMap(opened) : outer;
  const found = tokens.flatMap((token, place) =>
    isWord(token, "create", "alter") ? (subjectAt(tokens, place) ?? []) : [],
  );
  const [first] = found;
  if (!first) return {};
  const tables = new Map(found.map(({ table }) => resolve(table)).map((table) => [nameKey(table), table]));
  const part = found.every((other) => other.part === first.part) ? first.part : "table";
  return bearingOn(clause === undefined ? part : partOfClause(codeTokens(clause)), ...tables.values());
}

/** A block's body, and the statements that it executes, are strings. */
function opened(token: Token): Token[] {
  return token.kind === "string" ? codeTokens(token.value).flatMap(opened) : [token];
}

function subjectAt(tokens: Token[], start: number): { table: Mention; part: TablePart } | undefined {
  let place = start + 1;
  while (isWord(tokens[place], ...TABLE_OPTIONS)) place += 1;
  const kind = tokens[place]?.value ?? "";
  let end = place;
  while (end < tokens.length && !isSymbol(tokens[end], ";")) end += 1;
  const rest = tokens.slice(place + 1, end);
  const onTable = Object.hasOwn(ON_TABLES, kind) ? ON_TABLES[kind] : undefined;
  if (onTable) {
    const on = rest.findIndex((token) => isWord(token, "on"));
    const table = on < 0 ? undefined : nameIn(rest.slice(on + 1));
    return table && { table, part: isWord(tokens[start + 1], "unique") ? "key" : onTable };
  }
  // `TABEL` and `TABL` are taken for the word that they nearly are.
  const table = /^t[able]{3,5}$/.test(kind) ? nameIn(rest) : undefined;
  return table && { table, part: isWord(tokens[start], "alter") ? partOfClause(rest) : "table" };
}

function nameIn(tokens: Token[]): Mention | undefined {
  const [first, dot, second] = tokens.slice(tokens.findIndex((token) => !isWord(token, "if", "not", "exists", "only")));
  if (!isIdentifier(first)) return undefined;
  const isQualified = isSymbol(dot, ".") && isIdentifier(second);
  return isQualified ? { schema: cutName(first.value), name: cutName(second.value) } : { name: cutName(first.value) };
}

function partOfClause(tokens: Token[]): TablePart {
  const has = (...words: string[]): boolean => tokens.some((token) => isWord(token, ...words));
  if (has("primary", "unique", "references", "exclude")) return "key";
  if (has("check")) return "check";
  if (has("security")) return "policy";
  if (has("trigger")) return "trigger";
  return has("default") && !has("add") ? "default" : "column";
}

/** A table that a statement renames, as it is called before and after. */
export function renameIn(sql: string): { from: Mention; to: string } | undefined {
  const tokens = codeTokens(sql);
  const [from, to] = [isWord(tokens[1], "table") && nameIn(tokens.slice(2)), tokens.at(-1)];
  return from && to && isWord(tokens.at(-3), "rename") && isWord(tokens.at(-2), "to")
    ? { from, to: to.value }
    : undefined;
}
