import type { Dialect } from "./dialect";
import { quoteName, quoteQualified, quoteText } from "./quote";
import { readSql } from "./reader";
import type { ColumnReference } from "./reader/references";
import { resolveColumn } from "./reader/resolve";
import { applyEdits, type TextEdit } from "./text-edits";
import { codeTokens, isIdentifier, isSymbol, type Token } from "./tokens";

/** Every name that the SQL holds, those inside `'…'::regclass` and the like too. It errs on the side of too many. */
export function mentionedNames(sql: string): Set<string> {
  const tokens = codeTokens(sql);
  const names = new Set(tokens.filter(isIdentifier).map((token) => token.value));
  if ([...names].some((name) => /^(reg|nextval$|currval$)/.test(name)))
    for (const { token, namesAnObject } of readSql(sql).texts)
      if (namesAnObject) for (const part of codeTokens(token.value)) names.add(part.value);
  return names;
}

/** The columns that an expression over one table may read. */
export function mentionedColumns(sql: string): Set<string> {
  return new Set(ownColumns(sql).map(({ token }) => token.value));
}

/** Whether an expression over one table may read this column. */
export function mentionsColumn(sql: string, name: string, dialect: Dialect = "postgres"): boolean {
  const wanted = dialect === "postgres" ? name : name.toLowerCase();
  return ownColumns(sql, dialect).some(({ token }) => token.value === wanted);
}

/**
 * Rewrites an expression over one table for renamed columns, all at once, so that two may swap.
 * A bare name in a subquery counts as the table's.
 */
export function renameColumns(sql: string, renames: ReadonlyMap<string, string>): string {
  if (renames.size === 0) return sql;
  const edits = ownColumns(sql).flatMap(({ token, namesOutputAt }): TextEdit[] => {
    const name = renames.get(token.value);
    if (name === undefined) return [];
    const renamed = { start: token.start, end: token.end, text: quoteName(name) };
    if (namesOutputAt === undefined) return [renamed];
    return [renamed, { start: namesOutputAt, end: namesOutputAt, text: ` AS ${quoteName(token.value)}` }];
  });
  return applyEdits(sql, edits);
}

function ownColumns(sql: string, dialect?: Dialect): ColumnReference[] {
  return readSql(sql, dialect).columns.filter((column) => resolveColumn(column, () => undefined).kind === "outside");
}

export interface ObjectRename {
  from: { schema: string; name: string };
  to: { schema: string; name: string };
}

/** Rewrites the types (`::grain`) and sequence names (`'a_seq'::regclass`) of an expression. */
export function renameObjects(sql: string, types: ObjectRename[], relations: ObjectRename[] = []): string {
  if (types.length + relations.length === 0) return sql;
  const references = readSql(sql);
  const edits: TextEdit[] = [];
  for (const type of references.types) {
    const to = types.find(({ from }) => isNamed(from, type))?.to;
    if (to) edits.push({ start: type.start, end: type.end, text: quoteQualified(to) });
  }
  for (const { token, namesAnObject } of references.texts) {
    const name = namesAnObject ? readName(codeTokens(token.value), 0) : undefined;
    const to = name && relations.find(({ from }) => isNamed(from, name))?.to;
    if (to) edits.push({ start: token.start, end: token.end, text: quoteText(quoteQualified(to)) });
  }
  return applyEdits(sql, edits);
}

/** Rewrites the labels that are cast to this enum by name: `'gone'::life`. */
export function renameLabels(
  sql: string,
  type: { schema: string; name: string },
  renames: ReadonlyMap<string, string>,
): string {
  const edits = readSql(sql).texts.flatMap(({ token, type: cast }): TextEdit[] => {
    const label = cast && isNamed(type, cast) ? renames.get(token.value) : undefined;
    return label === undefined ? [] : [{ start: token.start, end: token.end, text: quoteText(label) }];
  });
  return applyEdits(sql, edits);
}

function isNamed(object: { schema: string; name: string }, written: { schema?: string; name: string }): boolean {
  return object.name === written.name && object.schema === (written.schema ?? "public");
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
