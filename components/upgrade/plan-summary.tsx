import type { ReactElement } from "react";
import { summarizePlan } from "./summary-lines";
import { isHeld, type PlanProps } from "./use-decisions";

const COLOURS = { calm: "text-ink", warning: "text-warning", danger: "text-danger" };

/** What pressing the button would do, at a glance. It follows the ticks, and stands below the steps so that none moves when it grows. */
export function PlanSummary({ plan, choices }: Pick<PlanProps, "plan" | "choices">): ReactElement | undefined {
  const included = plan.steps.filter((step) => plan.reverts || !isHeld(step, choices));
  if (included.length === 0) return undefined;
  return (
    <section aria-label="Summary" className="shrink-0 border-t bg-sunken px-4 py-1.5 text-xs">
      <dl className="grid grid-cols-[auto_minmax(0,1fr)] gap-x-4 gap-y-0.5">
        {summarizePlan(included, choices).map(({ topic, text, level }) => (
          <div key={topic} className="contents">
            <dt className="text-muted">{topic}</dt>
            <dd className={`wrap-anywhere ${COLOURS[level]}`}>{text}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
