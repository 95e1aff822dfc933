// All that the runtime asks of a database which depends on its kind.
import type { Column, SQL, Table } from "drizzle-orm";
import type { Family } from "./registry";
import type { Row } from "./types";

export interface Dialect {
  name: "postgres" | "sqlite" | "mysql";
  /** What a query selects for the column, or for an expression of its type, so that no value changes on its way. */
  selectionOf(column: Column, expression?: SQL): Column | SQL;
  /** What a write or a comparison is given for a value that is neither null nor SQL. */
  parameterOf(column: Column, value: unknown): unknown;
  /** However many the values are. */
  anyOf(column: Column, values: unknown[]): SQL;
  asText(expression: Column | SQL): SQL;
  /** What an update sets to give the column its default. */
  defaultOf(column: Column): unknown;
  /** What tells the rows of the table apart. `key` is empty where it has none. */
  addressOf(table: Table, key: Column[]): (Column | SQL)[];
  /** Where an offset cannot stand without a limit. */
  noLimit?: number;
  locked(queries: Queries, query: Select, lock: RowLock): PromiseLike<Row[]>;

  /** Whether a write gives its rows back. If not, it takes several statements. */
  hasReturning: boolean;
  /** Gives the rows as they are stored, without those that a conflict's guard refused. */
  insert(queries: Queries, family: Family, rows: Row[], conflict?: Conflict): PromiseLike<Row[]>;
  insertUnlessPresent(queries: Queries, table: Table, row: Row): PromiseLike<unknown>;
  /** Changes the one row that is `stored`, and gives it, unless it is gone. */
  update(queries: Queries, family: Family, values: Row, where: SQL | undefined, stored: Row): PromiseLike<Row[]>;
  /** Runs an update or a delete, and gives its number of rows. */
  count(statement: Write): PromiseLike<number>;
  refusalOf(error: Error, queries: Queries, table: Table): Promise<Refusal | undefined> | Refusal | undefined;

  /** In place of Drizzle's own `transaction`. */
  transaction?<Result>(queries: Queries, work: (inner: Queries) => Promise<Result>, config?: object): Promise<Result>;
  /** Where a statement has to wait for the transactions of others. */
  inTurn?<Result>(queries: Queries, work: () => PromiseLike<Result>, isWrite: boolean): PromiseLike<Result>;
}

export interface RowLock {
  strength: string;
  options: { skipLocked?: true; noWait?: true };
}

/** What an upsert does with a row that exists. */
export interface Conflict {
  /** The properties of a unique index, and its condition if it is partial. */
  by: string[];
  where: SQL | undefined;
  /** The properties to set. */
  names: string[];
  /** Holds for a row that may be changed. `incoming` gives a value of the new one. */
  guard(incoming: (name: string) => SQL): SQL;
}

/** A unique index or a foreign key has refused a write. */
export interface Refusal {
  kind: "duplicate" | "foreignKey";
  constraint: string;
  /** As the database names them. */
  columns: string[];
}

/** The part of a Drizzle database that the runtime uses. A dialect calls only what its own has. */
export interface Queries {
  select<Result = Row>(fields: object): { from(source: Table | SQL): Select<Result> };
  insert(table: Table): { values(rows: Row | Row[]): Insert };
  update(table: Table): { set(values: Row): { where(condition: SQL | undefined): Write } };
  delete(table: Table): { where(condition: SQL | undefined): Write };
  transaction<Result>(work: (inner: Queries) => Promise<Result>, config?: object): Promise<Result>;
}

export interface Select<Result = Row> extends PromiseLike<Result[]> {
  innerJoin(table: Table, on: SQL | undefined): this;
  where(condition: SQL | undefined): this;
  orderBy(...order: SQL[]): this;
  limit(count: number): this;
  offset(count: number): this;
  for(strength: string, options?: object): this;
}

export interface Write extends PromiseLike<unknown> {
  returning(fields: object): PromiseLike<Row[]>;
}

interface Insert extends Write {
  onConflictDoNothing(): this;
  onConflictDoUpdate(clause: object): this;
  onDuplicateKeyUpdate(clause: { set: Row }): this;
}
