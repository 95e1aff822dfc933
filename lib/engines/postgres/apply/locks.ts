import { setTimeout as sleep } from "node:timers/promises";
import { type Session, sqlState } from "../connect/database";

/** A lock timeout, or a deadlock that this side lost. */
export function isLockFailure(error: unknown): boolean {
  return ["55P03", "40P01"].includes(sqlState(error) ?? "");
}

interface Holder {
  /** Nothing where a transaction itself is waited for. */
  relation: string | null;
  pid: number | null;
  role: string | null;
  application: string | null;
  state: string | null;
  seconds: number | null;
}

/** A query's text may hold data, and is left out. */
const HOLDER = `usename::text AS role, application_name AS application, state,
  extract(epoch FROM clock_timestamp() - xact_start)::int AS seconds`;

/** Who has a lock on these relations, by their names in SQL, the longest first. With none given, who shuts readers out of any. */
export async function describeHolders(session: Session, relations: string[]): Promise<string | undefined> {
  const holders = await session
    .query<Holder>(
      `SELECT * FROM (SELECT DISTINCT relation::regclass::text AS relation, l.pid, ${HOLDER}
         FROM pg_locks l LEFT JOIN pg_stat_activity a ON a.pid = l.pid
         WHERE granted AND l.pid IS DISTINCT FROM pg_backend_pid() AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
           AND (relation IN (SELECT to_regclass(name) FROM json_array_elements_text($1::text::json) name)
             OR $1 = '[]' AND mode = 'AccessExclusiveLock' AND locktype = 'relation')) holders
       ORDER BY seconds DESC NULLS LAST LIMIT 3`,
      [JSON.stringify(relations)],
    )
    .catch(() => []);
  return inWords(holders);
}

const BLOCKERS = `SELECT waiting.relation::regclass::text AS relation, nullif(blocker, 0) AS pid, ${HOLDER}
  FROM pg_locks waiting CROSS JOIN unnest(pg_blocking_pids(waiting.pid)) blocker LEFT JOIN pg_stat_activity a ON a.pid = blocker
  WHERE waiting.pid = $1 AND NOT granted ORDER BY seconds DESC NULLS LAST LIMIT 3`;

const [FIRST_LOOK_MS, LONGEST_PAUSE_MS] = [500, 8000];

/** Tells `onWait` whom the session is waiting for, as long as `work` lasts. Each look takes a connection, so they grow rarer. */
export async function watchingWaits<Result>(
  session: Session,
  onWait: (holders: string) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const end = new AbortController();
  const watch = async (): Promise<void> => {
    for (let pause = FIRST_LOOK_MS; session.queryBeside; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      await sleep(pause, undefined, { signal: end.signal });
      const holders = inWords(await session.queryBeside<Holder>(BLOCKERS));
      if (holders !== undefined && !end.signal.aborted) onWait(holders);
    }
  };
  // It ends by its abort, or where the server gives no second connection.
  watch().catch(() => undefined);
  try {
    return await work();
  } finally {
    end.abort();
  }
}

function inWords(holders: Holder[]): string | undefined {
  const told = holders.map(({ relation, pid, role, application, state, seconds }) => {
    const details = [role, application, state, seconds !== null && `in its transaction for ${seconds} s`]
      .filter(Boolean)
      .join(", ");
    const who = pid === null ? "a prepared transaction" : `process ${pid}${details ? ` (${details})` : ""}`;
    return relation === null
      ? `an older transaction has to end first, that of ${who}`
      : `${relation} is in use by ${who}`;
  });
  return told.length > 0 ? told.join("; ") : undefined;
}
