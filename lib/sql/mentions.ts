import { isKeyword, quoteName, quoteQualified, quoteText } from "./quote";
import { codeTokens, isIdentifier, isSymbol, isWord, type Token } from "./tokens";

/** Every name that the SQL holds, those inside `'…'::regclass` and the like too. It errs on the side of too many. */
export function mentionedNames(sql: string): Set<string> {
  const names = new Set<string>();
  const tokens = codeTokens(sql);
  tokens.forEach((token, place) => {
    if (isIdentifier(token)) names.add(token.value);
    else if (namesAnObject(tokens, place)) for (const part of codeTokens(token.value)) names.add(part.value);
  });
  return names;
}

/** The columns that an expression over one table may read. */
export function mentionedColumns(sql: string): Set<string> {
  return new Set(columnTokens(codeTokens(sql)).map((token) => token.value));
}

/** Rewrites an expression over one table for renamed columns, all at once, so that two may swap. */
export function renameColumns(sql: string, renames: ReadonlyMap<string, string>): string {
  if (renames.size === 0) return sql;
  const edits = columnTokens(codeTokens(sql)).flatMap(({ value, start, end }): Edit[] => {
    const name = renames.get(value);
    return name === undefined ? [] : [{ start, end, text: quoteName(name) }];
  });
  return applyEdits(sql, edits);
}

export interface ObjectRename {
  from: { schema: string; name: string };
  to: { schema: string; name: string };
}

/** Rewrites the casts (`::grain`) and sequence names (`'a_seq'::regclass`) of an expression. */
export function renameObjects(sql: string, types: ObjectRename[], relations: ObjectRename[] = []): string {
  if (types.length + relations.length === 0) return sql;
  const tokens = codeTokens(sql);
  const edits: Edit[] = [];
  tokens.forEach((token, place) => {
    if (isSymbol(tokens[place - 1], "::")) {
      const found = findRename(types, tokens, place);
      if (found) edits.push({ start: token.start, end: found.end, text: found.text });
    } else if (namesAnObject(tokens, place)) {
      const found = findRename(relations, codeTokens(token.value), 0);
      if (found) edits.push({ start: token.start, end: token.end, text: quoteText(found.text) });
    }
  });
  return applyEdits(sql, edits);
}

/** Rewrites the labels that are cast to this enum by name: `'gone'::life`. */
export function renameLabels(
  sql: string,
  type: { schema: string; name: string },
  renames: ReadonlyMap<string, string>,
): string {
  const tokens = codeTokens(sql);
  const edits = tokens.flatMap((token, place): Edit[] => {
    const label = token.kind === "string" && isSymbol(tokens[place + 1], "::") ? renames.get(token.value) : undefined;
    if (label === undefined || !findRename([{ from: type, to: type }], tokens, place + 2)) return [];
    return [{ start: token.start, end: token.end, text: quoteText(label) }];
  });
  return applyEdits(sql, edits);
}

/** The possibly qualified name that starts at `place`, and the place after it. */
export function readName(
  tokens: Token[],
  place: number,
): { schema?: string; name: string; end: number; next: number } | undefined {
  const [first, dot, second] = tokens.slice(place, place + 3);
  if (!isIdentifier(first)) return undefined;
  if (isSymbol(dot, ".") && isIdentifier(second))
    return { schema: first.value, name: second.value, end: second.end, next: place + 3 };
  return { name: first.value, end: first.end, next: place + 1 };
}

function findRename(
  renames: ObjectRename[],
  tokens: Token[],
  place: number,
): { end: number; text: string } | undefined {
  const read = readName(tokens, place);
  const rename =
    read && renames.find(({ from }) => from.name === read.name && from.schema === (read.schema ?? "public"));
  return rename && { end: read.end, text: quoteQualified(rename.to) };
}

function namesAnObject(tokens: Token[], place: number): boolean {
  if (tokens[place]?.kind !== "string") return false;
  const isCast = isSymbol(tokens[place + 1], "::") && tokens[place + 2]?.value.startsWith("reg") === true;
  return isCast || (isSymbol(tokens[place - 1], "(") && isWord(tokens[place - 2], "nextval", "currval"));
}

/** Keywords that may name a column with no quotes, though PostgreSQL itself adds them. */
const COLUMN_KEYWORDS = new Set([
  "position",
  "time",
  "timestamp",
  "interval",
  "precision",
  "row",
  "values",
  "json",
  "national",
  "none",
  "out",
]);

function columnTokens(tokens: Token[]): Token[] {
  return tokens.filter((token, place) => {
    if (!isIdentifier(token)) return false;
    const [earlier, before, after] = [tokens[place - 2], tokens[place - 1], tokens[place + 1]];
    const isFunctionOrSchema = isSymbol(after, "(") || isSymbol(after, ".");
    const isType =
      isSymbol(before, "::") || isWord(before, "as") || (isSymbol(before, ".") && isSymbol(tokens[place - 3], "::"));
    const isAttribute = isSymbol(before, ".") && isSymbol(earlier, ")");
    if (isFunctionOrSchema || isType || isAttribute || isWord(before, "collate", "using")) return false;
    if (token.kind === "name") return true;
    const isTypedLiteral = after?.kind === "string";
    const isDatePart = isSymbol(before, "(") && isWord(earlier, "extract");
    const isPartOfPhrase =
      isWord(before, "double", "character", "bit", "with", "without") ||
      isWord(after, "zone") ||
      (token.value === "zone" && isWord(before, "time"));
    const isAtTimeZone = token.value === "at" && isWord(after, "time");
    return (
      !(isTypedLiteral || isDatePart || isPartOfPhrase || isAtTimeZone) &&
      (!isKeyword(token.value) || COLUMN_KEYWORDS.has(token.value))
    );
  });
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

function applyEdits(sql: string, edits: Edit[]): string {
  return edits.reduceRight((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), sql);
}
