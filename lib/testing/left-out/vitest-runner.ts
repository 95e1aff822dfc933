import { type RunnerTask, type RunnerTestCase, type RunnerTestSuite, TestRunner } from "vitest";
import { takeReason } from ".";

/** Counts a test or suite that called `leaveOutFor` as skipped. */
export default class extends TestRunner {
  override onAfterRunTask(test: RunnerTestCase) {
    skip(test, takeReason());
    return super.onAfterRunTask(test);
  }

  override onAfterRunSuite(suite: RunnerTestSuite) {
    skip(suite, takeReason());
    return super.onAfterRunSuite(suite);
  }
}

function skip(task: RunnerTask, reason: string | undefined) {
  if (!reason) return;
  task.result = { ...task.result, state: "skip", errors: undefined };
  Object.assign(task.meta, { reason });
}
