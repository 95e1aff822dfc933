import { type ReactElement, useState } from "react";
import type { RunRequest } from "@/app/server/choices";
import { Button } from "@/components/ui";
import { useConnection, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import { describeAddress } from "@/lib/upgrade/address";
import type { Connection } from "@/prisma-free-db/connections";
import { ConfirmDialog } from "./confirm-dialog";
import { isHeld, type PlanProps } from "./use-decisions";

/** Why the plan cannot be run as it is. */
export function obstacleTo({ plan, choices }: PlanProps, connection?: Connection): string | undefined {
  if (connection?.readOnly) return "This connection is marked read-only.";
  if (plan.cannotApply) return "This connection can only look.";
  if (plan.blockers.some(({ rename }) => rename === undefined))
    return `${counted(plan.blockers.length, "blocker")} in the way.`;
  if (plan.blockers.length > 0) return "Say first whether that is a rename.";
  if (plan.steps.length > 0 && plan.steps.every(({ afterDeploy }) => afterDeploy))
    return "All that is left waits for the deploy.";
  if (plan.steps.length > 0 && plan.steps.every((step) => isHeld(step, choices)))
    return plan.reverts ? "It runs whole, so each step that waits needs its tick." : "Each step waits for your tick.";
  return undefined;
}

interface RunButtonProps extends PlanProps {
  kind: RunRequest["kind"];
  /** Comes before the number of steps. */
  verb: string;
}

export function RunButton({ kind, verb, ...props }: RunButtonProps): ReactElement {
  const { plan, isLoading, choices } = props;
  const connection = useConnection();
  const target = useWorkspace((state) => state.target);
  const workspace = useWorkspaceStore();
  const start = (wanted: Omit<RunRequest, "id">): Promise<void> => {
    workspace.setState({ isUrlEdited: false });
    return workspace.getState().runs.getState().start(wanted);
  };
  const included = plan.steps.filter((step) => !isHeld(step, choices));
  const label = `${verb} ${counted((plan.reverts ? plan.steps : included).length, "step")}`;
  const request = { kind, target, choices, fingerprint: plan.fingerprint };
  // The run that was asked about, so that a preview which arrives behind the dialog is not the one confirmed.
  const [asked, setAsked] = useState<{ label: string; request: typeof request }>();
  return (
    <>
      <Button
        variant={included.some(({ risk }) => risk === "losesData") ? "danger" : "primary"}
        disabled={isLoading || obstacleTo(props, connection) !== undefined}
        onClick={() => (connection?.production ? setAsked({ label, request }) : start(request))}
      >
        {label}
      </Button>
      {asked && connection && (
        <ConfirmDialog
          title={`${asked.label} on ${connection.name}?`}
          description={describeAddress(connection.address)}
          verb={asked.label}
          onConfirm={(confirmation) => start({ ...asked.request, confirmation })}
          onClose={() => setAsked(undefined)}
        />
      )}
    </>
  );
}
