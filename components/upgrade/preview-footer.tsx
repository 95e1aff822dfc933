import { Download } from "lucide-react";
import type { ReactElement } from "react";
import { scriptUpgrade } from "@/app/actions/upgrade";
import { useDialect } from "@/components/editor/dialect";
import { Button, Checkbox, Notice } from "@/components/ui";
import { download, fileStem } from "@/components/workspace/download";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useConnection, useWorkspace } from "@/components/workspace/store";
import { DIALECTS } from "@/lib/design/dialect";
import { counted } from "@/lib/design/inflection";
import { obstacleTo, RunButton } from "./run-button";
import { isHeld, type PlanProps } from "./use-decisions";

export function PreviewFooter(props: PlanProps): ReactElement {
  const { plan, isLoading, choices } = props;
  const { choose } = props.actions;
  const target = useWorkspace((state) => state.target);
  const connection = useConnection();
  const { lowLock, expand: canExpand, atomic } = DIALECTS[useDialect()].upgrades;
  const scripting = useTask();
  const held = plan.steps.filter((step) => isHeld(step, choices)).length;
  const isReady = !isLoading && plan.blockers.length === 0 && held < plan.steps.length;
  const downloadScript = async (): Promise<void> =>
    download(
      `upgrade-${fileStem(connection?.name ?? "sandbox")}.sql`,
      await resultOf(scriptUpgrade({ target, choices })),
    );
  const state = (): string => {
    if (held > 0 && plan.steps.every((step) => step.afterDeploy || !isHeld(step, choices)))
      return `${counted(held, "step")} left for after the deploy.`;
    if (held > 0) return `${counted(held, "step")} held back.`;
    if (!atomic) return "Runs step by step. A failure leaves the earlier steps.";
    return choices.online ? "Runs step by step, and can be resumed." : "Runs in one transaction.";
  };
  return (
    <div className="grid grid-cols-1 gap-2 border-t px-4 pt-2 pb-3">
      <div className="flex flex-wrap items-center gap-x-5 empty:hidden">
        {lowLock && (
          <span
            className="flex"
            title="Builds indexes and checks rules without holding writers up. It gives up the single transaction."
          >
            <Checkbox
              label="Low-lock mode"
              checked={choices.online ?? false}
              onChange={(online) => choose({ online })}
            />
          </span>
        )}
        {canExpand && (
          <span
            className="flex"
            title="Does only what old and new code can both run with. Upgrade again without it after the deploy."
          >
            <Checkbox
              label="Keep old code running"
              checked={choices.expand ?? false}
              onChange={(expand) => choose({ expand })}
            />
          </span>
        )}
        {plan.steps.some(({ destructive, afterDeploy }) => destructive && !afterDeploy) && (
          <Checkbox
            label="Keep a copy of what is destroyed"
            checked={choices.keep ?? true}
            onChange={(keep) => choose({ keep })}
          />
        )}
      </div>
      {scripting.error && <Notice tone="danger">{scripting.error}</Notice>}
      <div className="flex items-center gap-2">
        <p className="flex-1 text-muted text-xs">{obstacleTo(props, connection) ?? state()}</p>
        <Button icon={Download} busy={scripting.busy} disabled={!isReady} onClick={() => scripting.run(downloadScript)}>
          Download SQL
        </Button>
        <RunButton kind="upgrade" verb="Apply" {...props} />
      </div>
    </div>
  );
}
