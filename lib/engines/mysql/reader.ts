import { ModelwrightError, messageOf } from "../../design/error";
import type { Reader } from "../../upgrade/reader";
import { errorNumber } from "./connect/failure";
import { connectMysql, type Session } from "./connect/session";
import { inspect } from "./inspect";

const LOCK_WAIT_TIMEOUT = 1205;
/** MySQL's and MariaDB's. */
const OUT_OF_TIME = [3024, 1969];

/** Runs one SELECT within a time limit. */
export function askWithin<Row>(session: Session, sql: string, limitMs: number): Promise<Row[]> {
  const limit = Math.max(1, Math.ceil(limitMs));
  if (session.server.isMariadb) return session.query(`SET STATEMENT max_statement_time = ${limit / 1000} FOR ${sql}`);
  return session
    .execute(`SET SESSION max_execution_time = ${limit}`)
    .then(() => session.query<Row>(sql))
    .finally(() => session.execute("SET SESSION max_execution_time = 0"));
}

export function reader(url: string): Reader {
  const database = connectMysql(url);
  return {
    inspect: () => database.withSession(inspect),
    withRows: (use) =>
      database.withSession(async (session) => {
        await session.execute("SET SESSION TRANSACTION READ ONLY");
        await session.execute("SET SESSION lock_wait_timeout = 1");
        return use((sql, limitMs) =>
          askWithin<Record<string, unknown>>(session, sql, limitMs).catch((error: unknown) => {
            const number = errorNumber(error);
            if (number === undefined) throw error;
            if (OUT_OF_TIME.includes(number)) throw new ModelwrightError("the time for sampling ran out");
            throw new ModelwrightError(number === LOCK_WAIT_TIMEOUT ? "the table is locked" : messageOf(error));
          }),
        );
      }),
  };
}
