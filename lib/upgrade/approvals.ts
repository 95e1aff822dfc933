import type { Step } from "../engines/postgres/plan/steps/step";

/** For each step, the destructive steps that must be approved for it to run: itself, what it needs, and its partners. */
export function approvalsOf(steps: Step[]): Map<Step, Step[]> {
  const waiters = new Map<Step, Step[]>(steps.map((step) => [step, []]));
  for (const step of steps) {
    for (const other of [...step.needs, ...step.partners]) waiters.get(other)?.push(step);
  }
  const approvals = new Map<Step, Step[]>(steps.map((step) => [step, []]));
  for (const destructive of steps.filter((step) => step.destructive)) {
    const reached = new Set([destructive]);
    for (const step of reached) {
      approvals.get(step)?.push(destructive);
      for (const waiter of waiters.get(step) ?? []) reached.add(waiter);
    }
  }
  return approvals;
}
