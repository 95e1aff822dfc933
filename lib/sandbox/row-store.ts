import type { Dialect } from "../design/dialect";
import { Refused, type Row } from "../engines/common/session";
import { type Database, sqlState } from "../engines/postgres/connect/database";
import { inTransaction } from "../engines/postgres/connect/transaction";
import { inspect } from "../engines/postgres/inspect";
import { findFile } from "../engines/sqlite/connect/file";
import { sqliteDatabase } from "../engines/sqlite/connect/session";
import type { QualifiedName, Schema } from "../schema/schema";
import { QUOTE } from "../sql/dialect";
import { quoteQualified } from "../sql/quote";

/** What browsing and sample rows need of a Sandbox, of either kind. Each call is one transaction. */
export type RowStore = <Result>(
  mode: "read" | "write",
  work: (session: RowSession) => Promise<Result>,
) => Promise<Result>;

export interface RowSession {
  dialect: Dialect;
  inspect(): Promise<Schema>;
  /** The values of each row, as text. Each column must have a name of its own. */
  query(sql: string): Promise<Row[]>;
  execute(sql: string): Promise<unknown>;
  /** Whether the database refused a statement, and can go on. */
  isRefusal(error: unknown): boolean;
  table(name: QualifiedName): string;
}

export function postgresRows(database: Database): RowStore {
  return (mode, work) =>
    database.withSession((session) =>
      inTransaction(session, mode === "read" ? "read" : "commit", () =>
        work({
          dialect: "postgres",
          inspect: () => inspect(session),
          query: async (sql) => (await session.query<Record<string, string | null>>(sql)).map(Object.values),
          execute: (sql) => session.execute(sql),
          isRefusal: (error) => sqlState(error) !== undefined,
          table: quoteQualified,
        }),
      ),
    );
}

export function sqliteRows(path: string): RowStore {
  const database = sqliteDatabase(
    () => findFile(path),
    () => undefined,
  );
  return (mode, work) =>
    database.withSession(mode, {}, (session) =>
      work({
        dialect: "sqlite",
        inspect: () => session.inspect(),
        query: (sql) => session.query(sql),
        execute: (sql) => session.execute([sql]),
        isRefusal: (error) => error instanceof Refused,
        table: ({ name }) => QUOTE.sqlite.name(name),
      }),
    );
}

/** A select list for `query`. */
export function asTexts(values: string[]): string {
  return values.map((value, place) => `CAST(${value} AS text) AS c${place}`).join(", ");
}
