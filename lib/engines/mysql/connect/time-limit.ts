import { errorNumber } from "./failure";
import type { Session } from "./session";

/** Runs one SELECT in a transaction that can change nothing, within a time limit. */
export async function askWithin<Rows>(
  session: Session,
  sql: string,
  limitMs: number,
  ask: (sql: string) => Promise<Rows>,
): Promise<Rows> {
  const limit = Math.max(1, Math.ceil(limitMs));
  const setting = (ms: number): string =>
    session.server.isMariadb
      ? `SET SESSION max_statement_time = ${ms / 1000}`
      : `SET SESSION max_execution_time = ${ms}`;
  await session.execute("START TRANSACTION READ ONLY");
  await session.execute(setting(limit));
  try {
    return await ask(sql);
  } finally {
    await session.execute(setting(0));
    await session.execute("ROLLBACK");
  }
}

/** MySQL and MariaDB each have a number of their own for it. */
export function isOutOfTime(error: unknown): boolean {
  return errorNumber(error) === 3024 || errorNumber(error) === 1969;
}

export function isLockTimeout(error: unknown): boolean {
  return errorNumber(error) === 1205;
}
