import { Check, Circle } from "lucide-react";
import type { ReactElement } from "react";
import { Button, classes, Notice, ScrollRegion, Spinner } from "@/components/ui";
import { Loading } from "@/components/workspace/load-state";
import { LocalTime } from "@/components/workspace/local-time";
import { useRun, useWorkspace } from "@/components/workspace/store";
import { rowsDoneWords } from "@/lib/upgrade/rows-done";
import { progressWords } from "./run-words";

const MARKS = {
  finished: <Check role="img" aria-label="Done" className="size-4 shrink-0 text-success" />,
  running: <Spinner />,
  waiting: <Circle aria-hidden className="size-4 shrink-0 p-0.5 text-line-strong" />,
};

/** An apply or a revert that is under way, whoever started it. It stands in place of the preview, which is no longer true. */
export function RunView(): ReactElement {
  const { run, trouble, cancel } = useRun((state) => state);
  const designId = useWorkspace((state) => state.id);
  if (!run) return <Loading label="Starting…" />;
  const { progress, seconds } = run;
  return (
    <>
      <div className="grid grid-cols-1 gap-2 border-y px-4 py-3">
        <div className="flex items-baseline gap-3">
          <h3 className="flex-1 font-semibold">{run.kind === "revert" ? "A revert" : "An upgrade"} is running</h3>
          <span className="text-muted text-xs tabular-nums">
            {Math.floor(seconds / 60)}:{String(seconds % 60).padStart(2, "0")}
          </span>
        </div>
        <div
          role="progressbar"
          aria-label="Steps done"
          aria-valuenow={progress?.finished}
          aria-valuemax={progress?.total}
          className="h-1.5 overflow-hidden rounded-full bg-hover"
        >
          <div
            className="h-full bg-accent transition-[width]"
            style={{
              width: `${(100 * ((progress?.finished ?? 0) + (progress?.rows?.share ?? 0))) / (progress?.total || 1)}%`,
            }}
          />
        </div>
        <p role="status" className="wrap-anywhere">
          {progressWords(run)}
        </p>
        {progress?.rows && <p className="wrap-anywhere text-muted tabular-nums">{rowsDoneWords(progress.rows)}</p>}
        {progress?.waiting && <Notice tone="warning">{progress.waiting}</Notice>}
        {trouble && <Notice tone="danger">{trouble}</Notice>}
      </div>
      <ScrollRegion label="Steps of the run" className="flex-1 px-4 py-3">
        <ol className="grid grid-cols-1 gap-1.5">
          {progress?.steps.map(({ position, summary, state }) => (
            <li key={position} className={classes("flex gap-2", state === "running" ? "font-medium" : "text-muted")}>
              <span className="mt-0.5">{MARKS[state]}</span>
              <span className="wrap-anywhere">{summary}</span>
            </li>
          ))}
        </ol>
      </ScrollRegion>
      <div className="flex items-center gap-3 border-t px-4 py-3">
        <p className="wrap-anywhere flex-1 text-muted text-xs">
          Started <LocalTime at={run.startedAt} />
          {run.startedBy && ` by ${run.startedBy}`}
          {run.designId !== designId && `, from the design ${run.designName}`}. It goes on if you close this tab.
        </p>
        <Button busy={run.isCancelling} onClick={cancel}>
          Cancel
        </Button>
      </div>
    </>
  );
}
