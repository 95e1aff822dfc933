import { connect } from "../engines/postgres/connect";
import type { Database } from "../engines/postgres/connect/database";
import type { ReusedDatabase } from "./reused-database";

/** Where a low-lock upgrade leaves something behind. Dying anywhere else in a transaction is the same as dying at its end. */
export const COMMITS = /^(COMMIT|CREATE .*INDEX CONCURRENTLY|DO \$.*modelwright_page)/s;

/** The database, whose server ends the connection just before the `count`th statement that matches. */
export function killedAt(target: ReusedDatabase, pattern: RegExp, count: number): Database {
  let seen = 0;
  return {
    withSession: (work) =>
      connect(target.url).withSession(async (session) => {
        const [{ pid }] = await session.query<{ pid: number }>("SELECT pg_backend_pid() AS pid");
        const execute = async (sql: string) => {
          if (pattern.test(sql) && ++seen === count) await target.sql(`SELECT pg_terminate_backend(${pid}, 60000)`);
          return session.execute(sql);
        };
        return work({ ...session, execute, pipeline: undefined });
      }),
  };
}
