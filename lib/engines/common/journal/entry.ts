import type { Column, Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { HistoryEntry } from "../../../upgrade/plan";
import type { Names } from "../plan/alignment";

/** An entry holds `Schema` values, so a change to the meaning of that type is a change to this format. */
export const JOURNAL_FORMAT = 1;

/** What is read of every entry. */
export interface Heading extends Omit<HistoryEntry, "kept" | "steps"> {
  /** A digest of the design's schema, which is the same for every format of a source. */
  source?: string;
}

export interface Entry extends Heading {
  steps: HistoryEntry["steps"];
  bindings: Bindings;
  undo: Undo;
  /** The design that an upgrade brought the database to, as JSON of whatever format it had then. */
  design?: string;
}

/** All that it takes to undo an entry. Tables and columns are in the names that it gave them. */
export interface Undo {
  names: Names;
  /** The tables and definitions that it touched. Those of `before` have the SQL that they had, in the old names. */
  before: Schema;
  after: Schema;
  kept: Kept[];
  /** Renamed stored values, from new to old. They also serve the rows that come after the entry. */
  moves: { table: string; column: string; back: [from: string, to: string][] }[];
  /** The tables that a revert made again, each with the kept table that its rows came from. */
  restored: [table: string, source: string][];
  /** The ids of the steps that were held or not reached, but for those that would have undone a change by hand. */
  pending: string[];
  /** The models that the upgrade was limited to. */
  only?: string[];
}

/** What an entry did to the values of one table or column. */
export interface Kept {
  summary: string;
  table: string;
  column?: string;
  /** The table of the old values, which a new column lacks. It is missing once purged, or where keeping was declined. */
  before?: string;
  /** The table of the values that it wrote, by which a revert tells what has been written since. */
  written?: string;
  /** A table's columns, or the key by which a value finds its row followed by the column itself. */
  columns: Column[];
  /** The key may stand for several rows. */
  isAmbiguous?: true;
  /** The copies have each row's rowid too. */
  hasRowId?: true;
  /** Each row of a table's copy also says where its counter stood. */
  hasCounter?: true;
}
