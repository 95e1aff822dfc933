import type { Plan, Progress, RowsDone } from "@/lib/upgrade/plan";
import type { RunProgress } from "@/prisma-free-db/runs";

/** The store is written twice a second, so of a long run it holds only the steps around the present one. */
const STEPS_BEFORE = 8;
const STEPS_SHOWN = 60;

/** Sums up what an engine tells of a run. */
export class ProgressTracker {
  private steps?: Plan["steps"];
  private readonly states = new Map<string, "running" | "finished">();
  private waiting?: string;
  private rows?: RowsDone;

  begin({ steps }: Plan): void {
    this.steps = steps.filter(({ held }) => !held);
  }

  count(rows: RowsDone): void {
    this.rows = rows;
    this.waiting = undefined;
  }

  note(progress: Progress): void {
    this.rows = undefined;
    this.waiting = progress.kind === "waiting" ? progress.message : undefined;
    if (progress.kind === "waiting") return;
    // A transaction that is tried again starts its steps again.
    if (progress.kind === "started" && this.states.has(progress.stepId)) {
      const ids = [...this.states.keys()];
      for (const id of ids.slice(ids.indexOf(progress.stepId))) this.states.delete(id);
    }
    this.states.set(progress.stepId, progress.kind === "started" ? "running" : "finished");
  }

  summary(): RunProgress | undefined {
    const all = this.steps?.map(({ id, summary }, place) => ({
      position: place + 1,
      summary,
      state: this.states.get(id) ?? ("waiting" as const),
    }));
    if (!all) return undefined;
    const finished = all.filter(({ state }) => state === "finished").length;
    const first = Math.max(0, Math.min(finished - STEPS_BEFORE, all.length - STEPS_SHOWN));
    return {
      total: all.length,
      finished,
      steps: all.slice(first, first + STEPS_SHOWN),
      waiting: this.waiting,
      rows: this.rows,
    };
  }
}
