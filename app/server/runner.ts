import { setTimeout as sleep } from "node:timers/promises";
import { ModelwrightError } from "@/lib/design/error";
import type { ApplyOptions, Outcome } from "@/lib/upgrade/plan";
import {
  askToCancel,
  markRun,
  type NewRun,
  type RunEnding,
  type RunRecord,
  readRun,
  recordRun,
} from "@/prisma-free-db/runs";
import type { Store } from "@/prisma-free-db/store";
import { ProgressTracker } from "./run-progress";
import { sentenceFor } from "./sentence";

const MARK_EVERY_MS = 500;
const ENDING_TRIES = 600;
/** Within what a shutdown allows, with time left to close the store. */
const STOP_PATIENCE_MS = 2500;

export type RunWork = (
  options: Required<Pick<ApplyOptions, "signal" | "onPlan" | "onProgress" | "onRows">>,
) => Promise<Outcome>;

/** Carries out this process's applies and reverts. All that others know of one, and their cancel, goes through the store. */
export class Runner {
  private readonly own = new Map<string, { cancelling: AbortController; recorded: Promise<void> }>();
  private isStopping = false;

  constructor(private readonly store: Store) {}

  /** Returns once the run is on record. It goes on whether or not anyone waits for its outcome. */
  async start(run: NewRun, work: RunWork): Promise<{ outcome: Promise<Outcome> }> {
    await recordRun(this.store, run);
    const [cancelling, tracker] = [new AbortController(), new ProgressTracker()];
    const outcome = work({
      signal: cancelling.signal,
      onPlan: (plan) => tracker.begin(plan),
      onProgress: (progress) => tracker.note(progress),
      onRows: (rows) => tracker.count(rows),
    });
    const ending = outcome.then(endingOf, (error: unknown): RunEnding => {
      const cause = this.isStopping ? "The Modelwright server was shut down. " : "";
      return { status: "failed", error: cause + sentenceFor(error) };
    });
    const recorded = this.keepRecord(run.id, tracker, ending, cancelling).finally(() => this.own.delete(run.id));
    this.own.set(run.id, { cancelling, recorded });
    return { outcome };
  }

  /** Whichever instance runs it. False if no such run is under way. */
  async cancel(id: string): Promise<boolean> {
    const own = this.own.get(id);
    own?.cancelling.abort();
    return (await askToCancel(this.store, id)) || own !== undefined;
  }

  /** Tells each new state of a run, whichever instance has it, and gives the last. */
  async follow(id: string, tell: (run: RunRecord) => void, unheard: AbortSignal): Promise<RunRecord> {
    for (let told = ""; ; ) {
      const run = await readRun(this.store, id);
      if (!run)
        throw new ModelwrightError("There is no record of that run. The database's history tells what was applied.");
      if (run.ending || unheard.aborted) return run;
      if (JSON.stringify(run) !== told) tell(run);
      told = JSON.stringify(run);
      const pause = sleep(MARK_EVERY_MS / 2);
      await Promise.race([pause, this.own.get(id)?.recorded ?? pause]);
    }
  }

  /** Cancels this process's runs, so that they end on record and not in doubt. */
  async stop(): Promise<void> {
    this.isStopping = true;
    for (const { cancelling } of this.own.values()) cancelling.abort();
    await Promise.race([Promise.all([...this.own.values()].map(({ recorded }) => recorded)), sleep(STOP_PATIENCE_MS)]);
  }

  /** A store that is out of reach does not stop the run. */
  private async keepRecord(
    id: string,
    tracker: ProgressTracker,
    ended: Promise<RunEnding>,
    cancelling: AbortController,
  ): Promise<void> {
    for (let triesLeft = ENDING_TRIES; triesLeft > 0; ) {
      const ending = await Promise.race([ended, sleep(MARK_EVERY_MS, undefined)]);
      try {
        if (await markRun(this.store, id, tracker.summary(), ending)) cancelling.abort();
        if (ending) return;
      } catch {
        if (ending) triesLeft -= 1;
        await sleep(MARK_EVERY_MS);
      }
    }
  }
}

function endingOf(outcome: Outcome): RunEnding {
  if (outcome.status !== "applied") return { status: outcome.status };
  return { status: "applied", applied: outcome.applied, held: outcome.held };
}
