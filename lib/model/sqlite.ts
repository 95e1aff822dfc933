import { type Column, type SQL, sql, TransactionRollbackError } from "drizzle-orm";
import type * as core from "drizzle-orm/sqlite-core";
import type { Dialect, Queries, Refusal } from "./dialect";
import { type DatabaseOf, identityOfDatabase, isTransaction } from "./drizzle";
import { plainSelection, plainValue } from "./plain-values";
import { returningWrites } from "./returning";

export type TransactionConfig = { behavior?: "deferred" | "immediate" | "exclusive" };

/** A Drizzle database or transaction for SQLite, whatever its driver and schema. */
export type Database = DatabaseOf<
  typeof core,
  "SQLiteAsyncDatabase",
  "BaseSQLiteDatabase",
  "run" | "all" | "get" | "values"
>;

const asText = (expression: Column | SQL): SQL => sql`cast(${expression} as text)`;
const selectionOf: Dialect["selectionOf"] = (column, expression) => plainSelection(asText, column, expression);

export const sqlite: Dialect = {
  name: "sqlite",
  selectionOf,
  parameterOf,
  anyOf,
  asText,
  defaultOf: (column) => column.default ?? null,
  addressOf: (table, key) => (key.length > 0 ? key : [sql`${table}.rowid`]),
  noLimit: Number.MAX_SAFE_INTEGER,
  // A transaction holds the lock on the whole file from its start.
  locked: (_queries, query) => query,
  ...returningWrites({ selectionOf, parameterOf }),
  refusalOf,
  transaction: (queries, work, config) =>
    inTurn(queries, () =>
      isSynchronous(queries)
        ? byStatements(queries, work, config)
        : queries.transaction(work, { behavior: "immediate", ...config }),
    ),
  // An asynchronous driver gives a transaction a connection of its own, so a reader sees nothing of it.
  inTurn: (queries, work, isWrite) => (isWrite || isSynchronous(queries) ? inTurn(queries, work) : work()),
};

function parameterOf(column: Column, given: unknown): unknown {
  const value = plainValue(column, given);
  return typeof value === "bigint" ? sql`cast(${String(value)} as integer)` : value;
}

/** One parameter, since a statement can have only so many. The `+` lets the column convert the values as it does a parameter. */
function anyOf(column: Column, given: unknown[]): SQL {
  const values = given.map((value) => column.mapToDriverValue(plainValue(column, value)));
  if (values.some((value) => value instanceof Uint8Array)) return sql`${column} in ${values}`;
  const list = JSON.stringify(values, (_key, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  return sql`${column} in (select +value from json_each(${list}))`;
}

/** SQLite's messages are in one language, and each driver has codes of its own. It does not say which foreign key refused. */
function refusalOf({ message }: Error): Refusal | undefined {
  if (message.includes("FOREIGN KEY constraint failed")) return { kind: "foreignKey", constraint: "", columns: [] };
  const [found, index, columns] =
    /UNIQUE constraint failed: (?:index '(.*)'|(.*?)(?:: SQLITE_\w+.*)?$)/.exec(message) ?? [];
  const names = columns?.split(", ").map((each) => each.slice(each.indexOf(".") + 1)) ?? [];
  return found ? { kind: "duplicate", constraint: index ?? "", columns: names } : undefined;
}

function isSynchronous(queries: Queries): boolean {
  return Reflect.get(queries, "resultKind") === "sync";
}

// On the client, since a bundler may load this file several times.
const QUEUE = Symbol.for("modelwright.queue");

/** SQLite has one writer at a time, and one that found the file busy would block the very thread that could free it. */
async function inTurn<Result>(queries: Queries, work: () => PromiseLike<Result>): Promise<Result> {
  if (isTransaction(queries)) return work();
  const client: { [QUEUE]?: Promise<unknown> } = Reflect.get(queries, "$client") ?? identityOfDatabase(queries);
  const turn = Promise.resolve(client[QUEUE]).then(work);
  client[QUEUE] = turn.then(
    () => undefined,
    () => undefined,
  );
  return turn;
}

/** A synchronous driver's own transaction would commit at the first `await`. */
async function byStatements<Result>(
  queries: Queries,
  work: (inner: Queries) => Promise<Result>,
  { behavior = "immediate" }: TransactionConfig = {},
): Promise<Result> {
  const run = (statement: string): unknown => (queries as unknown as Database).run(sql.raw(statement));
  const isNested = isTransaction(queries);
  const inner: Queries = Object.assign(Object.create(queries), {
    transaction: <Inner>(nested: (inner: Queries) => Promise<Inner>) => byStatements(inner, nested),
    rollback(): never {
      throw new TransactionRollbackError();
    },
  });
  run(isNested ? "savepoint modelwright" : `begin ${behavior.replace(/\W/g, "")}`);
  try {
    const result = await work(inner);
    run(isNested ? "release modelwright" : "commit");
    return result;
  } catch (error) {
    try {
      for (const statement of isNested ? ["rollback to modelwright", "release modelwright"] : ["rollback"])
        run(statement);
    } catch {
      // Some failures end the transaction by themselves, and the first error is the one to tell.
    }
    throw error;
  }
}
