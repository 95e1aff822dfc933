import type { RowSet, SqlStep } from "../../../../design/data";
import type { QualifiedName, Table } from "../../../../schema/schema";
import { tableLabel } from "../../../../upgrade/names";

export interface RunSql {
  kind: "runSql";
  step: SqlStep;
  /** The tables that it names as those that it writes. */
  writes: QualifiedName[];
  /** Why it may have run before. */
  doubt?: string;
}

/** Inserts the rows that are missing, and updates those that differ. */
export interface PutRows {
  kind: "putRows";
  table: Table;
  set: RowSet;
  /** By the name of a column, the type that its text is cast to. */
  casts: Record<string, string>;
  /** The keys of the rows that it may overwrite unasked. Left out, as in a revert, that is all. */
  had?: RowSet[];
  /** For each value of `set`, the text that it replaces. A value that is another by now stays, and no row is inserted. */
  ifStill?: RowSet["rows"];
  /** The table is known to have no rows, so a plain INSERT does. */
  isEmpty?: boolean;
  undo?: RowsUndo;
}

export interface RemoveRows {
  kind: "removeRows";
  table: Table;
  keys: RowSet[];
  /** The keys of the rows that stay, whatever other key they have. */
  spared?: RowSet;
  undo?: RowsUndo;
}

export type DataChange = RunSql | PutRows | RemoveRows;

/** What it takes to undo a change of reference rows. The journal stores it. */
export interface RowsUndo {
  added?: RowSet;
  /** `is` has the text that each value of `was` got. */
  changed?: { was: RowSet; is: RowSet["rows"] };
  removed?: RowSet;
}

export function isDataChange(change: { kind: string }): change is DataChange {
  return change.kind === "runSql" || change.kind === "putRows" || change.kind === "removeRows";
}

export function tablesWrittenBy(change: DataChange): QualifiedName[] {
  return change.kind === "runSql" ? change.writes : [change.table];
}

export function summarizeData(change: DataChange): string {
  if (change.kind === "runSql") return `Run the data step “${change.step.name}”`;
  const name = tableLabel(change.table);
  if (change.kind === "removeRows") return `Remove reference rows of ${name}`;
  return change.had ? `Bring the reference rows of ${name} up to date` : `Bring back reference rows of ${name}`;
}
