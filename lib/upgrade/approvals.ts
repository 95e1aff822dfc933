import type { Choices, Undone } from "./plan";

/** What approvals need to know of any engine's step. */
interface Linked<Step> {
  id: string;
  destructive: boolean;
  undoes?: Undone;
  needs: readonly Step[];
  partners: readonly Step[];
}

/** For each step of an upgrade, those that must be approved for it to run: itself, what it needs, and its partners, where they wait. */
export function approvalsOf<Step extends Linked<Step>>(steps: readonly Step[]): Map<Step, Step[]> {
  const waiters = new Map<Step, Step[]>(steps.map((step) => [step, []]));
  for (const step of steps) {
    for (const other of [...step.needs, ...step.partners]) waiters.get(other)?.push(step);
  }
  const approvals = new Map<Step, Step[]>(steps.map((step) => [step, []]));
  for (const waiting of steps.filter(({ destructive, undoes }) => destructive || undoes)) {
    const reached = new Set([waiting]);
    for (const step of reached) {
      approvals.get(step)?.push(waiting);
      for (const waiter of waiters.get(step) ?? []) reached.add(waiter);
    }
  }
  return approvals;
}

/** A revert removes what its upgrade made unasked. Half of one would leave a state that the journal never knew, so all its steps wait together. */
export function revertApprovalsOf<Step extends Linked<Step>>(steps: readonly Step[]): Map<Step, Step[]> {
  const waiting = steps.filter(({ undoes }) => undoes);
  return new Map(steps.map((step) => [step, waiting]));
}

/** The way to a waypoint runs whole or not at all. */
export function wholeApprovalsOf<Step extends Linked<Step>>(steps: readonly Step[]): Map<Step, Step[]> {
  const waiting = steps.filter(({ destructive, undoes }) => destructive || undoes);
  return new Map(steps.map((step) => [step, waiting]));
}

/** The steps that wait for an approval which the choices do not give. */
export function heldSteps<Step extends Linked<Step>>(approvals: Map<Step, Step[]>, choices: Choices): Set<Step> {
  const approved = new Set(choices.approve);
  const isApproved = ({ id, undoes }: Step): boolean =>
    approved.has(id) || (choices.allowDestructive === true && !(choices.isUnattended && undoes));
  return new Set([...approvals].flatMap(([step, needed]) => (needed.every(isApproved) ? [] : [step])));
}
