import type { Rule } from "../../../schema/rule";
import type { Column, Schema, SchemaDefinition, Table } from "../../../schema/schema";
import type { Hazard } from "../../../upgrade/plan";
import type { Step, TableChange } from "./change";

/** All that the shared planner has to know of one database's SQL. It is pure. */
export interface EngineSql {
  dialect: "sqlite" | "mysql";

  /** The wanted table, with what it leaves to the database filled in from `live`, which is in the new names. */
  settle(wanted: Table, live: Table | undefined): Table;
  /**
   * The table for comparing, in which what means the same is written the same. Its columns and rules keep their
   * places, and its columns their names. A rule whose name does not count is named "".
   */
  canonical(table: Table): Table;
  isSameDefinition(live: SchemaDefinition, wanted: SchemaDefinition): boolean;
  /** Whether no rule of another table may have this rule's name. */
  hasSharedName(rule: Rule): boolean;
  /** The server keeps the names of tables and views in lower case, whatever it is given. */
  lowersTableNames?: boolean;

  /** What the column would hold if it were given this value, comparing as the column does. */
  asStored(value: string, column: Column, table: Table): string;
  /** A condition that holds where the column would refuse, or cut, a value that is not NULL. `from` is where it comes from. */
  misfit(value: string, column: Column, table: Table, from?: Column): string | undefined;
  /** A condition that holds where `value`, once stored in `to`, would no longer be what `before` is in `from`. */
  alters(
    before: string,
    value: string,
    columns: Record<"from" | "to", Column>,
    table: Table,
    was: Table,
  ): string | undefined;
  /** A condition that holds where two values are the very same, or both NULL. It ignores collations. */
  isIdentical(one: string, other: string): string;
  /** Whether the database numbers the rows in this column. */
  isCounter(column: Column, table: Table): boolean;
  /** Whether being in the primary key asks a value of a column that does not say NOT NULL. */
  isRequiredAsKey?(column: Column, table: Table): boolean;
  /** SQL for where a table's counter stands, if its rows do not tell. It is kept with a table that is dropped. */
  counterOf?(table: Table): string | undefined;
  /** A hidden column by which a row of a table without a key is found. */
  rowId(table: Table): string | undefined;
  /** A kept value as text for people. */
  asText(value: string, column: Column | undefined): string;

  /** Makes the table `name` from a query, with exactly its values, and an index on the columns `key`. */
  keep(name: string, columns: KeptColumn[], from: string, key: string[]): string[];
  /** The type for the journal's JSON, and what follows the closing bracket of its table. */
  journal: { text: string; options: string };

  /** The statements for these steps, in order. Every step is in at least one unit. */
  units(work: Work): Unit[];
  /** What the database cannot do, whatever the rows hold. */
  obstacles(work: Work): { stepId: string; message: string }[];
  /** Whether a failure takes back all that came before it. */
  isAtomic: boolean;
  /** Statements as a script for the database's own client. `work` is that of the upgrade which they carry out. */
  script(statements: string[], work?: Work): string;
}

export interface KeptColumn {
  name: string;
  sql: string;
  /** The column that it is copied from. A rowid has none. */
  source?: Column;
}

/** Some steps, and what they make of the database. */
export interface Work {
  steps: readonly Step[];
  /** The database as it is, the same in the new names, and after the steps. The first two have their parts in the same places. */
  original: Schema;
  aligned: Schema;
  after: Schema;
  /** Those that stay, and have a step. */
  tables: TableWork[];
}

export interface TableWork {
  original: Table;
  aligned: Table;
  after: Table;
  steps: Step<TableChange>[];
  /** By column: its new value, from the row of `aligned`. A column that is not here keeps its value, or starts with its default. */
  values: ReadonlyMap<string, string>;
}

/** Statements that run together. A step is done when the last unit that has it is. */
export interface Unit {
  /** At least one. The preview shows the statements and the hazards with the last. */
  steps: readonly Step[];
  statements: string[];
  hazards?: Hazard[];
  /** Writers wait while it reads or copies a whole table. */
  stalls?: boolean;
  /** How the database carries it out. Each of its steps says so. */
  way?: Hazard;
  /** It only writes rows, so it commits together with its record in the journal. */
  isTransactional?: boolean;
  /** Where a failure takes nothing back: these put back what it has lifted. Each is tried, and may fail. */
  recovery?: string[];
}
