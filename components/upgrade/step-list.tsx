import { type ReactElement, useMemo, useState } from "react";
import { Badge, Button, Checkbox, Spinner, Switch } from "@/components/ui";
import { counted } from "@/lib/design/inflection";
import type { PlannedStep } from "@/lib/upgrade/plan";

import { RISKS, type Risk } from "./risks";
import { StepCard } from "./step-card";
import { isHeld, type PlanProps } from "./use-decisions";

const PAGE = 100;

export function StepList({ plan: { steps }, isLoading, choices, actions }: PlanProps): ReactElement {
  const [wanted, setWanted] = useState<Risk>();
  const [limit, setLimit] = useState(PAGE);
  const [isDetailed, setDetailed] = useState(true);
  const summaries = useMemo(() => new Map(steps.map(({ id, summary }) => [id, summary])), [steps]);
  const ofRisk = (risk?: string): PlannedStep[] => steps.filter((step) => step.risk === risk);
  const filter = ofRisk(wanted).length > 0 ? wanted : undefined;
  const listed = filter ? ofRisk(filter) : steps;
  const destructive = steps.filter((step) => step.destructive);
  const approved = choices.approve ?? [];
  return (
    <>
      <div className="flex flex-wrap items-center gap-1.5">
        {(Object.keys(RISKS) as Risk[])
          .filter((risk) => ofRisk(risk).length > 0)
          .map((risk) => (
            <button
              key={risk}
              type="button"
              title="Show only these"
              aria-pressed={risk === filter}
              className="flex rounded-md p-0.5 ring-accent aria-pressed:ring-2"
              onClick={() => setWanted(risk === filter ? undefined : risk)}
            >
              <Badge tone={RISKS[risk].tone}>
                {ofRisk(risk).length} {RISKS[risk].word}
              </Badge>
            </button>
          ))}
        {isLoading && <Spinner />}
        <Switch label="SQL and locks" className="ml-auto text-muted" checked={isDetailed} onChange={setDetailed} />
      </div>
      {destructive.length > 1 && (
        <Checkbox
          label={`Include all ${destructive.length} destructive steps`}
          className="px-0.5"
          checked={destructive.every(({ id }) => approved.includes(id))}
          onChange={(checked) => actions.approve(destructive, checked)}
        />
      )}
      <ol aria-label="Steps" className="grid grid-cols-1 gap-2">
        {listed.slice(0, limit).map((step) => (
          <StepCard
            key={step.id}
            step={step}
            isBrief={!isDetailed}
            isHeld={isHeld(step, choices)}
            waitsFor={step.approvals
              .filter((id) => id !== step.id && !approved.includes(id))
              .map((id) => summaries.get(id))
              .join("; ")}
            isApproved={approved.includes(step.id)}
            onApprove={actions.approve}
          />
        ))}
      </ol>
      {listed.length > limit && (
        <Button onClick={() => setLimit(limit * 4)}>Show more ({counted(listed.length - limit, "step")} left)</Button>
      )}
    </>
  );
}
