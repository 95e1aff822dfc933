import { COLUMN_WORDS, FUNCTION_WORDS, RESERVED_WORDS } from "./keywords";

/** Whether PostgreSQL quotes this word when it is a name. */
export function isKeyword(word: string): boolean {
  return RESERVED_WORDS.has(word) || FUNCTION_WORDS.has(word) || COLUMN_WORDS.has(word);
}

/** Quotes only where PostgreSQL would, so that our SQL reads like its own. */
export function quoteName(name: string): string {
  return /^[a-z_][a-z0-9_]*$/.test(name) && !isKeyword(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

export function quoteNames(names: string[]): string {
  return names.map(quoteName).join(", ");
}

/**
 * All SQL runs with `search_path = public`, so that schema goes unsaid.
 * The exception is a name that the catalog, which is searched first, may also have.
 */
export function quoteQualified({ schema = "public", name }: { schema?: string; name: string }): string {
  return schema === "public" && !name.startsWith("pg_") ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`;
}

/** For `standard_conforming_strings = on`, which every transaction and script of ours sets. */
export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
