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
