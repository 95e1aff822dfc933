import type { Column, Schema } from "../../../../schema/schema";
import type { Guard } from "../../../../upgrade/goal/carry";
import type { Renames } from "../../../../upgrade/match/renames";
import { noRenames } from "../../../../upgrade/match/renames";
import { Alignment } from "../live/alignment";
import type { Retype, UpdateRows } from "../steps/change";
import type { DataChange } from "../steps/data-change";
import type { PlannedMove } from "../steps/move";
import type { Obstacle } from "../steps/step";
/** Where a plan should lead. An upgrade makes one from a design, and a revert from the journal. */
export interface Goal {
  /** The database's schema, before and after the renames. */
  alignment: Alignment;
  /** Those of the alignment's renames that are meant. The others set something aside. */
  renames: Renames;
  wanted: Schema;
  /** What the design grants on without owning it, with the access that it should have. Nothing else of it changes. */
  borrowed?: Schema;
  /** What the design relies on and the database lacks. */
  obstacles?: Obstacle[];
  /** The tables, enums and definitions that go unless they are wanted, by their keys in the database. */
  removable: ReadonlySet<string>;
  /** The keys of the wanted definitions of which the journal shows that the server made what it has now. */
  knownSame: ReadonlySet<string>;
  /** By the origin of an index or constraint. */
  formerRuleNames: ReadonlyMap<string, string[]>;
  /** By the key of a wanted table. */
  rows: ReadonlyMap<string, RowWork>;
  /** The refactorings that carry rows from one table to another. */
  moves?: PlannedMove[];
  /** Rows that a refactoring cannot carry. */
  guards?: Guard[];
  /** The data steps that are due, and the changes of reference rows. */
  data?: DataChange[];
  /** A constraint that is wanted NOT VALID is to be so, even where the database has it valid. */
  isExact?: boolean;
  /** A revert also takes back a validation, where an upgrade finds a valid constraint good enough. */
  isRevert?: true;
}

/** What happens to a table's rows, which the two schemas alone do not show. */
export interface RowWork {
  /** By the name of a column. Each is used only if the type changes, and then takes the place of a `restore`. */
  conversions?: Map<string, Pick<Retype, "using" | "source">>;
  /** By the name of a column. */
  updates?: Map<string, RowUpdate[]>;
  /** By the name of a check: what gives values to the rows that it would refuse for lack of them. */
  checkFills?: Map<string, RowUpdate & { column: Column }>;
  guards?: Guard[];
  /** The kept rows of a table that is made again, as all that follows FROM. */
  source?: string;
}

export type RowUpdate = Omit<UpdateRows, "kind" | "table" | "column">;

/** From the database as it stands to these parts: nothing is renamed or removed, and no row is touched. */
export function plainGoal(live: Schema, wanted: Schema): Goal {
  const renames = noRenames();
  return {
    alignment: new Alignment(live, renames),
    renames,
    wanted,
    removable: new Set(),
    knownSame: new Set(),
    formerRuleNames: new Map(),
    rows: new Map(),
  };
}
