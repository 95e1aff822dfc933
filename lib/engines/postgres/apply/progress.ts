import type { Progress } from "../../../upgrade/plan";
import type { Step } from "../plan/steps/step";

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
