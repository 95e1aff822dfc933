import type { DefinitionName } from "../design/definition";
import type { Id } from "../design/id";

/** What the user decides about one upgrade. The browser sends these and a fingerprint, never SQL steps. */
export interface Choices {
  /** Approves every step that waits. */
  allowDestructive?: boolean;
  /** Limits `allowDestructive` to the steps that undo nobody's work: no change made by hand, and no later release. */
  isUnattended?: boolean;
  /** The ids of single steps that are approved. */
  approve?: string[];
  /** Low-lock mode: resumable steps in place of one transaction. */
  online?: boolean;
  /** Does only what old and new code can both run with. A plain upgrade after the deploy does the rest. */
  expand?: boolean;
  /** False declines the copy of what destructive steps destroy. */
  keep?: boolean;
  /** Each `OLD=NEW`, for a table, an enum, `table.column` or `enum.label`. */
  renames?: string[];
  /** Each `OLD=NEW` of a likely rename that is none. */
  notRenames?: string[];
  /** Each `table.column=SQL`: how to convert. */
  using?: string[];
  /** Each `table.column=SQL`: what empty rows get. */
  fill?: string[];
  /** Limits the upgrade to the tables of these models, by name. All else is left alone. */
  only?: string[];
  /** Makes a revert undo the last revert, in place of the last upgrade. */
  undoRevert?: boolean;
  /** The subscribers of the database's publications can take the rows of the new schema. */
  subscribersReady?: boolean;
  /** How long each probe of the rows may take. */
  probeTimeoutMs?: number;
  /** How long to wait for a lock, on each try. */
  lockTimeoutMs?: number;
}

export interface Plan {
  /** Changes with the database, its schema, a step, or what a step destroys. Approvals leave it alone. */
  fingerprint: string;
  /** `name` is SQLite, MySQL or MariaDB. It is left out for PostgreSQL. */
  server: { version: number; database: string; name?: string };
  /** In the order in which they run, held-back ones included. */
  steps: PlannedStep[];
  /** With any of these, nothing is applied. */
  blockers: Blocker[];
  likelyRenames: LikelyRename[];
  /** The replication slots of the subscribers that these steps could halt. They block it unless `subscribersReady`. */
  subscribers?: string[];
  /** What concerns the whole upgrade, such as a journal that this role may not write. */
  notes: string[];
  /** The entry of the history that a revert undoes. */
  reverts?: Pick<HistoryEntry, "id" | "kind" | "appliedAt" | "by" | "designName">;
  /** Why this connection can only look: the role has no right to change anything, or the server is a replica. */
  cannotApply?: string;
  /** The tables of which a part could not be read from the source. With any, no step does not mean up to date. */
  unread?: string[];
  /** With `expand`: what new code needs and cannot have while old code runs, each in a sentence. */
  unserved?: string[];
}

export interface PlannedStep {
  id: string;
  /** In the model's words: "Add Dog.weight_kg". */
  summary: string;
  /** One or more statements, each with its semicolon. */
  sql: string;
  destructive: boolean;
  /** Whose work it would undo, which makes it wait. Its first hazard says so in a sentence. */
  undoes?: Undone;
  /** It will not run: it waits and is not approved, or it needs a step that is held. */
  held: boolean;
  /** With `expand`: it is held until old code is gone, whatever is approved. */
  afterDeploy?: true;
  /**
   * The ids of the steps that must be approved for it to run. Its own is among them if it waits: when it `undoes`
   * something, or is destructive in an upgrade. A revert runs whole or not at all, so all its steps have the same list.
   */
  approvals: string[];
  /** The worst of its hazards, in a word. `removes` is destructive with no values lost. */
  risk: "safe" | "breaksCode" | "locks" | "notChecked" | "removes" | "losesData" | "blocked";
  hazards: Hazard[];
  /** The strongest lock that it takes on an existing table. */
  lock?: LockMode;
  /** Each existing relation that it locks, its own first. */
  locks?: StatedLock[];
  /** How it reads dates and times, where it converts any. */
  conversion?: Conversion;
  subject: Subject;
}

export interface StatedLock {
  /** By its name before the upgrade. */
  relation: string;
  mode: LockMode;
  work?: TableWork;
}

/** What a step does to every row of a table. */
export type TableWork = "scan" | "rewrite";

export interface Conversion {
  /** The order in which the database reads `03/04/05`, where the step reads dates from text. */
  dateOrder?: DateOrder;
  /** The database's time zone, where the result depends on it. */
  timeZone?: string;
  examples: { before: string; after: string }[];
}

export type DateOrder = "DMY" | "MDY" | "YMD";

/** `writes` are values that were written after the upgrade which a revert undoes. */
export type Undone = "handChange" | "laterRelease" | "writes";

export type LockMode =
  "ROW EXCLUSIVE" | "SHARE UPDATE EXCLUSIVE" | "SHARE" | "SHARE ROW EXCLUSIVE" | "EXCLUSIVE" | "ACCESS EXCLUSIVE";

export interface Hazard {
  kind:
    | "lock"
    | "scan"
    | "rewrite"
    | "losesData"
    | "changesValues"
    | "movesRows"
    | "converts"
    | "sideEffect"
    | "breaksCode"
    /** It changes who can read or write. */
    | "access"
    | "notChecked"
    | "outlastsFailure"
    | "notReverted"
    | "note";
  /** A full sentence. */
  message: string;
}

/** Where a step or a blocker shows on the canvas. */
export interface Subject {
  effect: "add" | "change" | "remove";
  /** The table and column in the database's words. */
  table?: string;
  column?: string;
  modelId?: Id;
  /** The field, association, index or constraint of that model. */
  memberId?: Id;
  /** The id of the column, which for a derived one is not its member's. */
  columnId?: string;
  enumId?: Id;
  definitionId?: Id;
  /** It changes who can read or write. */
  changesAccess?: true;
}

export interface Blocker {
  /** Names the table, the column, any enum label and the number of rows, and says the way out. */
  message: string;
  stepId?: string;
  subject?: Subject;
  rows?: number;
  /** A few of those rows, such as `id 14`. */
  keys?: string[];
  wayOut?: WayOut;
  /** The `rename` of the open question that this stands for. */
  rename?: string;
}

/** An answer that the user can give in place. `answerBlocker` keeps it in the design; `target` is the `table.column` of the matching choice. */
export type WayOut =
  | { kind: "fill"; target: string; columnId?: string }
  | { kind: "convert"; target: string; columnId?: string; from: string; to: string }
  /** A definition names something that the upgrade renames. `sql` is the same definition with the new names, where the server could give it. */
  | { kind: "redefine"; definitionId: Id; sql?: string; name?: DefinitionName };

/** A drop and an add that may be one rename. It is never assumed. */
export interface LikelyRename {
  message: string;
  /** Confirms it, as an item of `Choices.renames`. */
  rename: string;
  /** Confirms it for every database, as an entry of the design's `formerNames`. Absent where only the choice can. */
  former?: { id: string; name: string };
  stepIds: string[];
  /** The id of what would get the name, where a former name raised the question. */
  subjectId?: string;
  /** No step would wait for the answer, so it is a blocker until it is in `Choices.renames` or `Choices.notRenames`. */
  isOpen?: true;
}

export interface ApplyOptions extends Choices {
  /** That of the plan that the user saw. Without it, whatever the plan is now gets applied. */
  fingerprint?: string;
  /** Who to name in the journal, beside the database role. */
  by?: string;
  signal?: AbortSignal;
  /** Told once, when the plan has been made again and is about to run. */
  onPlan?: (plan: Plan) => void;
  onProgress?: (progress: Progress) => void;
  /** Told about once a second, while a step of low-lock mode goes through rows in batches. */
  onRows?: (done: RowsDone) => void;
}

export type Progress =
  | { kind: "started" | "finished"; stepId: string; summary: string; position: number; total: number }
  | { kind: "waiting"; message: string };

/** How far the batches of the running step are through one table. */
export interface RowsDone {
  table: string;
  rows: number;
  /** From 0 to 1. */
  share: number;
  /** At the pace so far. It is not known at first. */
  secondsLeft?: number;
}

/** A failure is no outcome: it throws a `ModelwrightError` that says why, and whether anything has changed. */
export type Outcome =
  /** `plan` is the one that ran; its held steps remain. */
  | { status: "applied"; plan: Plan; applied: number; held: number }
  | { status: "blocked"; plan: Plan }
  /** The database or the design changed since the preview. Nothing ran, and `plan` is a fresh preview. */
  | { status: "changed"; plan: Plan };

export interface HistoryEntry {
  id: number;
  kind: "upgrade" | "revert";
  /** ISO 8601. */
  appliedAt: string;
  by: string;
  designName: string;
  /** `unfinished` is a low-lock upgrade that was interrupted. */
  state: "applied" | "unfinished" | "reverted";
  steps: { summary: string; sql: string }[];
  kept: { summary: string; rows: number; bytes: number }[];
  /** The entry that this one undid: an upgrade, or a revert. */
  undoes?: number;
}

/** One item of an entry's `kept`, by its place in that list, from 0. */
export interface KeptItem {
  entryId: number;
  place: number;
}

/** Some rows of kept data, as text. */
export interface KeptPage {
  summary: string;
  columns: string[];
  rows: (string | null)[][];
  total: number;
}
