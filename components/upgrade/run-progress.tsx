import type { ReactElement } from "react";
import { Button } from "@/components/ui";
import type { Running } from "./use-run";

export function RunProgress({ running, onCancel }: { running: Running; onCancel: () => void }): ReactElement {
  const { step, waiting, finishedIds, isCancelling } = running;
  return (
    <div className="grid grid-cols-1 gap-2 border-t px-4 py-3">
      <div className="flex items-center gap-3">
        <div role="status" className="wrap-anywhere min-w-0 flex-1">
          <p className="font-medium">
            {step ? `Step ${step.position} of ${step.total}: ${step.summary}` : "Checking the database again…"}
          </p>
          {waiting && <p className="text-warning">{waiting}</p>}
        </div>
        <Button busy={isCancelling} onClick={onCancel}>
          Cancel
        </Button>
      </div>
      <div className="h-1.5 overflow-hidden rounded-full bg-hover">
        <div
          className="h-full bg-accent transition-[width]"
          style={{ width: `${(100 * finishedIds.size) / (step?.total ?? 1)}%` }}
        />
      </div>
    </div>
  );
}
