import type { KeyColumnOptions, OnConflict } from "../design/rule";

export interface SqliteTable {
  strict?: true;
  withoutRowid?: true;
  /** Inspected only: the statement that made it, from which a rebuild takes all that has not changed. */
  statement?: string;
}

export interface SqliteForeignKey {
  /** It is written without its target's columns, which are the primary key. */
  toKey?: true;
}

/** An inspected table has the first three. A compiled one that lacks one leaves it to the database. */
export interface MysqlTable {
  engine?: string;
  charset?: string;
  collation?: string;
  /** Only where the table states one, in lower case. */
  rowFormat?: string;
  /** Inspected only: the invisible columns that an interrupted upgrade had staged values in. */
  leftovers?: string[];
}

export interface MysqlDefinition {
  /** Inspected only: whose rights it runs with, and under which `sql_mode`. */
  madeAs?: { definer?: string; sqlMode?: string };
}

/** What a column has only on SQLite or MySQL. */
export interface DialectColumn {
  /** AUTOINCREMENT or AUTO_INCREMENT. Without it, SQLite's one `integer` key column is a plain name for the rowid. */
  autoIncrement?: true;
  /** SQLite: that of its NOT NULL. */
  onConflict?: OnConflict;
  /** MySQL: only where it is not the table's, as is `collation`. */
  charset?: string;
  onUpdate?: string;
  invisible?: true;
  srid?: number;
  /** Inspected only: the name of the check that MariaDB keeps as a part of this column. */
  ownCheck?: string;
}

/** What a primary key or a unique constraint has only on SQLite or MySQL. */
export interface DialectKey {
  columnOptions?: KeyColumnOptions[];
  onConflict?: OnConflict;
}
