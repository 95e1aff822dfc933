import { messageOf } from "../../design/error";
import { NotBegun, Refused } from "../common/session";
import { errorNumber } from "./connect/failure";
import type { Session } from "./connect/session";
import { isLockTimeout } from "./connect/time-limit";
import { ALGORITHMS } from "./plan/algorithm";
import { OUR_MODE } from "./plan/server-facts";
import { GUARD, KEY_CHECKS_ON } from "./plan/statements";

const TRIES = 3;
const [DEADLOCK, SEVERAL_ROWS] = [1213, 1242];
/** The server cannot do it in the way that is stated. The last two are MySQL's limits on instant changes of one table. */
const NOT_THAT_WAY = [1845, 1846, 4080, 4092];

/** Runs the statements in order. After a failure the session holds no lock and has its own settings again. */
export async function executeAll(session: Session, statements: string[], lockSeconds: number): Promise<void> {
  let isInTransaction = false;
  for (const statement of statements) {
    try {
      await execute(session, statement, isInTransaction ? 1 : TRIES);
      isInTransaction = statement === "START TRANSACTION" || (isInTransaction && statement !== "COMMIT");
    } catch (error) {
      if (errorNumber(error) === undefined) throw error;
      for (const cleanUp of ["ROLLBACK", "UNLOCK TABLES", KEY_CHECKS_ON, OUR_MODE]) await session.execute(cleanUp);
      throw new (statement.startsWith("LOCK TABLES") ? NotBegun : Refused)(
        await reasonFor(session, statement, error, lockSeconds),
        { cause: error },
      );
    }
  }
}

async function execute(session: Session, statement: string, tries: number): Promise<unknown> {
  try {
    return await session.execute(statement);
  } catch (error) {
    const number = errorNumber(error) ?? 0;
    // While a statement waits for its table, all that come after it wait too. So it lets them pass, and asks again.
    if ((isLockTimeout(error) || number === DEADLOCK) && tries > 1) return execute(session, statement, tries - 1);
    // How often a table has been changed instantly is hidden from most users. The next way holds up nobody either.
    if (NOT_THAT_WAY.includes(number) && statement.endsWith(ALGORITHMS.instant))
      return execute(session, statement.slice(0, -ALGORITHMS.instant.length) + ALGORITHMS.rebuild, tries);
    throw error;
  }
}

async function reasonFor(session: Session, statement: string, error: unknown, lockSeconds: number): Promise<string> {
  const [number = 0, message] = [errorNumber(error), messageOf(error).replace(/\.$/, "")];
  if (number === SEVERAL_ROWS && statement.startsWith(GUARD))
    return "since the preview, a value has been written that the new type would change";
  if (NOT_THAT_WAY.includes(number))
    return `the server cannot do it in the way that the preview stated (${message}). If a slower way will do, run that statement yourself without its ALGORITHM and LOCK`;
  if (!isLockTimeout(error)) return message;
  const others = await session.texts(
    `SELECT concat(id, ' of ', user) FROM information_schema.processlist WHERE db = database() AND id <> connection_id() ORDER BY time DESC LIMIT 3`,
  );
  const suspects =
    others.length > 0 ? ` (the longest at it: ${others.map(([one]) => `connection ${one}`).join(", ")})` : "";
  return `another session held the table for more than ${lockSeconds} s${suspects}. End its transaction, or raise --lock-timeout`;
}
