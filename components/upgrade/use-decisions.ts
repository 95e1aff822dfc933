import { useMemo } from "react";
import type { PanelChoices, RunRequest } from "@/app/server/choices";
import { type Decisions, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import type { Plan, PlannedStep, WayOut } from "@/lib/upgrade/plan";

export interface DecisionActions {
  choose(choices: PanelChoices): void;
  /** An answer that has no column in the design to be kept with holds for one run, as a choice. */
  answerOnce(wayOut: WayOut, sql: string): void;
  approve(steps: PlannedStep[], isApproved: boolean): void;
  /** Withdraws each approval whose step is gone from `steps`, or would now destroy something else. */
  holdAgainst(steps: PlannedStep[]): void;
  forgetAnswers(): void;
}

/** A plan, with what the user has decided about it. */
export interface PlanProps {
  plan: Plan;
  /** A newer one is on its way. */
  isLoading: boolean;
  choices: PanelChoices;
  actions: DecisionActions;
}

/** The choices and ticks for an upgrade or a revert, as the server takes them, and the ways to change them. */
export function useDecisions(kind: RunRequest["kind"]): [PanelChoices, DecisionActions] {
  const workspace = useWorkspaceStore();
  const decided = useWorkspace(({ decisions }) => decisions[kind]);
  const choices = useMemo(() => ({ ...decided.choices, approve: decided.approved.map(({ id }) => id) }), [decided]);
  const actions = useMemo((): DecisionActions => {
    const read = (): Decisions => workspace.getState().decisions[kind];
    const write = (next: Partial<Decisions>): void =>
      workspace.setState(({ decisions }) => ({ decisions: { ...decisions, [kind]: { ...read(), ...next } } }));
    // A new decision makes a new plan, which the last run's result says nothing about.
    const decide = (next: Partial<Decisions>): void => {
      workspace.getState().runs.getState().dismiss();
      workspace.setState({ isUrlEdited: false });
      write(next);
    };
    const choose = (next: PanelChoices): void => decide({ choices: { ...read().choices, ...next } });
    return {
      choose,
      answerOnce(wayOut, sql) {
        if (wayOut.kind === "redefine") return;
        const list = wayOut.kind === "fill" ? "fill" : "using";
        const others = read().choices[list]?.filter((item) => !item.startsWith(`${wayOut.target}=`)) ?? [];
        choose({ [list]: [...others, `${wayOut.target}=${sql}`] });
      },
      approve(steps, isApproved) {
        const ids = new Set(steps.map(({ id }) => id));
        decide({ approved: [...read().approved.filter(({ id }) => !ids.has(id)), ...(isApproved ? steps : [])] });
      },
      holdAgainst(steps) {
        const present = new Set(steps.map(consentOf));
        const approved = read().approved.filter((step) => present.has(consentOf(step)));
        if (approved.length < read().approved.length) write({ approved });
      },
      forgetAnswers() {
        const { online, expand, keep } = read().choices;
        decide({ choices: { online, expand, keep } });
      },
    };
  }, [workspace, kind]);
  return [choices, actions];
}

/** Not the count of rows, which on a live table is another at each look. */
function consentOf({ id, summary, risk, undoes }: PlannedStep): string {
  return JSON.stringify([id, summary, risk, undoes]);
}

/** Known at once, before the server has planned again with the new approvals. */
export function isHeld(step: PlannedStep, { approve = [] }: PanelChoices): boolean {
  return step.afterDeploy === true || step.approvals.some((id) => !approve.includes(id));
}
