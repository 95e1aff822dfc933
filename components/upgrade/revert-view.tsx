import { type ReactElement, useCallback, useState } from "react";
import { previewRevert } from "@/app/actions/upgrade";
import type { PanelChoices } from "@/app/server/choices";
import { Button, Notice } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useWorkspace } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import { withAnswer } from "./answer-choice";
import { BlockerCard } from "./blocker-card";
import { RunButton } from "./run-button";
import { RunEnding } from "./run-ending";
import { RunProgress } from "./run-progress";
import { StepList } from "./step-list";
import { useRun } from "./use-run";

/** The preview of undoing the last upgrade. */
export function RevertView({ onBack, onDone }: { onBack: () => void; onDone: () => void }): ReactElement {
  const target = useWorkspace((state) => state.target);
  const round = useWorkspace((state) => state.databaseRound);
  const [choices, setChoices] = useState<PanelChoices>({});
  const preview = useLoaded(
    useCallback(() => resultOf(previewRevert({ target, choices })), [target, choices]),
    0,
    [round],
  );
  const run = useRun(({ outcome }) => outcome?.status === "applied" && onDone());
  const plan = preview.value;
  return (
    <>
      <div className="flex min-h-0 flex-1 flex-col gap-2 overflow-y-auto px-4 py-3 *:shrink-0">
        <h3 className="font-semibold">Revert the last upgrade</h3>
        {run.ending && <RunEnding ending={run.ending} />}
        {!plan && <LoadState of={preview} label="Working out the way back…" />}
        {plan?.notes.map((note) => (
          <Notice key={note} tone="warning">
            {note}
          </Notice>
        ))}
        <ul aria-label="Blockers" className="grid grid-cols-1 gap-2 empty:hidden">
          {plan?.blockers.map((blocker) => (
            <BlockerCard
              key={blocker.message}
              blocker={blocker}
              onAnswer={(wayOut, sql) => setChoices(withAnswer(choices, wayOut, sql))}
            />
          ))}
        </ul>
        {plan && <StepList steps={plan.steps} running={run.running} />}
      </div>
      {run.running ? (
        <RunProgress running={run.running} onCancel={run.cancel} />
      ) : (
        <div className="flex justify-end gap-2 border-t px-4 py-3">
          <Button onClick={onBack}>Back</Button>
          {plan && (
            <RunButton
              label={`Revert in ${counted(plan.steps.length, "step")}`}
              isDestructive
              disabled={preview.loading || plan.blockers.length > 0}
              onRun={(confirmation) =>
                run.start({ kind: "revert", choices, fingerprint: plan.fingerprint, confirmation })
              }
            />
          )}
        </div>
      )}
    </>
  );
}
