import { RefreshCw } from "lucide-react";
import type { ReactElement } from "react";
import { ConnectionMarks } from "@/components/connections/connection-marks";
import { IconButton, Tabs } from "@/components/ui";
import { PanelHeader } from "@/components/workspace/panel-header";
import { useLoaded } from "@/components/workspace/requests";
import { useConnection, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { HistoryTab } from "./history-tab";
import { PreviewTab } from "./preview-tab";

const TABS = [
  { value: "preview", label: "Preview" },
  { value: "history", label: "History" },
] as const;

export function UpgradePanel(): ReactElement {
  const workspace = useWorkspaceStore();
  const tab = useWorkspace((state) => state.upgradeTab);
  const isRunning = useWorkspace((state) => state.isRunning);
  const connection = useConnection();
  // Someone else may have marked the connection since this page was loaded.
  useLoaded(workspace.getState().reloadConnections, 0, [useWorkspace((state) => state.databaseRound)]);
  // Approvals and answers are for one database, so another starts afresh.
  const key = JSON.stringify([connection?.id, connection?.address]);
  return (
    <>
      <PanelHeader title={`Upgrade ${connection?.name ?? "the Sandbox"}`}>
        <ConnectionMarks connection={connection} />
        <IconButton
          icon={RefreshCw}
          label="Look at the database again"
          className="-mr-1 ml-auto"
          disabled={isRunning}
          onClick={workspace.getState().lookAgain}
        />
      </PanelHeader>
      <Tabs
        label="Upgrade"
        className="flex-1"
        tabs={TABS}
        value={tab}
        onChange={(upgradeTab) => isRunning || workspace.setState({ upgradeTab })}
      >
        {tab === "preview" ? <PreviewTab key={key} /> : <HistoryTab key={key} />}
      </Tabs>
    </>
  );
}
