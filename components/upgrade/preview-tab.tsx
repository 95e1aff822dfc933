import { CircleCheck } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import type { PanelChoices } from "@/app/server/choices";
import { useEditor, useEditorStore } from "@/components/editor";
import { Button, EmptyState } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { useConnection } from "@/components/workspace/store";
import { useChangeMarks } from "@/components/workspace/use-change-marks";
import type { Design } from "@/lib/design/design";
import { answerBlocker } from "@/lib/upgrade/answer";
import type { WayOut } from "@/lib/upgrade/plan";
import { PlanView } from "./plan-view";
import { PreviewFooter } from "./preview-footer";
import { type DecisionActions, useDecisions } from "./use-decisions";
import { usePreview } from "./use-preview";

export function PreviewTab(): ReactElement {
  const editor = useEditorStore();
  const [choices, actions] = useDecisions("upgrade");
  const preview = usePreview(choices);
  const plan = preview.value;
  const name = useConnection()?.name ?? "The Sandbox";
  useChangeMarks(plan?.steps);
  const [lastPlanned, setLastPlanned] = useState<Design>();
  useEffect(() => plan && setLastPlanned(editor.getState().design), [plan, editor]);
  if (!plan) {
    return (
      <>
        <LoadState of={preview} label="Comparing the design with the database…" />
        {preview.error && !preview.isOfConnection && (
          <WayBack lastPlanned={lastPlanned} choices={choices} actions={actions} />
        )}
      </>
    );
  }
  const { edit } = editor.getState();
  const answer = (wayOut: WayOut, sql: string): void => {
    if (wayOut.kind !== "redefine" && wayOut.columnId === undefined) actions.answerOnce(wayOut, sql);
    else edit("Answer a blocker", (design) => answerBlocker(design, wayOut, sql));
  };
  return (
    <>
      <PlanView plan={plan} isLoading={preview.loading} choices={choices} actions={actions} onAnswer={answer}>
        {plan.steps.length + plan.blockers.length === 0 && (
          <EmptyState
            icon={CircleCheck}
            title={`${name} ${plan.unread ? "has all that could be read" : "is up to date"}`}
          >
            Edit the design, and what that would do to the database shows here.
          </EmptyState>
        )}
      </PlanView>
      {plan.steps.length > 0 && (
        <PreviewFooter plan={plan} isLoading={preview.loading} choices={choices} actions={actions} />
      )}
    </>
  );
}

interface WayBackProps {
  /** The design as it was when a preview last worked. */
  lastPlanned?: Design;
  choices: PanelChoices;
  actions: DecisionActions;
}

/** A wrong answer or choice can be what stops the plan, and then its own control is gone with the plan. */
function WayBack({ lastPlanned, choices, actions }: WayBackProps): ReactElement {
  const last = useEditor(({ past }) => past.at(-1));
  const undo = useEditor((state) => state.undo);
  return (
    <div className="flex gap-2 px-4">
      {last && last.before === lastPlanned && (
        <Button size="small" onClick={undo}>
          Undo: {last.label}
        </Button>
      )}
      {(choices.fill || choices.using || choices.renames) && (
        <Button size="small" onClick={actions.forgetAnswers}>
          Forget my answers
        </Button>
      )}
    </div>
  );
}
