import type { LockMode } from "../../../../upgrade/plan";

/** A part of a low-lock step that commits by itself. */
export interface Stage {
  statements: string[];
  /** It cannot be in a transaction. */
  isAlone?: true;
  /** Takes back what a failure of this stage would leave in the way of writers. */
  cleanUp?: string[];
  /** What it locks before all else, where that is not what the plain step does: this mode on the table, or nothing. */
  locks?: LockMode | "none";
}
