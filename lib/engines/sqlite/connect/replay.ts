import { QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { folded } from "../../common/plan/expressions";
import { indexSql } from "../plan/clauses";
import { tableSql } from "../plan/table-sql";
import { type Stored, VIRTUAL } from "../read/schema";
import { readIndex, readTable } from "../read/table";

/** A statement that makes this again in the driver's build of SQLite, which takes no "text" for 'text'. */
export function statementOf({ type, sql, table }: Stored, all: Stored[]): string {
  if (!sql.includes('"') || VIRTUAL.test(sql)) return sql;
  if (type === "table") return tableSql({ ...readTable(sql).table, statement: sql });
  const host = type === "index" && all.find((one) => one.type === "table" && folded(one.name) === folded(table));
  const read = host && readTable(host.sql).table;
  return read ? indexSql(read, readIndex(sql, read)) : sql;
}

/**
 * Before it renames or drops a column, SQLite gives each "text" in the schema single quotes. The driver's build fails
 * on such a text instead, so these statements do that for it. They change no meaning.
 */
export function requoting(stored: Stored[]): string[] {
  const textsIn = (sql: string): number => codeTokensIn("sqlite", sql).filter(({ kind }) => kind === "string").length;
  const { text } = QUOTE.sqlite;
  const updates = stored.flatMap((one) => {
    const sql = statementOf(one, stored);
    const isRequoted = sql !== one.sql && textsIn(sql) > textsIn(one.sql);
    return isRequoted
      ? `UPDATE sqlite_schema SET sql = ${text(sql)} WHERE type = ${text(one.type)} AND name = ${text(one.name)}`
      : [];
  });
  return updates.length === 0 ? [] : ["PRAGMA writable_schema = ON", ...updates, "PRAGMA writable_schema = RESET"];
}
