import type { Dialect, Queries } from "./dialect";
import { type AnyDatabase, type Database, dialectOf, type TransactionConfig } from "./dialects";
import { hasTransactions, identityOfDatabase, isTransaction } from "./drizzle";
import { RecordError } from "./errors";

/** The database that a record came from, where that is not the default one. */
export type Home = object | undefined;

type Callback = () => unknown;

interface Scope {
  database: AnyDatabase;
  parent: Scope | undefined;
  /** Only a transaction begun here has these: what puts records back on a rollback, and what waits for the commit. */
  undo?: (() => void)[];
  committed?: Map<unknown, Callback> | undefined;
  /** Work that was started inside and never awaited may outlive a transaction. */
  hasEnded?: true;
}

interface Storage {
  getStore(): Scope | undefined;
  run<Result>(scope: Scope, work: () => Result): Result;
}

/** Made by the first transaction. */
let storage: Storage | undefined;
let ownDefault: AnyDatabase | undefined;
let modelsName = "";
/** The databases that have been seen outside a transaction, by their identity. */
const known = new WeakMap<object, AnyDatabase>();

// A bundler may load this file several times, as Next does for instrumentation.ts and for the pages.
const DEFAULTS = Symbol.for("modelwright.databases");
const host = globalThis as {
  [DEFAULTS]?: Map<string, AnyDatabase>;
  process?: { getBuiltinModule?: (name: string) => unknown };
};

/** Copies of this file that have the same name share their default database, unless they are given their own. */
export function nameModels(name: string): void {
  modelsName = name;
}

/** Gives the models their database. Call it once, when the app starts. */
export function useDatabase(database: AnyDatabase): void {
  ownDefault = database;
  host[DEFAULTS] = (host[DEFAULTS] ?? new Map()).set(modelsName, database);
}

/** The running transaction, or else the database: the way down to plain Drizzle. */
export function database<Own extends AnyDatabase = Database>(): Own;
export function database(): Database;
export function database(): AnyDatabase {
  const found = currentDatabase();
  if (!found) throw new RecordError("The models have no database. Call useDatabase(drizzle(…)) first.");
  return found;
}

export function currentDatabase(): AnyDatabase | undefined {
  return openScope()?.database ?? defaultDatabase();
}

/** Runs the statements that `work` makes, once the database is free for them. */
export async function run<Result>(
  work: (queries: Queries, dialect: Dialect) => PromiseLike<Result>,
  isWrite = false,
): Promise<Result> {
  const queries = database() as unknown as Queries;
  const dialect = dialectOf(queries);
  return dialect.inTurn ? dialect.inTurn(queries, () => work(queries, dialect), isWrite) : work(queries, dialect);
}

/** What models do inside `work`, hooks included, goes to this database, or to a transaction that Drizzle began. */
export function withDatabase<Result>(other: AnyDatabase, work: () => Promise<Result>): Promise<Result> {
  const parent = storage?.getStore();
  return parent?.database === other && !parent.hasEnded ? work() : runIn({ database: other, parent }, work);
}

/** All that models do inside `work` commits together, or not at all. Inside another transaction it is a savepoint. */
export async function transaction<Result, Own extends AnyDatabase = Database>(
  work: (transaction: Own) => Promise<Result>,
  config?: TransactionConfig,
): Promise<Result> {
  requireTransactions("transaction()");
  const [parent, outer] = [openScope(), database()];
  if (!isTransaction(outer)) known.set(identityOfDatabase(outer), outer);
  const undo: (() => void)[] = [];
  const committed = isTransaction(outer) && !parent?.committed ? undefined : new Map<unknown, Callback>();
  let result: Result;
  try {
    const queries = outer as unknown as Queries;
    const inside = (inner: object): Promise<Result> =>
      runIn({ database: inner as Own, parent, undo, committed }, () => work(inner as Own));
    result = await (dialectOf(outer).transaction?.(queries, inside, config) ?? queries.transaction(inside, config));
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
  for (const step of undo) parent?.undo?.push(step);
  await runAll(
    [...(committed ?? [])].map(
      ([key, callback]) =>
        () =>
          afterCommit(callback, key),
    ),
  );
  return result;
}

/** Runs once the running transaction has committed, or at once outside one. Of those with the same `key`, one runs. */
export async function afterCommit(callback: () => unknown, key: unknown = callback): Promise<void> {
  const scope = openScope();
  if (scope?.committed) scope.committed.set(key, callback);
  else if (isTransaction(database()))
    throw new RecordError("afterCommit cannot tell when a transaction that Drizzle began commits. Use transaction().");
  else await callback();
}

/** Joins the running transaction, or begins one. Savepoints would get entangled when several saves run at once. */
export function atomically<Result>(work: () => Promise<Result>): Promise<Result> {
  return isTransaction(database()) || !hasTransactions(database()) ? work() : transaction(work);
}

/** For work of several writes, which must not stop half way. */
export function requireTransactions(what: string): void {
  if (!hasTransactions(database()))
    throw new RecordError(
      `${what} needs a transaction, and this driver has none. Write one record at a time, or connect with one that has, such as pg, mysql2 or libsql.`,
    );
}

export function onRollback(step: () => void): void {
  openScope()?.undo?.push(step);
}

export function currentHome(): Home {
  const scope = storage?.getStore();
  const identity = scope && identityOfDatabase(scope.database);
  return identity === defaultIdentity() ? undefined : identity;
}

export function isAtHome(home: Home): boolean {
  return (home ?? defaultIdentity()) === (currentHome() ?? defaultIdentity());
}

/** Does the work in that database: in the transaction that is running there, if there is one. */
export async function atHome<Result>(home: Home, work: () => Promise<Result>): Promise<Result> {
  if (isAtHome(home)) return work();
  const parent = storage?.getStore();
  return runIn({ ...scopeIn(home ?? defaultIdentity() ?? {}, parent), parent }, work);
}

function defaultDatabase(): AnyDatabase | undefined {
  return ownDefault ?? host[DEFAULTS]?.get(modelsName);
}

function defaultIdentity(): object | undefined {
  const found = defaultDatabase();
  return found && identityOfDatabase(found);
}

function openScope(): Scope | undefined {
  const scope = storage?.getStore();
  return scope?.hasEnded ? scopeIn(identityOfDatabase(scope.database), scope) : scope;
}

/** The nearest open scope of that database, or else the database itself. It is never another database. */
function scopeIn(identity: object, start: Scope | undefined): Scope {
  for (let scope = start; scope; scope = scope.parent)
    if (!scope.hasEnded && identityOfDatabase(scope.database) === identity) return scope;
  const found = identity === defaultIdentity() ? defaultDatabase() : known.get(identity);
  if (found) return { database: found, parent: undefined };
  throw new RecordError(
    "This belongs to a transaction that has ended, on a database that the models were never given. Wrap it in withDatabase(db, …).",
  );
}

async function runIn<Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> {
  const isDatabase = !isTransaction(scope.database);
  if (isDatabase) known.set(identityOfDatabase(scope.database), scope.database);
  try {
    return await (storage ?? (await loadStorage())).run(scope, work);
  } finally {
    if (!isDatabase) scope.hasEnded = true;
  }
}

/** One that throws does not keep the others from running. The first error is thrown afterwards. */
async function runAll(callbacks: (() => Promise<void>)[]): Promise<void> {
  const errors: unknown[] = [];
  for (const callback of callbacks) await callback().catch((error: unknown) => errors.push(error));
  if (errors.length > 0) throw errors[0];
}

/** Not a plain import, so that this code compiles without Node's types. Before 20.16 Node has no `getBuiltinModule`. */
async function loadStorage(): Promise<Storage> {
  const name = "node:async_hooks";
  const hooks = host.process?.getBuiltinModule?.(name) ?? (await import(/* webpackIgnore: true */ name));
  storage ??= new (hooks as { AsyncLocalStorage: new () => Storage }).AsyncLocalStorage();
  return storage;
}
