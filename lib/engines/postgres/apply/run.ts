import { setTimeout as sleep } from "node:timers/promises";
import { ModelwrightError } from "../../../design/error";
import { nameKey, type QualifiedName, qualifiedName, type Schema } from "../../../schema/schema";
import type { ApplyOptions } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { configure, inTransaction } from "../connect/transaction";
import { inspect } from "../inspect";
import { readJournal } from "../journal/journal";
import { takeUpgradeLock } from "../journal/upgrade-lock";
import type { Batch } from "../plan/schedule";
import type { Stage } from "../plan/statements/online";
import { tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { type Preview, planOnServer, stateOf } from "../preview/preview";
import { describeHolders, isLockFailure } from "./locks";
import { Recording } from "./recording";

export const LOCK_TIMEOUT_MS = 3000;
const TRIES = 3;
/** A concurrent build waits for every older transaction, but keeps nobody else waiting meanwhile. */
export const CONCURRENT_PATIENCE = 20;

/** The database is not as it was previewed. */
export class SchemaChanged extends Error {}

/** Runs the steps of a preview that are not held. After a failure it knows how far it came. */
export class Run {
  /** The steps that have committed. */
  readonly done = new Set<Step>();
  current?: Step;
  /** A commit is under way, so that a lost connection leaves its outcome open. */
  isCommitting = false;
  /** Something has committed, if only a stage. */
  hasChanged = false;
  private readonly recording: Recording;
  private readonly lockTimeoutMs: number;
  private state: string;
  private hasEntry = false;

  constructor(
    private readonly session: Session,
    private readonly preview: Preview,
    private readonly options: ApplyOptions,
  ) {
    this.recording = new Recording(preview, options.by);
    this.lockTimeoutMs = Math.max(1, Math.round(options.lockTimeoutMs ?? LOCK_TIMEOUT_MS));
    this.state = preview.state;
  }

  async all(): Promise<void> {
    const { batches } = this.preview;
    for (const batch of batches) {
      if (batch.kind === "staged") await this.staged(batch);
      else
        await this.transaction(batch.steps, {
          isLabels: batch.kind === "labels",
          isLast: batch === batches.at(-1) && batch.kind !== "labels",
        });
    }
    if (batches.at(-1)?.kind !== "transaction") await this.transaction([], { isLast: true });
  }

  private async transaction(steps: Step[], { isLabels = false, isLast = false }): Promise<void> {
    const { session, recording } = this;
    const done = new Set([...this.done, ...steps]);
    await this.committing(async () => {
      await takeUpgradeLock(session, "transaction");
      const isFirst = !this.hasEntry;
      if (isFirst && (await this.currentState()) !== this.state) throw new SchemaChanged();
      if (isFirst && !isLabels) await this.execute(recording.opening());
      for (const step of steps) await this.tell(step, () => this.execute(recording.statementsOf(step)));
      this.current = undefined;
      if (isLabels) return this.currentState();
      const after = isLast ? await this.verify(done) : undefined;
      await this.execute(recording.entry(done, { isFirst, isLast, after }));
      return undefined;
    }).then((state) => {
      this.state = state ?? this.state;
    });
    this.hasEntry ||= !isLabels;
    for (const step of steps) this.done.add(step);
  }

  private async staged(batch: Extract<Batch, { kind: "staged" }>): Promise<void> {
    if (!this.hasEntry) await this.transaction([], {});
    const step = batch.steps.at(-1);
    for (const absorbed of batch.steps.slice(0, -1)) await this.tell(absorbed, () => Promise.resolve());
    if (step)
      await this.tell(step, async () => {
        for (const stage of this.recording.stagesOf(batch)) await this.stage(stage);
      });
    for (const one of batch.steps) this.done.add(one);
  }

  private async stage({ statements, isAlone, cleanUp }: Stage): Promise<void> {
    const { session } = this;
    try {
      if (!isAlone) await this.committing(() => this.execute(statements));
      else {
        await configure(session, { lock_timeout: String(this.lockTimeoutMs * CONCURRENT_PATIENCE) }, "session");
        await this.execute(statements);
      }
    } catch (error) {
      // Where this fails too, the next run clears it.
      if (cleanUp) {
        await configure(session, { lock_timeout: String(this.lockTimeoutMs) }, "session")
          .then(() => session.execute(cleanUp))
          .catch(() => undefined);
      }
      throw error;
    }
  }

  /** A lock that cannot be had lets go of all the others before the next try, so that nobody queues behind them. */
  private async committing<Result>(work: () => Promise<Result>): Promise<Result> {
    const { session, options } = this;
    for (let attempt = 1; ; attempt += 1) {
      try {
        const result = await inTransaction(session, "commit", async () => {
          await configure(session, { lock_timeout: String(this.lockTimeoutMs), statement_timeout: "0" });
          // A table that has deferred checks waiting cannot be altered.
          await session.execute("SET CONSTRAINTS ALL IMMEDIATE");
          const value = await work();
          options.signal?.throwIfAborted();
          this.isCommitting = true;
          return value;
        });
        [this.isCommitting, this.hasChanged] = [false, true];
        return result;
      } catch (error) {
        if (!isLockFailure(error) || attempt === TRIES) throw error;
        const holders = await describeHolders(session, this.tablesAtStake());
        options.onProgress?.({
          kind: "waiting",
          message: `Waiting for a lock (try ${attempt} of ${TRIES}): ${holders}.`,
        });
        await sleep(Math.min(this.lockTimeoutMs, 1000) * attempt, undefined, { signal: options.signal });
      }
    }
  }

  /** The relations that the current step locks, by their names both before and after the renames. */
  tablesAtStake(): QualifiedName[] {
    const change = this.current?.change;
    if (!change) return [];
    const rule = "rule" in change ? change.rule : undefined;
    const tables = [
      tableOf(change),
      rule?.kind === "foreignKey" ? rule.target : undefined,
      "definition" in change ? qualifiedName(change.definition) : undefined,
    ];
    return tables.flatMap((table) =>
      table ? [table, this.preview.planned.pairs.get(nameKey(table))?.original ?? table] : [],
    );
  }

  private async tell(step: Step, work: () => Promise<void>): Promise<void> {
    const { steps } = this.recording;
    const progress = {
      stepId: step.id,
      summary: step.summary,
      position: steps.indexOf(step) + 1,
      total: steps.length,
    };
    this.current = step;
    this.options.onProgress?.({ kind: "started", ...progress });
    await work();
    this.options.onProgress?.({ kind: "finished", ...progress });
  }

  private async execute(statements: string[]): Promise<void> {
    for (const statement of statements) {
      this.options.signal?.throwIfAborted();
      await this.session.execute(statement);
    }
  }

  private async currentState(): Promise<string> {
    return stateOf(await inspect(this.session), await readJournal(this.session));
  }

  /** Plans again, before the commit. All that may remain is what was held. */
  private async verify(done: ReadonlySet<Step>): Promise<Schema> {
    const { session, preview } = this;
    const after = await inspect(session);
    const rest = await planOnServer(session, preview.intent.goalAfter(after, this.recording.bindings(done, after)));
    const held = new Set(preview.held.map(({ id }) => id));
    // Whether rows remain to be changed does not show in a schema.
    const left = rest.steps.filter(({ id, change }) => !held.has(id) && change.kind !== "updateRows");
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
