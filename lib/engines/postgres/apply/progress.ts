import type { Progress, RowsDone } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { BATCHES_DONE, type BatchesDone } from "../plan/statements/batches";
import type { Step } from "../plan/steps/step";

/** Passes on what batches tell of themselves, for as long as `work` lasts. */
export async function countingRows(
  session: Session,
  onRows: ((done: RowsDone) => void) | undefined,
  work: () => Promise<void>,
): Promise<void> {
  let first: { share: number; at: number } | undefined;
  let failure: unknown;
  const stop = session.listen?.(({ code, detail = "" }) => {
    if (code !== BATCHES_DONE) return;
    // The driver calls this, and would not survive a listener that throws.
    try {
      const { table, rows, share }: BatchesDone = JSON.parse(detail);
      first ??= { share, at: performance.now() };
      const pace = (performance.now() - first.at) / 1000 / (share - first.share);
      onRows?.({ table, rows, share, ...(share > first.share && { secondsLeft: (1 - share) * pace }) });
    } catch (error) {
      failure ??= error;
    }
  });
  await work().finally(stop);
  if (failure) throw failure;
}

/** Tells of each step when it starts and when it has finished, however many units it takes. */
export class StepProgress {
  /** The step that is running, or that was when the run failed. */
  current?: Step;
  private readonly positions: Map<Step, number>;

  constructor(
    steps: Step[],
    private readonly onProgress: (progress: Progress) => void = () => undefined,
  ) {
    this.positions = new Map(steps.map((step, place) => [step, place + 1]));
  }

  /** With no step, the one that was running has finished and no other begins. */
  moveTo(step: Step | undefined): void {
    if (step === this.current) return;
    if (this.current) this.tell("finished", this.current);
    this.current = step;
    if (step) this.tell("started", step);
  }

  /** The step that was running has been rolled back. */
  forget(): void {
    this.current = undefined;
  }

  waiting(message: string): void {
    this.onProgress({ kind: "waiting", message });
  }

  private tell(kind: "started" | "finished", step: Step): void {
    const position = this.positions.get(step) ?? 0;
    this.onProgress({ kind, stepId: step.id, summary: step.summary, position, total: this.positions.size });
  }
}
