import { ModelwrightError, messageOf } from "../../../design/error";
import type { Reader } from "../../../upgrade/reader";
import { type Database, sqlState } from "../connect/database";
import { configure, inTransaction, tentatively } from "../connect/transaction";

const CAUSES: Record<string, string> = { "57014": "the time for sampling ran out", "55P03": "the table is locked" };

/** Asks the rows in one read-only transaction, which a refused question does not end. */
export function postgresRows(database: Database): Pick<Reader, "withRows"> {
  return {
    withRows: (use) =>
      database.withSession((session) =>
        inTransaction(session, "read", () =>
          use((sql, limitMs) =>
            tentatively(session, async () => {
              await configure(session, { statement_timeout: String(limitMs), lock_timeout: "500" });
              return session.query<Record<string, unknown>>(sql);
            }).catch((error: unknown) => {
              const state = sqlState(error);
              throw state === undefined ? error : new ModelwrightError(CAUSES[state] ?? messageOf(error));
            }),
          ),
        ),
      ),
  };
}
