import type { ReactElement } from "react";
import { keepDatabaseChange } from "@/app/actions/upgrade";
import { Button, Notice } from "@/components/ui";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useWorkspaceStore } from "@/components/workspace/store";
import { applyChange } from "@/lib/design/change";

/** Takes into the design the one change that a step would undo. It is an edit like any other, with its undo. */
export function KeepButton({ stepId }: { stepId: string }): ReactElement {
  const workspace = useWorkspaceStore();
  const task = useTask();
  const keep = async (): Promise<void> => {
    const { save, target, decisions, editor } = workspace.getState();
    await save();
    const change = await resultOf(keepDatabaseChange({ target, choices: decisions.upgrade.choices, stepId }));
    editor.getState().edit("Keep a change from the database", (design) => applyChange(design, JSON.parse(change)));
  };
  return (
    <>
      <Button
        size="small"
        title="Takes just this change into the design"
        busy={task.busy}
        onClick={() => task.run(keep)}
      >
        Keep it in the design
      </Button>
      {task.error && (
        <Notice tone="danger" className="order-last w-full">
          {task.error}
        </Notice>
      )}
    </>
  );
}
