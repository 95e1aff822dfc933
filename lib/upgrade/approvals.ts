import type { Choices } from "./plan";

/** What approvals need to know of any engine's step. */
interface Linked<Step> {
  destructive: boolean;
  needs: readonly Step[];
  partners: readonly Step[];
}

/** For each step, the destructive steps that must be approved for it to run: itself, what it needs, and its partners. */
export function approvalsOf<Step extends Linked<Step>>(steps: readonly Step[]): Map<Step, Step[]> {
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

/** The steps that wait for an approval which the choices do not give. */
export function heldSteps<Step extends { id: string }>(approvals: Map<Step, Step[]>, choices: Choices): Set<Step> {
  const approved = new Set(choices.approve);
  const waiting = [...approvals].filter(([, needed]) => needed.some(({ id }) => !approved.has(id)));
  return new Set(choices.allowDestructive ? [] : waiting.map(([step]) => step));
}
