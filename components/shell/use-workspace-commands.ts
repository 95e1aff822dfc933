import { Code, Database, DatabaseZap, History, Import, Plug, RotateCcw, Settings2, Table2, X } from "lucide-react";
import { useMemo } from "react";
import type { Command } from "@/components/commands/command";
import { useDesignCommands } from "@/components/designs/use-design-commands";
import { useFittingConnections, useHasSandbox, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";

/** What the palette offers beside the editor's own commands. */
export function useWorkspaceCommands(): Command[] {
  const workspace = useWorkspaceStore();
  const designCommands = useDesignCommands();
  const runInBackground = useBackgroundAction();
  const connections = useWorkspace((state) => state.connections);
  const [fitting, hasSandbox] = [useFittingConnections(), useHasSandbox()];
  const chosenId = useWorkspace(({ target }) => target.connectionId);
  const panel = useWorkspace((state) => state.panel);
  return useMemo(() => {
    const { showDialog, showPanel, preview, connectTo } = workspace.getState();
    const showHistory = (): void => {
      showPanel("upgrade");
      workspace.setState({ upgradeTab: "history" });
    };
    return [
      { label: "Preview upgrade", icon: DatabaseZap, shortcut: "Mod+U", keywords: "apply migrate plan", run: preview },
      {
        label: panel === "code" ? "Hide the code" : "Show the code",
        icon: Code,
        shortcut: "Mod+E",
        keywords: "export download drizzle sql dbml mermaid svg png",
        run: () => showPanel(panel === "code" ? undefined : "code"),
      },
      { label: "Close the panel", icon: X, enabled: panel !== undefined, run: () => showPanel(undefined) },
      { label: "Import…", icon: Import, run: () => showDialog("import") },
      { label: "History of upgrades", icon: History, keywords: "revert", run: showHistory },
      ...[...(hasSandbox ? [{ id: null, name: "Sandbox" }] : []), ...fitting].map(({ id, name }) => ({
        label: `Database: ${name}`,
        icon: Database,
        enabled: id !== chosenId,
        run: () => runInBackground(() => connectTo(id)),
      })),
      { label: "Add a connection…", icon: Plug, run: () => showDialog("addConnection") },
      {
        label: "Compare or edit connections…",
        keywords: "databases status behind drift",
        icon: Settings2,
        enabled: connections.length > 0,
        run: () => showDialog("connections"),
      },
      {
        label: "View the Sandbox's rows",
        icon: Table2,
        keywords: "sample data",
        enabled: hasSandbox,
        run: () => showDialog("sandboxRows"),
      },
      { label: "Reset the Sandbox…", icon: RotateCcw, enabled: hasSandbox, run: () => showDialog("resetSandbox") },
      ...designCommands.flat(),
    ];
  }, [workspace, designCommands, runInBackground, connections, fitting, hasSandbox, chosenId, panel]);
}
