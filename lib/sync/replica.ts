import { applyChange, changeBetween } from "../design/change";
import type { Design } from "../design/design";
import { ModelwrightError } from "../design/error";
import { newId } from "../design/id";
import { type Conflict, reconcile, withConflicts } from "../design/merge/conflict";
import { applyChangeOfFormat } from "../design/migration";
import { isSame } from "../design/same";
import { followRenames } from "../schema/renames";
import type { Outbox } from "./outbox";
import type { Remote, Revision, Save, SavedChange } from "./protocol";

export interface ReplicaState {
  /** `offline`: the store is out of reach. `refused`: it answered with `refusal`. Either way the edits wait. */
  status: "saved" | "saving" | "offline" | "refused";
  refusal?: string;
  hasUnsaved: boolean;
  /** Whether unsaved edits would outlast this tab. */
  isKept: boolean;
  conflicts: Conflict[];
}

/** Where the design is being edited. */
export interface LocalCopy {
  read(): Design;
  /** Turns text that is still being typed into an edit, so that it takes part in the merge that follows. */
  settle?(): void;
  receive(design: Design): void;
  show(state: ReplicaState): void;
}

/** Keeps an open design and the store in step. It has no timers: its owner calls `edited` and `exchange`. */
export class Replica {
  private unanswered?: Save;
  private conflicts: Conflict[] = [];
  private trouble?: Pick<ReplicaState, "status" | "refusal">;
  private hasAdopted = false;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private base: Revision,
    private readonly local: LocalCopy,
    private readonly remote: Remote,
    private readonly outbox: Outbox,
  ) {}

  get revision(): number {
    return this.base.revision;
  }

  /** Puts what is unsaved in the outbox, and shows the state. */
  edited(): void {
    const { base, unanswered, conflicts } = this;
    const change = changeBetween(base.design, this.local.read());
    const isKept = this.outbox.keep({ format: base.design.format, base: base.revision, change, unanswered, conflicts });
    const hasUnsaved = change.length > 0 || unanswered !== undefined;
    this.local.show({ status: hasUnsaved ? "saving" : "saved", ...this.trouble, hasUnsaved, isKept, conflicts });
  }

  /** Sends our edits and takes in the others'. True once the store has all that is in the local copy. */
  exchange(): Promise<boolean> {
    const turn = this.last.then(async () => {
      try {
        await this.sendAndReceive();
        this.trouble = undefined;
      } catch (error) {
        const isRefusal = error instanceof ModelwrightError;
        this.trouble = isRefusal ? { status: "refused", refusal: error.message } : { status: "offline" };
      }
      this.edited();
      return this.trouble === undefined;
    });
    this.last = turn;
    return turn;
  }

  dismiss(conflict: Conflict): void {
    this.conflicts = this.conflicts.filter((other) => other !== conflict);
    this.edited();
  }

  private async sendAndReceive(): Promise<void> {
    if (!this.hasAdopted) await this.adoptLeftovers();
    if (!this.unanswered && isSame(this.base.design, this.local.read())) await this.catchUp();
    while (this.unanswered || !isSame(this.base.design, this.local.read())) {
      // A save that got no answer is sent again as it was, so that only one can be on its way.
      const save = this.unanswered ?? {
        base: this.base.revision,
        saveId: newId(),
        change: changeBetween(this.base.design, this.local.read()),
      };
      this.unanswered = save;
      this.edited();
      const isSaved = await this.remote.save(save).catch((error: unknown) => {
        // A refused one may be what the user undoes next, so it is not sent again.
        if (error instanceof ModelwrightError) this.unanswered = undefined;
        throw error;
      });
      if (isSaved) this.take([{ ...save, revision: save.base + 1 }]);
      else await this.catchUp();
    }
  }

  private async catchUp(): Promise<void> {
    this.take(await this.remote.changesSince(this.base.revision));
  }

  private take(arrived: SavedChange[]): void {
    const [first] = arrived;
    if (!first) return;
    const isOurs = first.saveId === this.unanswered?.saveId;
    const shared = isOurs ? applyChange(this.base.design, first.change) : this.base.design;
    const theirs = arrived.slice(isOurs ? 1 : 0);
    if (theirs.length > 0) this.local.settle?.();
    const saved = theirs.reduce((design, { change }) => applyChange(design, change), shared);
    this.base = { revision: arrived.at(-1)?.revision ?? first.revision, design: saved };
    this.unanswered = undefined;
    if (theirs.length > 0) this.merge(shared, this.local.read(), saved);
  }

  private async adoptLeftovers(): Promise<void> {
    for (const { unsent, clear } of this.outbox.leftovers()) {
      const [next] = await this.remote.changesSince(unsent.base);
      const hasArrived = next !== undefined && next.saveId === unsent.unanswered?.saveId;
      await this.catchUp();
      // Work on a revision that the store no longer has, as after a restore from a backup, is laid over what it has.
      const start = unsent.base >= this.base.revision ? this.base.design : await this.remote.designAt(unsent.base);
      const edited = applyChangeOfFormat(unsent.format, start, unsent.change);
      const conflicts = unsent.conflicts.map(({ places, change }) => ({
        places,
        change:
          unsent.format === edited.format
            ? change
            : changeBetween(edited, applyChangeOfFormat(unsent.format, edited, change)),
      }));
      this.conflicts = withConflicts(this.conflicts, conflicts);
      const shared = hasArrived ? applyChangeOfFormat(unsent.format, start, next.change) : start;
      this.merge(shared, edited, this.local.read());
      this.edited();
      clear();
    }
    this.hasAdopted = true;
  }

  private merge(base: Design, ours: Design, saved: Design): void {
    const { design, conflicts } = reconcile(base, ours, saved, followRenames);
    this.conflicts = withConflicts(this.conflicts, conflicts);
    this.local.receive(design);
  }
}
