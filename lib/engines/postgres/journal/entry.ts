import type { Bridge } from "../../../schema/scaffolding";
import type { DefaultPrivileges, Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Choices, HistoryEntry } from "../../../upgrade/plan";
import type { RowsUndo } from "../plan/steps/data-change";
import type { Move } from "../plan/steps/move";
import type { Part } from "../plan/touched/part";

/** One row of the journal, in today's format. */
export interface Entry extends Omit<HistoryEntry, "kept" | "undoes"> {
  bindings: Bindings;
  undo: Undo;
  /** The design that an upgrade brought the database to, as JSON of whatever format it had then. */
  design?: string;
}

/** All that it takes to undo an entry. An interrupted upgrade and its resumptions share one. */
export interface Undo {
  /** The tables, enums and definitions that it set out to touch, as they were. */
  before: Schema;
  /** What the steps that ran have touched. A revert changes these parts and no others. */
  touched: Touch[];
  /** The default privileges that it changed, as they were, each with the roles concerned. */
  defaults?: { was: DefaultPrivileges; roles: string[] }[];
  kept: Kept[];
  /** The refactorings that carried rows, each with its `place`, in the names from before the entry. */
  moves?: { place: number; move: Move; isWhole: boolean }[];
  /** What its changes of reference rows replaced, in their order. */
  rows?: (RowsUndo & { table: { schema: string; name: string } })[];
  /** The parts whose steps were held or not reached, in the design's names, but for changes by hand. Format 1 did not record them. */
  pending?: Part[];
  /** Those by which values were read, and kept as text. */
  settings?: Record<string, string>;
  /** The models that the upgrade was limited to. */
  only?: string[];
  /** A digest of the design's schema, which is the same for every format of a source. */
  source?: string;
  /** How many runs it has had. */
  runs: number;
  /** The entry that this one undid. */
  undoes?: number;
  /** Those that stood before it. */
  bridges?: Bridge[];
  /** It was the first half of an upgrade, and the second half takes these choices from it. */
  expanded?: Answered;
}

export type Answered = Required<Pick<Choices, "renames" | "fill" | "using">>;

export interface Touch {
  /** By its name afterwards. */
  part: Part;
  /** By its name before. What the entry made has none. */
  was?: Part;
  /** A table or column that was dropped with its values. */
  isGone?: true;
}

/** What one step destroyed or overwrote, in the names from before the entry. */
export interface Kept {
  kind: "table" | "column" | "conversion" | "update";
  /**
   * Its table in the journal's schema, which is missing once purged or where keeping was declined. All values are text,
   * so that they depend on no type. For a column, a function of the same name looks a value up by key.
   */
  name: string;
  summary: string;
  table: { schema: string; name: string };
  column?: string;
  key?: KeptKey;
  /** Renamed stored values or labels, from new to old. They also serve the rows that come after the upgrade. */
  back?: [from: string, to: string][];
  /** The columns of a table that was copied while writers went on. Its copy also has the rows that they took back. */
  loggedColumns?: string[];
  /** The `place` of the move whose keys or rows these are. Only its inverse reads them. */
  move?: { place: number; stage: "keys" | "rows" };
  /** A resumption has found it missing. */
  isMissing?: true;
}

/** The columns by which a row is found again. Where they are not unique, they are all that the upgrade left alone. */
export interface KeptKey {
  columns: string[];
  isUnique: boolean;
  /** Those that the upgrade converted or relabelled. They count by the text that they had before it. */
  converted?: string[];
}
