import { useCallback, useMemo, useState } from "react";
import type { PlannedStep } from "@/lib/upgrade/plan";

export interface Approvals {
  ids: string[];
  set(step: PlannedStep, isApproved: boolean): void;
  setAll(steps: PlannedStep[]): void;
  /** Withdraws each approval whose step is gone from `steps`, or would now destroy something else. */
  holdAgainst(steps: PlannedStep[]): void;
}

export function useApprovals(): Approvals {
  const [approved, setAll] = useState<PlannedStep[]>([]);
  const set = useCallback((step: PlannedStep, isApproved: boolean) => {
    setAll((last) => [...last.filter(({ id }) => id !== step.id), ...(isApproved ? [step] : [])]);
  }, []);
  const holdAgainst = useCallback((steps: PlannedStep[]) => {
    const present = new Set(steps.map(consentOf));
    setAll((last) => {
      const standing = last.filter((step) => present.has(consentOf(step)));
      return standing.length === last.length ? last : standing;
    });
  }, []);
  return useMemo(() => ({ ids: approved.map(({ id }) => id), set, setAll, holdAgainst }), [approved, set, holdAgainst]);
}

/** Not the count of rows, which on a live table is another at each look. */
function consentOf({ id, summary, risk }: PlannedStep): string {
  return JSON.stringify([id, summary, risk]);
}

/** Known at once, before the server has planned again with the new approvals. */
export function isHeld(step: PlannedStep, approved: string[]): boolean {
  return step.approvals.some((id) => !approved.includes(id));
}
