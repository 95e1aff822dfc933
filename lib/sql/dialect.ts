import { quoteName, quoteText } from "./quote";

export type Dialect = "postgres" | "sqlite" | "mysql";

export interface Quoting {
  name(name: string): string;
  text(text: string): string;
}

const MYSQL_ESCAPES: Record<string, string> = { "'": "''", "\\": "\\\\", "\0": "\\0", "\n": "\\n", "\r": "\\r" };

/** SQLite and MySQL reserve more words with each release, so their names are always quoted. */
export const QUOTE: Record<Dialect, Quoting> = {
  postgres: { name: quoteName, text: quoteText },
  sqlite: { name: (name) => `"${name.replaceAll('"', '""')}"`, text: quoteText },
  mysql: {
    name: (name) => `\`${name.replaceAll("`", "``")}\``,
    // As the server prints it, for a session without NO_BACKSLASH_ESCAPES.
    text: (text) => `'${text.replace(/['\\\0\n\r]/g, (mark) => MYSQL_ESCAPES[mark] ?? mark)}'`,
  },
};

/** A name as people write it in a design's SQL: in quotes only where it has to be. Only PostgreSQL needs them for capitals. */
export function writtenName(dialect: Dialect, name: string): string {
  const isPlain = dialect !== "postgres" && quoteName(name.toLowerCase()) === name.toLowerCase();
  return isPlain ? name : QUOTE[dialect].name(name);
}
