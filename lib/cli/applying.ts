import { userInfo } from "node:os";
import { ModelwrightError } from "../design/error";
import { counted } from "../design/inflection";
import type { ApplyOptions, Outcome, Plan } from "../upgrade/plan";
import { rowsDoneWords } from "../upgrade/rows-done";
import { EXIT } from "./exit";
import { planText } from "./plan-text";
import { confirm, say, showLongStatus, showStatus, warn, withStatus } from "./terminal";

export interface Work {
  plan(): Promise<Plan>;
  apply(options: ApplyOptions): Promise<Outcome>;
  /** Whether a plan with no step still has something to record. */
  runsEmpty?: boolean;
}

/** Shows the plan and asks, unless `yes`; then applies it, and sets the exit code. */
export async function confirmAndApply(work: Work, yes: boolean): Promise<void> {
  const seen = yes ? undefined : await withStatus("Comparing the database with the design…", work.plan);
  if (seen) {
    say(planText(seen));
    const running = seen.steps.filter((step) => !step.held).length;
    if (seen.blockers.length > 0 || (running === 0 && !(work.runsEmpty && seen.steps.length === 0)))
      return finish(seen, 0);
    if (!(await confirm(`Apply ${counted(running, "step")} to ${seen.server.database}?`))) {
      say("Nothing was changed.");
      process.exitCode = EXIT.differences;
      return;
    }
  }
  const outcome = await withStatus("Planning…", () => cancellable(work, seen?.fingerprint));
  if (!seen || outcome.status !== "applied") say(planText(outcome.plan));
  if (outcome.status === "changed")
    throw new ModelwrightError(
      "The database changed after it was previewed, so nothing was applied. The plan above is how it stands now.",
    );
  return finish(outcome.plan, outcome.status === "applied" ? outcome.applied : 0);
}

function finish({ steps, blockers }: Plan, applied: number): void {
  if (blockers.length > 0) say("", "Nothing was changed.");
  else if (applied > 0) say("", `Applied ${counted(applied, "step")}.`);
  const isShort = steps.some(({ held, afterDeploy }) => held && !afterDeploy);
  process.exitCode = blockers.length > 0 ? EXIT.blocked : isShort ? EXIT.differences : EXIT.done;
}

/** The first Ctrl+C stops the running statement and rolls back. A second ends the process. */
async function cancellable(work: Work, fingerprint: string | undefined): Promise<Outcome> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  process.once("SIGINT", cancel).once("SIGTERM", cancel);
  try {
    return await work.apply({
      fingerprint,
      by: userName(),
      signal: controller.signal,
      onRows: (done) => showLongStatus(rowsDoneWords(done)),
      onProgress(progress) {
        if (progress.kind === "waiting") warn(progress.message);
        else if (progress.kind === "started")
          showStatus(`${progress.position} of ${progress.total}: ${progress.summary}`);
      },
    });
  } finally {
    process.off("SIGINT", cancel).off("SIGTERM", cancel);
  }
}

/** A container's user may have no name. */
function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}
