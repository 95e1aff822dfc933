import type { Design } from "../../../design/design";
import type { Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Entry, Heading } from "../journal/entry";
import type { Journal } from "../journal/journal";
import type { Step } from "../plan/change";
import type { Aim } from "../plan/design-goal";
import type { Work } from "../plan/engine-sql";
import type { Asker } from "../probe/asker";
import type { Session } from "../session";

/** What a run sets out to do to one database: bring it to a design, or undo an entry of its journal. */
export interface Intent extends Aim {
  /** The design's name. */
  name: string;
  design?: Design;
  /** The entry that it undoes. */
  reverts?: Entry;
  /** The upgrade that stands again, where it undoes the revert of one. */
  restores?: Heading;
  notes: string[];
  /** Holds the steps that would undo somebody's work. */
  hold?(asker: Asker, work: Work): Promise<void>;
  /** What the journal should know while these steps have not run. `inspected` is the database then, where it has been read. */
  bindingsAfter(pending: readonly Step[], inspected?: Schema): Bindings;
}

export type IntentSource = (session: Session, live: Schema, journal: Journal) => Promise<Intent>;
