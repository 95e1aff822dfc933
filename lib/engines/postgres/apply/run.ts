import { setTimeout as sleep } from "node:timers/promises";
import { ModelwrightError } from "../../../design/error";
import type { Schema } from "../../../schema/schema";
import { quoteQualified } from "../../../sql/quote";
import type { ApplyOptions } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { configure, executeAll, inTransaction } from "../connect/transaction";
import { inspect } from "../inspect";
import { readJournal } from "../journal/journal";
import { takeUpgradeLock } from "../journal/upgrade-lock";
import { expand } from "../plan/expand";
import { lockFirst } from "../plan/statements/lock-first";
import { turnsOnRows } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { type Preview, stateOf } from "../preview/preview";
import { planOnServer } from "../probe/plan-on-server";
import { describeHolders, isLockFailure, watchingWaits } from "./locks";
import { countingRows, StepProgress } from "./progress";
import { Recording } from "./recording";
import type { Unit } from "./units";

export const LOCK_TIMEOUT_MS = 3000;
const TRIES = 3;
/** A concurrent build waits for every older transaction, but keeps nobody else waiting meanwhile. */
export const CONCURRENT_PATIENCE = 20;

/** The database is not as it was previewed. */
export class SchemaChanged extends Error {}

/** Runs the steps of a preview that are not held. After a failure it knows how far it came. */
export class Run {
  /** The steps that have committed, and those of which some stage has. */
  readonly done = new Set<Step>();
  readonly begun = new Set<Step>();
  readonly progress: StepProgress;
  /** A commit is under way, so that a lost connection leaves its outcome open. */
  isCommitting = false;
  /** Something has committed, if only the journal's entry. */
  hasChanged = false;
  /** It has failed, and what it runs now is its cleaning up. */
  isStopped = false;
  /** Why the last lock could not be had. */
  lockTrouble = "";
  private readonly recording: Recording;
  private readonly lockTimeoutMs: number;
  private state: string;

  constructor(
    private readonly session: Session,
    private readonly preview: Preview,
    private readonly options: ApplyOptions,
  ) {
    this.recording = new Recording(preview, options.by);
    this.progress = new StepProgress(
      preview.batches.flatMap(({ steps }) => steps),
      options.onProgress,
    );
    this.lockTimeoutMs = Math.max(1, Math.round(options.lockTimeoutMs ?? LOCK_TIMEOUT_MS));
    this.state = preview.state;
  }

  async all(): Promise<void> {
    for (const unit of this.recording.units) {
      if (unit.note) this.progress.waiting(unit.note);
      try {
        await this.trying(unit);
      } catch (error) {
        this.isStopped = true;
        await this.cleanUp(unit);
        throw error;
      }
      this.hasChanged = true;
      for (const step of unit.begins) this.begun.add(step);
      for (const step of unit.finishes) this.done.add(step);
    }
  }

  /** A lock that cannot be had lets go of all the others before the next try, so that nobody queues behind them. */
  private async trying(unit: Unit): Promise<void> {
    const { session, options, progress } = this;
    for (let attempt = 1; ; attempt += 1) {
      let seen: string | undefined;
      const onWait = (holders: string): void => {
        seen = holders;
        progress.waiting(`Waiting for a lock: ${holders}.`);
      };
      try {
        return await watchingWaits(session, onWait, () => (unit.isAlone ? this.alone(unit) : this.transaction(unit)));
      } catch (error) {
        if (!isLockFailure(error)) throw error;
        await this.noteLockTrouble(unit, error, seen);
        if (unit.isAlone || attempt === TRIES) throw error;
        progress.forget();
        progress.waiting(`Waiting for a lock (try ${attempt} of ${TRIES}): ${this.lockTrouble}.`);
        await sleep(Math.min(this.lockTimeoutMs, 1000) * attempt, undefined, { signal: options.signal });
      }
    }
  }

  private async alone({ parts }: Unit): Promise<void> {
    await configure(this.session, this.settings(this.lockTimeoutMs * CONCURRENT_PATIENCE), "session");
    for (const { step, statements } of parts) {
      this.progress.moveTo(step);
      this.options.signal?.throwIfAborted();
      await countingRows(this.session, this.options.onRows, async () => {
        for (const statement of statements) await this.session.execute(statement);
      });
    }
  }

  private async transaction(unit: Unit): Promise<void> {
    const { session, recording, options } = this;
    this.state = await inTransaction(session, "commit", async () => {
      await configure(session, this.settings(this.lockTimeoutMs));
      await takeUpgradeLock(session, "transaction");
      const isEarly = recording.precedesEntry(unit);
      if (isEarly && (await this.currentState()) !== this.state) throw new SchemaChanged();
      // A table that has deferred checks waiting cannot be altered.
      const opening = [
        "SET CONSTRAINTS ALL IMMEDIATE",
        ...recording.opening(unit),
        ...lockFirst(unit.locks, this.preview.isOnline),
      ];
      await this.execute([{ step: this.progress.current, statements: opening }, ...unit.parts]);
      if (unit.finishes.some((step) => step === this.progress.current)) this.progress.moveTo(undefined);
      const after = unit === recording.units.at(-1) ? await this.verify(unit) : undefined;
      await executeAll(session, recording.closing(unit, after));
      const state = isEarly && !unit.isRecorded ? await this.currentState() : this.state;
      options.signal?.throwIfAborted();
      this.isCommitting = true;
      return state;
    });
    this.isCommitting = false;
  }

  /** In one round trip. The progress follows the server's answers. */
  private async execute(parts: Unit["parts"]): Promise<void> {
    const { progress, options } = this;
    const queue = parts.map(({ step, statements }) => ({ step, left: statements.length }));
    let [place, failure]: [number, unknown] = [0, undefined];
    const advance = (): void => {
      for (let part = queue[place]; part; part = queue[place]) {
        progress.moveTo(part.step);
        if (part.left-- > 0) return;
        place += 1;
      }
    };
    options.signal?.throwIfAborted();
    advance();
    await executeAll(
      this.session,
      parts.flatMap(({ statements }) => statements),
      () => {
        // The driver calls this, and would not survive a listener that throws.
        try {
          advance();
        } catch (error) {
          failure ??= error;
        }
      },
    );
    if (failure) throw failure;
  }

  /** Where this fails too, the next run clears what is left. */
  private async cleanUp({ cleanUp = [] }: Unit): Promise<void> {
    if (cleanUp.length === 0) return;
    await configure(this.session, this.settings(this.lockTimeoutMs), "session").catch(() => undefined);
    for (const statement of cleanUp) await this.session.execute(statement).catch(() => undefined);
  }

  private settings(lockTimeoutMs: number): Record<string, string> {
    return { ...this.preview.settings, lock_timeout: String(lockTimeoutMs), statement_timeout: "0" };
  }

  private async noteLockTrouble({ locks }: Unit, error: unknown, seen: string | undefined): Promise<void> {
    const named =
      error instanceof Error && "table" in error && typeof error.table === "string" ? error.table : undefined;
    const own = locks.filter(({ relation, step }) =>
      named === undefined ? step === this.progress.current : quoteQualified(relation) === named,
    );
    const names = named === undefined ? own.map(({ relation }) => quoteQualified(relation)) : [named];
    this.progress.current ??= own[0]?.step;
    this.lockTrouble =
      (names.length > 0 ? await describeHolders(this.session, names) : undefined) ??
      seen ??
      `${names.join(", ") || "what it needs"} was in use all that time, by transactions that have ended since`;
  }

  private async currentState(): Promise<string> {
    return stateOf(await inspect(this.session), await readJournal(this.session));
  }

  /** Plans again, before the commit. All that may remain is what was held. */
  private async verify(last: Unit): Promise<Schema> {
    const { session, preview } = this;
    const after = await inspect(session);
    const whole = await planOnServer(session, preview.intent.goalAfter(after, this.recording.bindings(last, after)));
    const { planned: rest, later } = preview.expansion ? expand(whole, true) : { planned: whole, later: [] };
    const held = new Set([...preview.held.map(({ id }) => id), ...later]);
    const left = rest.steps.filter(({ id, change }) => !held.has(id) && !turnsOnRows(change));
    const faults = [
      ...left.map(({ summary }) => summary),
      ...rest.obstacles.filter(({ stepId }) => stepId === undefined).map(({ message }) => message),
    ];
    if (faults.length > 0)
      throw new ModelwrightError(
        `The steps ran, but did not give the schema that they should. This would remain: ${faults.slice(0, 3).join("; ")}.`,
      );
    return after;
  }
}
