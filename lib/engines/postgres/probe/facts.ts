import type { QualifiedName } from "../../../schema/schema";
import type { DateOrder } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import type { Planned } from "../plan";

/** What the probes need to know of the server and its settings. */
export interface Facts {
  dateOrder: DateOrder;
  timeZone: string;
  /** The database's or the role's own. */
  searchPath: string;
  isSuperuser: boolean;
  /** How many locks the server makes room for, and the setting that this comes from. */
  locks: { perTransaction: number; transactions: number };
  volatile: string[];
  /** Those that the server could install. Read only where a step needs one. */
  extensions: string[];
  markedIndexes: (QualifiedName & { isIdentity: boolean; isClustered: boolean })[];
}

/** SQL cannot call a function that takes `internal`, and some of those have names that columns have too. */
const FACTS = `SELECT right(current_setting('DateStyle'), 3) AS "dateOrder", current_setting('TimeZone') AS "timeZone",
  (SELECT reset_val FROM pg_settings WHERE name = 'search_path') AS "searchPath",
  current_setting('is_superuser')::boolean AS "isSuperuser",
  (SELECT json_build_object('perTransaction', current_setting('max_locks_per_transaction')::int, 'transactions', sum(current_setting(name)::int))
   FROM unnest('{max_connections,max_prepared_transactions,max_worker_processes,max_wal_senders,autovacuum_max_workers}'::text[]) name) AS locks,
  (SELECT coalesce(json_agg(DISTINCT proname), '[]') FROM pg_proc
   WHERE provolatile = 'v' AND NOT 'internal'::regtype = ANY (proargtypes)) AS volatile,
  (SELECT coalesce(json_agg(name), '[]') FROM pg_available_extensions WHERE $1) AS extensions,
  (SELECT coalesce(json_agg(json_build_object('schema', nspname, 'name', relname, 'isIdentity', indisreplident, 'isClustered', indisclustered)), '[]')
   FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
   WHERE indisreplident OR indisclustered) AS "markedIndexes"`;

export async function readFacts(session: Session, { steps }: Planned): Promise<Facts> {
  const needsExtensions = steps.some(
    ({ change }) => change.kind === "createDefinition" && change.definition.kind === "extension",
  );
  const [facts] = await session.query<Facts>(FACTS, [needsExtensions]);
  if (!facts) throw new Error("The query for the facts gives one row.");
  return facts;
}
