import type { Design } from "../design/design";
import type { Dialect } from "../design/dialect";
import { ModelwrightError } from "../design/error";
import type { Schema } from "../schema/schema";
import type { ApplyOptions, Choices, HistoryEntry, KeptItem, KeptPage, Outcome, Plan } from "./plan";

/**
 * One database, behind all that depends on its kind. The app, the command line and the library know a database only
 * through this. It holds no connection between calls.
 */
export interface Engine {
  readonly dialect: Dialect;
  /** What an upgrade to the design would do. It changes nothing, and blocks no reader or writer. */
  planUpgrade(design: Design, choices?: Choices): Promise<Plan>;
  /** Brings the database to the design, but for the steps that are held. */
  applyUpgrade(design: Design, options?: ApplyOptions): Promise<Outcome>;
  /** The upgrade as a script for the database's own client, with the plan that it carries out. */
  upgradeScript(design: Design, choices?: Choices): Promise<{ script: string; plan: Plan }>;
  /** What the design would have to be for the upgrade not to have this step, as when a change made by hand is kept. */
  withoutStep(design: Design, stepId: string, choices?: Choices): Promise<WithoutStep>;
  /** What undoing the last upgrade would do. Its notes say what cannot be brought back. */
  planRevert(choices?: Choices): Promise<Plan>;
  applyRevert(options?: ApplyOptions): Promise<Outcome>;
  /** The upgrades and reverts that the database has had, the latest first. */
  readHistory(): Promise<HistoryEntry[]>;
  readKept(item: KeptItem, page: { offset: number; limit: number }): Promise<KeptPage>;
  /** Gives all of it to `write` piece by piece, as CSV with a header. NULL is an empty field, and an empty text is `""`. */
  downloadKept(item: KeptItem, write: (text: string) => void | Promise<void>): Promise<void>;
  /** Deletes for good what one entry kept. The entry itself stays. */
  purgeKept(entryId: number): Promise<void>;
}

export interface WithoutStep {
  /** The design as it was planned. Where the URL chooses a schema, `home`, its tables and enums have been moved there. */
  design: Design;
  home?: string;
  /** Its schema, and the same with what the database has in place of what the step would make. */
  wanted: Schema;
  kept: Schema;
}

/** An apply does not wait for another one on the same database. */
export class UpgradeRunning extends ModelwrightError {}
