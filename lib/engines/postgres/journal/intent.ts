import type { Design } from "../../../design/design";
import type { QualifiedName, Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Blocker, Choices, LikelyRename, LockMode, Undone } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import type { Goal } from "../plan/goal/goal";
import type { Step } from "../plan/steps/step";
import type { Entry } from "./entry";

/** What a run sets out to do to one database: bring it to a design, or undo an entry of its journal. */
export interface Intent {
  /** The design's name. */
  name: string;
  design?: Design;
  /** The interrupted upgrade that it finishes, and whose entry it shares. */
  resumes?: Entry;
  /** The entry that it undoes. */
  reverts?: Entry;
  /** The upgrade that stands again, where it undoes the revert of one. */
  restores?: Entry;
  /** The database has had the first half of this upgrade. */
  isExpanded?: boolean;
  /** The choices, with those that it has taken over from that half. */
  choices?: Choices;
  /** It leads only to the waypoint of a data step, and leaves its entry to the legs that follow. In the whole plan, `key` starts the ids of its steps. */
  stop?: { name: string; key: string; isEmpty: boolean };
  /** The last upgrade that stands, whose design a stop does not replace. */
  follows?: Entry;
  /** The locks of those legs, which it takes with its own. */
  laterLocks?: { relation: QualifiedName; mode: LockMode; step: Step }[];
  goal: Goal;
  doubts: LikelyRename[];
  notes: string[];
  blockers?: Blocker[];
  /** The steps that would undo somebody's work, by id. */
  holds?(planned: Planned): Promise<Map<string, Hold>>;
  /** What the journal should know once these steps have run. `after` is the database then, where it has been inspected. */
  bindingsAfter(planned: Planned, done: ReadonlySet<Step>, after?: Schema): Bindings;
  /** The same goal, seen from the database after a run. */
  goalAfter(after: Schema, bindings: Bindings): Goal;
}

/** Why a step waits, or the condition that no row may meet for it to go ahead unasked. */
export type Hold = { undoes: Undone; message: string } | { mustStayFalse: string };
