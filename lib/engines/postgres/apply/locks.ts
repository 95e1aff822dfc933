import type { QualifiedName } from "../../../schema/schema";
import { quoteName } from "../../../sql/quote";
import { type Session, sqlState } from "../connect/database";

/** A lock timeout, or a deadlock that this side lost. */
export function isLockFailure(error: unknown): boolean {
  return ["55P03", "40P01"].includes(sqlState(error) ?? "");
}

interface Holder {
  relation: string;
  pid: number | null;
  role: string | null;
  application: string | null;
  state: string | null;
  seconds: number | null;
}

/** Who has a lock on these tables, the longest first. With no tables given, who shuts readers out of any. A query's text may hold data, and is left out. */
export async function describeHolders(session: Session, tables: QualifiedName[]): Promise<string> {
  const holders = await session
    .query<Holder>(
      `SELECT * FROM (SELECT DISTINCT relation::regclass::text AS relation, l.pid, usename::text AS role, application_name AS application, state,
           extract(epoch FROM clock_timestamp() - xact_start)::int AS seconds
         FROM pg_locks l LEFT JOIN pg_stat_activity a ON a.pid = l.pid
         WHERE granted AND l.pid IS DISTINCT FROM pg_backend_pid() AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
           AND (relation IN (SELECT to_regclass(name) FROM json_array_elements_text($1::text::json) name)
             OR $1 = '[]' AND mode = 'AccessExclusiveLock' AND locktype = 'relation')) holders
       ORDER BY seconds DESC NULLS LAST LIMIT 3`,
      [JSON.stringify(tables.map(({ schema, name }) => `${quoteName(schema)}.${quoteName(name)}`))],
    )
    .catch(() => []);
  const told = holders.map(({ relation, pid, role, application, state, seconds }) => {
    const details = [role, application, state, seconds !== null && `in its transaction for ${seconds} s`]
      .filter(Boolean)
      .join(", ");
    return `${relation} is in use by ${pid === null ? "a prepared transaction" : `process ${pid}${details ? ` (${details})` : ""}`}`;
  });
  return told.length > 0 ? told.join("; ") : "whoever held the lock has let go since";
}
