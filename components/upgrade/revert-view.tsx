import { type ReactElement, useCallback } from "react";
import { previewRevert } from "@/app/actions/upgrade";
import { Button } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { LocalTime } from "@/components/workspace/local-time";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useConnection, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { PlanView } from "./plan-view";
import { obstacleTo, RunButton } from "./run-button";
import { useDecisions } from "./use-decisions";

/** The preview of undoing the last upgrade, or the last revert. */
export function RevertView(): ReactElement {
  const workspace = useWorkspaceStore();
  const connection = useConnection();
  const target = useWorkspace((state) => state.target);
  const round = useWorkspace((state) => state.databaseRound);
  const [choices, actions] = useDecisions("revert");
  const preview = useLoaded(
    useCallback(() => resultOf(previewRevert({ target, choices })), [target, choices]),
    0,
    [round],
  );
  const props = preview.value && { plan: preview.value, isLoading: preview.loading, choices, actions };
  const undone = preview.value?.reverts;
  return (
    <>
      {undone && (
        <div className="px-4 pt-3">
          <h3 className="font-semibold">
            {undone.kind === "revert" ? "Undo revert" : "Revert upgrade"} {undone.id}
          </h3>
          <p className="wrap-anywhere text-muted text-xs">
            It was applied on <LocalTime at={undone.appliedAt} />, by {undone.by}, from {undone.designName}. Only its
            own steps are undone, and the design stays as it is.
          </p>
        </div>
      )}
      {props ? (
        <PlanView {...props} onAnswer={actions.answerOnce} />
      ) : (
        <LoadState of={preview} label="Working out the way back…" />
      )}
      <div className="mt-auto flex items-center gap-2 border-t px-4 py-3">
        <p className="flex-1 text-muted text-xs">{props && obstacleTo(props, connection)}</p>
        <Button onClick={() => workspace.setState({ upgradeTab: "history" })}>Back</Button>
        {props && <RunButton kind="revert" verb={choices.undoRevert ? "Undo in" : "Revert in"} {...props} />}
      </div>
    </>
  );
}
