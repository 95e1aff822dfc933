import { ModelwrightError, messageOf } from "../../design/error";
import type { Reader } from "../../upgrade/reader";
import { readAppliedIds } from "../common/journal/journal";
import { errorNumber } from "./connect/failure";
import { connectMysql } from "./connect/session";
import { askWithin, isLockTimeout, isOutOfTime } from "./connect/time-limit";
import { mysqlDatabase } from "./database";
import { inspect } from "./inspect";
import { hiddenFrom, readServer } from "./inspect/server";

export function reader(url: string): Reader {
  const database = connectMysql(url);
  return {
    async inspect() {
      const [{ schema, gaps }, server] = await database.withSession(
        async (session) => [await inspect(session), await readServer(session)] as const,
      );
      const appliedIds = await mysqlDatabase(url).withSession("read", {}, readAppliedIds);
      return { schema, gaps: [...gaps, ...hiddenFrom(server)], appliedIds };
    },
    withRows: (use) =>
      database.withSession(async (session) => {
        await session.execute("SET SESSION lock_wait_timeout = 1");
        return use((sql, limitMs) =>
          askWithin(session, sql, limitMs, session.query<Record<string, unknown>>).catch((error: unknown) => {
            if (errorNumber(error) === undefined) throw error;
            if (isOutOfTime(error)) throw new ModelwrightError("the time for sampling ran out");
            throw new ModelwrightError(isLockTimeout(error) ? "the table is locked" : messageOf(error));
          }),
        );
      }),
  };
}
