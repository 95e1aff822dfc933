import type { Schema } from "../../../schema/schema";
import type { Guard } from "../../../upgrade/goal/carry";
import type { RowSource, RowUpdate } from "./change";
import type { Stranded } from "./stranded";

/** Where a plan should lead. An upgrade makes one from a design, and a revert from the journal. */
export interface Goal {
  /** The database's schema before and after the renames, with their parts in the same places. */
  original: Schema;
  aligned: Schema;
  wanted: Schema;
  /** What goes unless it is wanted: tables by their names in `aligned`, and definitions by `keyOfDefinition`. */
  removableTables: ReadonlySet<string>;
  removableDefinitions: ReadonlySet<string>;
  /** The keys of the wanted definitions of which the journal shows that the server made what it has now. */
  knownSame: ReadonlySet<string>;
  /** By the name of a wanted table. */
  rows: ReadonlyMap<string, RowWork>;
  stranded?: Stranded[];
  /** A revert puts a column back in its place. */
  isRevert?: true;
}

/** What happens to a table's rows, which the two schemas alone do not show. The maps go by the name of a column. */
export interface RowWork {
  /** Each is used only if the type changes. */
  conversions?: ReadonlyMap<string, string>;
  updates?: ReadonlyMap<string, RowUpdate[]>;
  guards?: Guard[];
  source?: RowSource;
}

/** From the database as it stands to these parts: nothing is renamed or removed, and no row is touched. */
export function plainGoal(live: Schema, wanted: Schema): Goal {
  return {
    original: live,
    aligned: live,
    wanted,
    removableTables: new Set(),
    removableDefinitions: new Set(),
    knownSame: new Set(),
    rows: new Map(),
  };
}

export function byName<Item extends { name: string }>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [item.name, item]));
}
