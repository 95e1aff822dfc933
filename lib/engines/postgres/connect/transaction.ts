import type { Session } from "./database";

/**
 * How SQL is read and printed depends on these, so every transaction fixes them.
 * Function bodies go unchecked, as in pg_dump's output, since they may name tables that come later.
 */
export const SETTINGS: Record<string, string> = {
  search_path: "public",
  standard_conforming_strings: "on",
  quote_all_identifiers: "off",
  check_function_bodies: "off",
  // Only how dates are printed. They are read in the database's own order.
  DateStyle: "ISO",
  IntervalStyle: "postgres",
  extra_float_digits: "3",
  bytea_output: "hex",
  array_nulls: "on",
  xmloption: "content",
  row_security: "off",
  client_min_messages: "warning",
  jit: "off",
  // A role's own limit would end an upgrade halfway through its rows.
  transaction_timeout: "0",
};

/**
 * `public`, and then the schemas that the database or the role has on its own search path, as a host has `extensions`.
 * Users' SQL and triggers run on this path. Only an inspection, which prints names, has `public` alone.
 */
export function searchPathStatement(scope: "transaction" | "session"): string {
  return `SELECT pg_catalog.set_config('search_path', pg_catalog.concat_ws(', ', 'public', nullif(reset_val, '')), ${scope === "transaction"}) FROM pg_catalog.pg_settings WHERE name = 'search_path'`;
}

/** Sets each until the transaction ends, or with `scope: "session"` until the connection does. One that this server does not know is passed over. */
export async function configure(
  session: Session,
  settings: Record<string, string>,
  scope: "transaction" | "session" = "transaction",
): Promise<void> {
  await session.query(
    `SELECT pg_catalog.set_config(key, value, $2) FROM pg_catalog.json_each_text($1::text::json)
     WHERE pg_catalog.current_setting(key, true) IS NOT NULL`,
    [JSON.stringify(settings), scope === "transaction"],
  );
}

/**
 * - `commit` keeps the work if it succeeds.
 * - `rollback` never keeps it.
 * - `read` sees one snapshot and cannot write.
 */
export type TransactionKind = "commit" | "rollback" | "read";

export async function inTransaction<Result>(
  session: Session,
  kind: TransactionKind,
  work: () => Promise<Result>,
): Promise<Result> {
  if (session.isInTransaction) return kind === "commit" ? work() : tentatively(session, work);
  await session.execute(
    kind === "read" ? "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" : "BEGIN ISOLATION LEVEL READ COMMITTED",
  );
  try {
    await configure(session, SETTINGS);
    await session.execute(searchPathStatement("transaction"));
    const result = await work();
    await session.execute(kind === "commit" ? "COMMIT" : "ROLLBACK");
    return result;
  } catch (error) {
    // A lost connection cannot roll back, and has no need to: the first error is the one to tell.
    await session.execute("ROLLBACK").catch(() => undefined);
    throw error;
  }
}

/** Runs `work` inside a transaction and undoes it, with its settings and locks, whether or not it fails. */
export async function tentatively<Result>(session: Session, work: () => Promise<Result>): Promise<Result> {
  await session.execute("SAVEPOINT modelwright");
  try {
    return await work();
  } finally {
    await session.execute("ROLLBACK TO SAVEPOINT modelwright");
    await session.execute("RELEASE SAVEPOINT modelwright");
  }
}

/** Runs the statements in turn, in one round trip where the driver can. `onDone` is told after each. Call it in a transaction. */
export async function executeAll(
  session: Session,
  statements: string[],
  onDone = (): void => undefined,
): Promise<void> {
  if (session.pipeline && statements.length > 1) return session.pipeline(statements, onDone);
  for (const statement of statements) {
    await session.execute(statement);
    onDone();
  }
}
