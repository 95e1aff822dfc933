import type { ReactElement } from "react";
import { Button, Spinner } from "@/components/ui";
import type { ImportProgress } from "@/lib/import/imported";
import { describeProgress } from "@/lib/import/progress";

export interface ProgressBarProps {
  title: string;
  progress: ImportProgress;
  /** The word on the button that ends it. */
  stop: string;
  onStop: () => void;
}

export function ProgressBar({ title, progress, stop, onStop }: ProgressBarProps): ReactElement {
  const { done = 0, total = 0 } = progress.count ?? {};
  return (
    <div className="grid grid-cols-1 gap-2 rounded-lg border px-3 py-2.5">
      <div className="flex items-center gap-3">
        <Spinner />
        <div className="min-w-0 flex-1">
          <p role="status" className="truncate font-medium">
            {title}
          </p>
          <p className="truncate text-muted tabular-nums">{describeProgress(progress)}</p>
        </div>
        <Button onClick={onStop}>{stop}</Button>
      </div>
      <div
        role="progressbar"
        aria-label={progress.stage}
        {...(total > 0 && { "aria-valuenow": done, "aria-valuemax": total })}
        className="h-1.5 overflow-hidden rounded-full bg-hover"
      >
        {total > 0 ? (
          <div key={progress.stage} className="h-full bg-accent" style={{ width: `${(100 * done) / total}%` }} />
        ) : (
          <div className="h-full animate-pulse bg-accent-soft" />
        )}
      </div>
    </div>
  );
}
