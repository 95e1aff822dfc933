import type { PgDatabase, PgQueryResultHKT, PgTransactionConfig } from "drizzle-orm/pg-core";
import { RecordError } from "./errors";

/** A Drizzle database or transaction for PostgreSQL, whatever its driver and schema. */
export type Database = Pick<PgDatabase<PgQueryResultHKT>, "select" | "insert" | "update" | "delete" | "execute"> & {
  transaction<Result>(work: (transaction: Database) => Promise<Result>, config?: PgTransactionConfig): Promise<Result>;
};

interface Scope {
  database: Database;
  parent: Scope | undefined;
  /** Puts records back as they were, should the transaction roll back. Only a transaction begun here has it. */
  undo?: (() => void)[];
  /** Work that was started inside and never awaited may outlive the scope. */
  hasEnded?: true;
}

interface Storage {
  getStore(): Scope | undefined;
  run<Result>(scope: Scope, work: () => Result): Result;
}

/** Made by the first transaction. */
let storage: Storage | undefined;
let defaultDatabase: Database | undefined;

/** Gives the models their database. Call it once, when the app starts. */
export function useDatabase(database: Database): void {
  defaultDatabase = database;
}

/** The running transaction, or else the database: the way down to plain Drizzle. */
export function database(): Database {
  const found = openScope()?.database ?? defaultDatabase;
  if (!found) throw new RecordError("The models have no database. Call useDatabase(drizzle(…)) first.");
  return found;
}

/** All that models do inside `work`, hooks included, goes to this database, or to a transaction that Drizzle began. */
export function withDatabase<Result>(other: Database, work: () => Promise<Result>): Promise<Result> {
  return runIn({ database: other, parent: openScope() }, work);
}

/** All that models do inside `work` commits together, or not at all. Inside another transaction it is a savepoint. */
export async function transaction<Result>(
  work: (transaction: Database) => Promise<Result>,
  config?: PgTransactionConfig,
): Promise<Result> {
  const parent = openScope();
  const undo: (() => void)[] = [];
  try {
    const result = await database().transaction(
      (inner) => runIn({ database: inner, parent, undo }, () => work(inner)),
      config,
    );
    for (const step of undo) parent?.undo?.push(step);
    return result;
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
}

/** Joins the running transaction, or begins one. Savepoints would get entangled when several saves run at once. */
export function atomically<Result>(work: () => Promise<Result>): Promise<Result> {
  const scope = openScope();
  if (scope?.undo) return work();
  return scope && "rollback" in scope.database ? work() : transaction(work);
}

export function onRollback(step: () => void): void {
  openScope()?.undo?.push(step);
}

function openScope(): Scope | undefined {
  let scope = storage?.getStore();
  while (scope?.hasEnded) scope = scope.parent;
  return scope;
}

async function runIn<Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> {
  try {
    return await (storage ?? (await loadStorage())).run(scope, work);
  } finally {
    scope.hasEnded = true;
  }
}

/** Not a plain import, so that this code compiles without Node's types. Before 20.16 Node has no `getBuiltinModule`. */
async function loadStorage(): Promise<Storage> {
  const name = "node:async_hooks";
  const host = globalThis as { process?: { getBuiltinModule?: (name: string) => unknown } };
  const hooks = host.process?.getBuiltinModule?.(name) ?? (await import(/* webpackIgnore: true */ name));
  storage ??= new (hooks as { AsyncLocalStorage: new () => Storage }).AsyncLocalStorage();
  return storage;
}
