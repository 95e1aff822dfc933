import type { Rule } from "../../../../schema/rule";
import type { Column, QualifiedName, Table } from "../../../../schema/schema";
import type { IndexMark } from "../steps/change";
import type { Step } from "../steps/step";

/** A second column, which takes the place of the one that a step would rewrite. All is in the plan's new names. */
export interface Shadow {
  step: Step;
  /** As the database has it. */
  table: Table;
  /** As the step leaves it. */
  column: Column;
  /** SQL over the row. */
  value: string;
}

/** An index or constraint that is built on the second columns, and takes the place of the one on the first. */
export interface Twin {
  table: Table;
  /** As it is afterwards. */
  rule: Rule;
  marks?: IndexMark[];
  /** The shadows under it, in the order of their steps. */
  shadows: Shadow[];
  /** The step that would have made it, where the plan drops the old one. */
  madeBy?: Step;
}

/** What only the server and the rows can tell. */
export interface ShadowFacts {
  /** Whether the step would write a table with rows anew. */
  rewrites(step: Step): boolean;
  isUnpredictable(step: Step): boolean;
  marksOf(index: QualifiedName): IndexMark[];
}

/** The changes that go through second columns. They all end in one transaction. */
export interface Swap {
  shadows: Shadow[];
  twins: Twin[];
  /** These commit before the second columns are made. */
  before: Step[];
  /** These have to be in the swap's transaction. */
  tied: Set<Step>;
}
