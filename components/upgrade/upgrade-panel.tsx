import { RefreshCw } from "lucide-react";
import type { ReactElement } from "react";
import { ConnectionMarks } from "@/components/connections/connection-marks";
import { IconButton, Notice, Tabs } from "@/components/ui";
import { PanelHeader } from "@/components/workspace/panel-header";
import { isUnderWay } from "@/components/workspace/run-store";
import { useConnection, useHasSandbox, useRun, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { describeAddress } from "@/lib/upgrade/address";
import { HistoryTab } from "./history-tab";
import { NoSandbox } from "./no-sandbox";
import { PreviewTab } from "./preview-tab";
import { RevertView } from "./revert-view";
import { RunResult } from "./run-result";
import { RunView } from "./run-view";

const TABS = [
  { value: "preview", label: "Preview" },
  { value: "history", label: "History" },
] as const;

const VIEWS = { preview: PreviewTab, history: HistoryTab, revert: RevertView };

export function UpgradePanel(): ReactElement {
  const workspace = useWorkspaceStore();
  const tab = useWorkspace((state) => state.upgradeTab);
  const target = useWorkspace((state) => state.target);
  const isUrlEdited = useWorkspace((state) => state.isUrlEdited);
  const isRunning = useRun(isUnderWay);
  const dismiss = useRun((state) => state.dismiss);
  const connection = useConnection();
  const lookAgain = (): void => {
    dismiss();
    workspace.setState({ isUrlEdited: false });
    workspace.getState().lookAgain();
  };
  if (!useHasSandbox() && !connection) return <NoSandbox />;
  const View = VIEWS[tab];
  return (
    <>
      <PanelHeader title={`Upgrade ${connection?.name ?? "the Sandbox"}`}>
        <ConnectionMarks connection={connection} />
        <IconButton
          icon={RefreshCw}
          label="Look at the database again"
          className="-mr-1 ml-auto"
          disabled={isRunning}
          onClick={lookAgain}
        />
      </PanelHeader>
      <p className="wrap-anywhere -mt-2 px-4 pb-1.5 text-muted text-xs">
        {connection ? (
          <>
            <span className="font-mono">{describeAddress(connection.address)}</span>
            {connection.address.user && `, as ${connection.address.user}`}
          </>
        ) : (
          "This design's own built-in database, to try upgrades on"
        )}
      </p>
      {isRunning ? (
        <RunView />
      ) : (
        <Tabs
          label="Upgrade"
          className="flex-1"
          tabs={TABS}
          value={tab === "revert" ? "history" : tab}
          onChange={(upgradeTab) => workspace.setState({ upgradeTab })}
        >
          <RunResult />
          {isUrlEdited && (
            <Notice tone="warning" className="mx-4 mt-3">
              This connection's URL has been edited. Your ticks and answers were for the old one, so they are cleared.
            </Notice>
          )}
          {/* Nothing of one database's plan may stay on the screen while the next one's loads. */}
          <View key={JSON.stringify(target)} />
        </Tabs>
      )}
    </>
  );
}
