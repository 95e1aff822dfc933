import { type ReactElement, type ReactNode, useEffect } from "react";
import { Button, Checkbox, Notice } from "@/components/ui";
import type { WayOut } from "@/lib/upgrade/plan";
import { BlockerCard } from "./blocker-card";
import { GivenAnswers } from "./given-answers";
import { PlanSummary } from "./plan-summary";
import { RenameQuestion } from "./rename-question";
import { StepList } from "./step-list";
import type { PlanProps } from "./use-decisions";

const PATIENT_PROBE_MS = 120_000;

interface PlanViewProps extends PlanProps {
  onAnswer: (wayOut: WayOut, sql: string) => void;
  /** Stands before the steps. */
  children?: ReactNode;
}

/** The body of a preview, of an upgrade and of a revert alike. What needs an answer comes first. */
export function PlanView({ onAnswer, children, ...props }: PlanViewProps): ReactElement {
  const { plan, isLoading, choices, actions } = props;
  const { steps, blockers, notes } = plan;
  useEffect(() => actions.holdAgainst(steps), [actions, steps]);
  const isUnchecked = steps.some(({ risk }) => risk === "notChecked") && !choices.probeTimeoutMs;
  return (
    <>
      <div aria-busy={isLoading} className="flex min-h-0 flex-1 flex-col gap-2 overflow-y-auto px-4 py-3 *:shrink-0">
        {plan.cannotApply && <Notice tone="accent">{plan.cannotApply}</Notice>}
        {plan.unserved?.map((message) => (
          <Notice key={message} tone="warning">
            {message}
          </Notice>
        ))}
        {plan.likelyRenames.map((likely) => (
          <RenameQuestion key={likely.rename} likely={likely} choices={choices} actions={actions} />
        ))}
        <ul aria-label="Blockers" className="grid grid-cols-1 gap-2 empty:hidden">
          {blockers
            .filter(({ rename }) => rename === undefined)
            .map((blocker) => (
              <BlockerCard key={blocker.message} blocker={blocker} onAnswer={onAnswer} />
            ))}
        </ul>
        {plan.subscribers && (
          <Checkbox
            label="The subscribers are ready"
            checked={choices.subscribersReady ?? false}
            onChange={(subscribersReady) => actions.choose({ subscribersReady })}
          />
        )}
        {notes.map((note) => (
          <Notice key={note}>{note}</Notice>
        ))}
        {isUnchecked && (
          <Notice
            tone="warning"
            action={
              <Button size="small" onClick={() => actions.choose({ probeTimeoutMs: PATIENT_PROBE_MS })}>
                Check again, for up to 2 minutes each
              </Button>
            }
          >
            Some steps were not checked against the rows, so they may fail.
          </Notice>
        )}
        <GivenAnswers {...props} />
        {children}
        {steps.length > 0 && <StepList {...props} />}
      </div>
      {blockers.length === 0 && <PlanSummary plan={plan} choices={choices} />}
    </>
  );
}
