import { type ReactElement, useMemo, useState } from "react";
import { Badge, Button, Checkbox, Spinner, Switch, type Tone } from "@/components/ui";
import { counted } from "@/lib/design/inflection";
import type { PlannedStep } from "@/lib/upgrade/plan";

import { RISKS } from "./risks";
import { StepCard } from "./step-card";
import { isHeld, type PlanProps } from "./use-decisions";

const PAGE = 100;

interface Filter {
  words: string;
  tone: Tone;
  test: (step: PlannedStep) => boolean;
}

const FILTERS: Filter[] = [
  ...Object.entries(RISKS).map(
    ([risk, { word, tone }]): Filter => ({
      words: word,
      tone,
      test: (step) => step.risk === risk && !(step.undoes && risk === "safe"),
    }),
  ),
  { words: "changed by hand", tone: "warning", test: ({ undoes }) => undoes === "handChange" },
  { words: "to decide", tone: "accent", test: ({ id, approvals }) => approvals.includes(id) },
];

export function StepList({ plan: { steps, reverts }, isLoading, choices, actions }: PlanProps): ReactElement {
  const [wanted, setWanted] = useState<Filter>();
  const [limit, setLimit] = useState(PAGE);
  const [isDetailed, setDetailed] = useState(true);
  const summaries = useMemo(() => new Map(steps.map(({ id, summary }) => [id, summary])), [steps]);
  const filter = wanted && steps.some(wanted.test) ? wanted : undefined;
  const listed = filter ? steps.filter(filter.test) : steps;
  // Somebody else's work is undone one tick at a time.
  const destructive = steps.filter(({ id, approvals, undoes }) => approvals.includes(id) && !undoes);
  const approved = choices.approve ?? [];
  return (
    <>
      <div className="flex flex-wrap items-center gap-1">
        {FILTERS.filter(({ test }) => steps.some(test)).map((one) => (
          <button
            key={one.words}
            type="button"
            title="Show only these"
            aria-pressed={one === filter}
            className="flex rounded-md p-0.5 ring-accent aria-pressed:ring-2"
            onClick={() => setWanted(one === filter ? undefined : one)}
          >
            <Badge tone={one.tone}>
              {steps.filter(one.test).length} {one.words}
            </Badge>
          </button>
        ))}
        <span className="ml-auto size-4 text-muted">{isLoading && <Spinner />}</span>
        <Switch label="SQL and locks" className="text-muted" checked={isDetailed} onChange={setDetailed} />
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
            isHeld={reverts ? step.approvals.includes(step.id) && !approved.includes(step.id) : isHeld(step, choices)}
            canKeep={!reverts}
            waitsFor={(reverts ? [] : step.approvals)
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
