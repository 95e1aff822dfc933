import type { Dialect } from "../design/dialect";
import type { ImportOptions, SourceFile } from "./imported";

/** A dump's tables may all come after this much of its rows, and by then it has shown its dialect. */
const MOST_READ = 2_000_000;
const HEADERS: [Dialect, RegExp][] = [
  ["postgres", /^-- PostgreSQL database dump/m],
  ["mysql", /^-- (MySQL|MariaDB) dump|^\/\*M?!\d{5}/m],
];
const ROWS = /^[ \t]*(insert\s+into\b.*|\(.*\)[,;])[ \t\r]*$/gim;
const TEXTS_AND_COMMENTS = /--.*|\/\*[\s\S]*?\*\/|'[^']*'|(?<=\bas\s+)(\$\w*\$)[\s\S]*?\1/gi;

/** What only that database reads. */
const SIGNS: Record<Dialect, RegExp> = {
  postgres:
    /::|\bsearch_path\b|\bcreate\s+(extension|type|domain|policy|materialized)\b|\bowner\s+to\b|\bplpgsql\b|\bexecute\s+(function|procedure)\b|\w"?\s+(timestamptz|bigserial|bytea)\b|\bas\s+identity\b/gi,
  mysql:
    /(\bnull|int|integer|unsigned|\bkey|\))\s+auto_increment\b|\)\s*(engine|(default\s+)?charset)\s*=|\)\s*default\s+character\s+set\b|^[ \t]*delimiter\s|int(eger)?(\(\d+\))?\s+unsigned\b|^[ \t]*use\s+(`|\w+;)|\b(unique|fulltext)\s+key\b|\bon\s+update\s+current_timestamp\b|[\w`]\s+enum\s*\(\s*(,\s*)+\)/gim,
  sqlite:
    /^[ \t]*pragma\s+\w|\bautoincrement\s*(\)|,|not\b|unique\b|$)|\bwithout\s+rowid\b|\bcreate\s+virtual\s+table\b|\)\s*strict\s*;|\bcollate\s+nocase\b|\bcreate\s+trigger\s[^;]{0,200}?\bon\s+\S+\s+begin\b|\bsqlite_sequence\b/gim,
};
const TABLE = /\bcreate\s+table\s+(?:if\s+not\s+exists\s+)?([`[])/i;
const SQL_SERVER = /^go\s*$|\bidentity\s*\(\d|\[dbo\]/im;

/** The dialect that a dump states, else the one that is named, else the one that the text shows. A text that fits the target database is taken for that one's. */
export function dialectOfSql(files: SourceFile[], { dialect, target }: ImportOptions = {}): Dialect {
  const text = files.map((file) => file.text.slice(0, MOST_READ)).join("\n");
  const stated = HEADERS.find(([, header]) => header.test(text))?.[0];
  if (stated) return stated;
  if (dialect) return dialect;
  const code = text.replace(ROWS, "").replace(TEXTS_AND_COMMENTS, " ");
  const counts = (["postgres", "mysql", "sqlite"] as const).map((one) => ({
    one,
    count: code.match(SIGNS[one])?.length ?? 0,
  }));
  const shown = counts.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
  const likely = shown.find(({ one }) => one === target) ?? shown[0];
  if (likely) return likely.one;
  const quote = TABLE.exec(code)?.[1];
  if (quote === "[") return SQL_SERVER.test(code) ? "postgres" : "sqlite";
  if (quote === undefined) return target ?? "postgres";
  // Both take backticks, and drizzle-kit writes them for both. For SQLite it writes only four types.
  if (target === "sqlite" || target === "mysql") return target;
  return /`\s+(int|bigint|n?varchar|datetime|timestamp|serial)\b/i.test(code) ? "mysql" : "sqlite";
}
