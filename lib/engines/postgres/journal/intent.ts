import type { Design } from "../../../design/design";
import type { Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { LikelyRename } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import type { Goal } from "../plan/goal/goal";
import type { Step } from "../plan/steps/step";

/** What a run sets out to do to one database: bring it to a design, or undo the last upgrade. */
export interface Intent {
  /** The design's name. */
  name: string;
  design?: Design;
  /** The journal entry that it undoes. */
  reverts?: number;
  goal: Goal;
  doubts: LikelyRename[];
  notes: string[];
  /** What the journal should know once these steps have run. `after` is the database then, where it has been inspected. */
  bindingsAfter(planned: Planned, done: ReadonlySet<Step>, after?: Schema): Bindings;
  /** The same goal, seen from the database after a run. */
  goalAfter(after: Schema, bindings: Bindings): Goal;
}
