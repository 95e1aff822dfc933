import type { QualifiedName, Schema, SchemaDefinition, Sequence } from "../../../../schema/schema";
import type { Goal } from "../goal/goal";
import type { Alignment } from "../live/alignment";
import type { FormerNames } from "../live/asides";
import type { Samples } from "../samples/samples";
import type { Speller } from "../samples/speller";
import type { Draft, Drafts } from "./draft";

/** What the parts of a diff share. */
export interface Comparison extends Drafts {
  goal: Goal;
  alignment: Alignment;
  /** In the new names, with each enum that is rebuilt under its name aside. */
  live: Schema;
  /** With a copy of each table that is left alone, since it may lean on one that changes. */
  wanted: Schema;
  /** Those that the database has, in the new names. */
  definitions: SchemaDefinition[];
  formerNames: FormerNames;
  speller: Speller;
  samples: Samples;
  descendantsOf(table: QualifiedName): QualifiedName[];
  /** By the key of a table, column, constraint or enum: the step that takes it from under what depends on it. */
  removals: Map<string, Removal>;
  /** By `definitionKey`: the sequences that a column takes over (no value), or lets go. */
  handedOver: Map<string, Sequence | undefined>;
  /** By `definitionKey`: the sequences that one column lets go for another to take over. */
  released: Map<string, { sequence: Sequence; step: Draft }>;
}

/** Something goes, for good or while its type changes or it is made anew. */
export interface Removal {
  step: Draft;
  /** The step after which it is there again. Without one it is gone for good. */
  back?: Draft;
  /** For messages: `pets.name`. */
  name: string;
}
