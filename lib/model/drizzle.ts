// What differs between Drizzle 0.45 and 1.0, and between their drivers.
import * as orm from "drizzle-orm";

type Either<Module, Name, Otherwise> = Name extends keyof Module ? Module[Name] : Otherwise;
type Statements = "select" | "insert" | "update" | "delete";
type Instance<Class> = Class extends { prototype: infer Prototype } ? Prototype : never;
type Members<Database, Names> = Pick<Database, Names & keyof Database>;

/** The statements of a dialect's database class, which has one name in 1.0 and another in 0.45. */
export type DatabaseOf<Core, Name, EarlierName, More> = Members<
  Instance<Either<Core, Name, Either<Core, EarlierName, never>>>,
  Statements | More
>;

type Helpers = Record<"one" | "many", (table: object, options?: object) => unknown>;
type Unused = (table: object, describe: (helpers: Helpers) => object) => undefined;

/** Drizzle 1.0 has no `relations`, and no use for what it made. */
export const relations: Either<typeof orm, "relations", Unused> = Reflect.get(orm, "relations") ?? (() => undefined);

/** The same for a database and all its transactions, and for no other. */
export function identityOfDatabase(database: object): object {
  return Reflect.get(database, "dialect") ?? database;
}

export function isTransaction(database: object): boolean {
  return "rollback" in database;
}

/** Drivers that send each statement as a request of its own have none. */
export function hasTransactions(database: object): boolean {
  const kind: string = Reflect.get(database.constructor, orm.entityKind);
  return !/^(NeonHttp|XataHttp|D1|DrizzleSqliteDO|\w+Remote)Database$/.test(kind);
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

export function shapeOf(column: orm.Column): ColumnShape {
  const item: orm.Column = Reflect.get(column, "baseColumn") ?? column;
  const [written, dataType] = [item.getSQLType(), String(item.dataType)];
  const isSqlite = item.columnType.startsWith("SQLite");
  // Drizzle has no words for a date as SQLite's text, nor for its exact integers, so they are custom types.
  const own =
    isSqlite &&
    dataType === "custom" &&
    (/^(datetime|timestamp)/.test(written) ? "date" : /int/.test(written) && "bigint");
  return {
    // SQLite's integers have 64 bits.
    sqlType: isSqlite && written === "integer" ? "bigint" : written.replace(/(\[\d*\])+$/, ""),
    valueType: own || dataType.replace(/^object /, "").replace(/ .*/, ""),
    labels: item.enumValues,
    isList: item !== column || Reflect.get(column, "dimensions") > 0 || written.endsWith("]"),
  };
}

/**
 * The column with another reader of the driver's value, since Drizzle 0.45 reads a column much faster than an expression.
 * Nothing on 1.0, where a codec would have changed the value first.
 */
export function readBy(column: orm.Column, read: (text: string) => unknown): orm.Column | undefined {
  if ("codec" in column) return undefined;
  const mapFromDriverValue = (value: unknown): unknown => (value instanceof Date ? value : read(String(value)));
  return Object.assign(Object.create(Object.getPrototypeOf(column)), column, { mapFromDriverValue });
}

/** The driver's own error, which Drizzle may have wrapped, and then those that it wraps itself. */
export function causesOf(error: unknown): Error[] {
  if (!(error instanceof Error)) return [];
  return [...(error instanceof orm.DrizzleQueryError ? [] : [error]), ...causesOf(error.cause)];
}
