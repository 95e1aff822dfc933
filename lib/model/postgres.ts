import { sql } from "drizzle-orm";
import type * as core from "drizzle-orm/pg-core";
import type { Dialect, Refusal } from "./dialect";
import type { DatabaseOf } from "./drizzle";
import { listText, parameterOf, selectionOf } from "./postgres-values";
import { returningWrites } from "./returning";

export type TransactionConfig = core.PgTransactionConfig;

/** A Drizzle database or transaction for PostgreSQL, whatever its driver and schema. */
export type Database = DatabaseOf<typeof core, "PgAsyncDatabase", "PgDatabase", "execute"> & {
  transaction<Result>(work: (transaction: Database) => Promise<Result>, config?: TransactionConfig): Promise<Result>;
};

export const postgres: Dialect = {
  name: "postgres",
  selectionOf,
  parameterOf,
  // One array parameter, since a statement can have only so many.
  anyOf: (column, values) => sql`${column} = any(${listText(column, values)})`,
  asText: (expression) => sql`${expression}::text`,
  defaultOf: () => sql`default`,
  addressOf: (table) => [sql`${table}.tableoid`, sql`${table}.ctid`],
  locked: (_queries, query, { strength, options }) => query.for(strength, options),
  ...returningWrites({ selectionOf, parameterOf }),
  refusalOf,
};

/** Each driver spells the server's error in its own way. */
function refusalOf(error: Error): Refusal | undefined {
  const {
    code = "",
    constraint,
    constraint_name: name,
    detail = "",
  } = error as Error & Record<string, string | undefined>;
  if (!["23505", "23503", "23001"].includes(code)) return undefined;
  // The words of the detail depend on the server's language, but `(columns)=(values)` does not.
  const listed = /\((.*?)\)=\(/.exec(detail)?.[1]?.split(", ") ?? [];
  return {
    kind: code === "23505" ? "duplicate" : "foreignKey",
    constraint: constraint ?? name ?? "",
    columns: listed.map((each) => each.replace(/^"(.*)"$/, "$1")),
  };
}
