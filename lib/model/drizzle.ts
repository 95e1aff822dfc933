// What differs between Drizzle 0.45 and 1.0, and between their drivers.
import * as orm from "drizzle-orm";
import type * as core from "drizzle-orm/pg-core";

type Either<Module, Name, Otherwise> = Name extends keyof Module ? Module[Name] : Otherwise;
type DatabaseClass = Either<typeof core, "PgAsyncDatabase", Either<typeof core, "PgDatabase", never>>;

/** A Drizzle database or transaction for PostgreSQL, whatever its driver and schema. */
export type Database = Pick<DatabaseClass["prototype"], "select" | "insert" | "update" | "delete" | "execute"> & {
  transaction<Result>(
    work: (transaction: Database) => Promise<Result>,
    config?: core.PgTransactionConfig,
  ): Promise<Result>;
};

type Helpers = Record<"one" | "many", (table: object, options?: object) => unknown>;
type Unused = (table: object, describe: (helpers: Helpers) => object) => undefined;

/** Drizzle 1.0 has no `relations`, and no use for what it made. */
export const relations: Either<typeof orm, "relations", Unused> = Reflect.get(orm, "relations") ?? (() => undefined);

/** The same for a database and all its transactions, and for no other. */
export function identityOfDatabase(database: Database): object {
  return Reflect.get(database, "dialect") ?? database;
}

export function isTransaction(database: Database): boolean {
  return "rollback" in database;
}

/** Drivers that send each statement as a request of its own have none. */
export function hasTransactions(database: Database): boolean {
  const kind: string = Reflect.get(database.constructor, orm.entityKind);
  return !["NeonHttpDatabase", "PgRemoteDatabase", "XataHttpDatabase"].includes(kind);
}

/** A column's type, or that of its items. */
export interface ColumnShape {
  /** As SQL, such as `varchar(40)`. */
  sqlType: string;
  /** Such as `string`, `number`, `bigint`, `date`, `json` or `custom`. */
  valueType: string;
  labels: readonly string[] | undefined;
  isList: boolean;
}

export function shapeOf(column: core.PgColumn): ColumnShape {
  const item: core.PgColumn = Reflect.get(column, "baseColumn") ?? column;
  const [written, dataType] = [item.getSQLType(), String(item.dataType)];
  return {
    sqlType: written.replace(/(\[\d*\])+$/, ""),
    valueType: dataType.replace(/^object /, "").replace(/ .*/, ""),
    labels: item.enumValues,
    isList: item !== column || Reflect.get(column, "dimensions") > 0 || written.endsWith("]"),
  };
}

/**
 * The column with another reader of the driver's value, since Drizzle 0.45 reads a column much faster than an expression.
 * Nothing on 1.0, where a codec would have changed the value first.
 */
export function readBy(column: core.PgColumn, read: (text: string) => unknown): core.PgColumn | undefined {
  if ("codec" in column) return undefined;
  const mapFromDriverValue = (value: unknown): unknown => (value instanceof Date ? value : read(String(value)));
  return Object.assign(Object.create(Object.getPrototypeOf(column)), column, { mapFromDriverValue });
}

/** The server's own error, which Drizzle wraps and each driver spells in its own way. */
export function serverErrorOf(
  error: unknown,
): { cause: Error; code: string; constraint: string; detail: string } | undefined {
  if (!(error instanceof Error)) return undefined;
  const { code, constraint, constraint_name: name, detail } = error as Error & Record<string, string | undefined>;
  if (typeof code !== "string") return serverErrorOf(error.cause);
  return { cause: error, code, constraint: constraint ?? name ?? "", detail: detail ?? "" };
}
