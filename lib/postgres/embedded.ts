import type { PGlite } from "@electric-sql/pglite";
import type { Database, Session } from "./database";

/** A database inside this process. PGlite has one connection, so sessions take turns. */
export function embeddedDatabase(pglite: PGlite): Database {
  const session: Session = {
    query: async <Row>(sql: string, parameters?: unknown[]) => (await pglite.query<Row>(sql, parameters)).rows,
    execute: async (sql) => (await pglite.query(sql)).affectedRows ?? 0,
    cancel: () => Promise.resolve(),
    isPooled: false,
  };
  let last: Promise<unknown> = Promise.resolve();
  return {
    withSession(work) {
      const turn = last.then(() => work(session));
      last = turn.catch(() => undefined);
      return turn;
    },
  };
}
