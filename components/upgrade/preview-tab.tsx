import { CircleCheck } from "lucide-react";
import { type ReactElement, useEffect } from "react";
import { useEditor } from "@/components/editor";
import { Button, EmptyState, Notice, Spinner } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { useConnection } from "@/components/workspace/store";
import { useChangeMarks } from "@/components/workspace/use-change-marks";
import { useSchemaVersion } from "@/components/workspace/use-schema-version";
import type { Plan } from "@/lib/upgrade/plan";
import { BlockerCard } from "./blocker-card";
import { GivenAnswers } from "./given-answers";
import { PreviewFooter } from "./preview-footer";
import { RunEnding } from "./run-ending";
import { RunProgress } from "./run-progress";
import { StepList } from "./step-list";
import { type Preview, usePreview } from "./use-preview";
import { type Run, useRun } from "./use-run";

const PATIENT_PROBE_MS = 120_000;

export function PreviewTab(): ReactElement {
  const preview = usePreview();
  const run = useRun(({ outcome }) => {
    if (outcome?.status === "applied") preview.startOver();
    if (outcome?.status === "changed") preview.approvals.setAll([]);
  });
  const { plan } = preview;
  // Once it has run, a plan is no longer true.
  const isSpent = plan.loading && plan.value?.fingerprint === run.ending?.outcome?.plan.fingerprint;
  const shown = isSpent ? undefined : plan.value;
  useChangeMarks(shown?.steps);
  // How the last run ended is news only until the next edit.
  const [schemaVersion, { forget }] = [useSchemaVersion(), run];
  useEffect(() => schemaVersion && forget(), [schemaVersion, forget]);
  return (
    <>
      {run.ending && (
        <div className="px-4 pt-3">
          <RunEnding ending={run.ending} />
        </div>
      )}
      {shown ? (
        <PlanView plan={shown} preview={preview} run={run} />
      ) : (
        <LoadState of={plan} label="Comparing the design with the database…" />
      )}
      {plan.error && <WayBack preview={preview} />}
      {run.running && <RunProgress running={run.running} onCancel={run.cancel} />}
      {!run.running && shown && shown.steps.length > 0 && <PreviewFooter plan={shown} preview={preview} run={run} />}
    </>
  );
}

function PlanView({ plan, preview, run }: { plan: Plan; preview: Preview; run: Run }): ReactElement {
  const { steps, blockers, likelyRenames, notes, server, unread } = plan;
  const name = useConnection()?.name ?? "The Sandbox";
  const isUnchecked = steps.some(({ risk }) => risk === "notChecked") && !preview.choices.probeTimeoutMs;
  return (
    <div
      aria-busy={preview.plan.loading}
      className="flex min-h-0 flex-1 flex-col gap-2 overflow-y-auto px-4 py-3 *:shrink-0"
    >
      <p className="flex h-5 items-center justify-between text-muted">
        PostgreSQL {server.version}
        {steps.length > 0 && !run.running && " · a preview changes nothing"}
        {preview.plan.loading && <Spinner />}
      </p>
      {notes.map((note) => (
        <Notice key={note}>{note}</Notice>
      ))}
      <ul aria-label="Blockers" className="grid grid-cols-1 gap-2 empty:hidden">
        {blockers.map((blocker) => (
          <BlockerCard key={blocker.message} blocker={blocker} onAnswer={preview.answer} />
        ))}
      </ul>
      {likelyRenames.map((likely) => (
        <Notice
          key={likely.rename}
          tone="accent"
          action={
            <Button size="small" onClick={() => preview.confirm(likely)}>
              Yes, it is a rename
            </Button>
          }
        >
          {likely.message}
        </Notice>
      ))}
      {isUnchecked && (
        <Notice
          tone="warning"
          action={
            <Button size="small" onClick={() => preview.choose({ probeTimeoutMs: PATIENT_PROBE_MS })}>
              Check again, for up to 2 minutes each
            </Button>
          }
        >
          Some steps were not checked against the rows, so they may fail.
        </Notice>
      )}
      <GivenAnswers steps={steps} />
      {steps.length > 0 && <StepList steps={steps} approvals={preview.approvals} running={run.running} />}
      {steps.length + blockers.length === 0 && (
        <EmptyState icon={CircleCheck} title={`${name} ${unread ? "has all that could be read" : "is up to date"}`}>
          Edit the design, and what that would do to the database shows here.
        </EmptyState>
      )}
    </div>
  );
}

/** A wrong answer or choice can be what stops the plan, and then its own control is gone with the plan. */
function WayBack({ preview: { choices, startOver } }: { preview: Preview }): ReactElement {
  const last = useEditor(({ past }) => past.at(-1)?.label);
  const undo = useEditor((state) => state.undo);
  return (
    <div className="flex gap-2 px-4">
      {last && (
        <Button size="small" onClick={undo}>
          Undo: {last}
        </Button>
      )}
      {(choices.fill || choices.using || choices.renames) && (
        <Button size="small" onClick={startOver}>
          Forget my answers
        </Button>
      )}
    </div>
  );
}
