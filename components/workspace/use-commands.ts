import { Code, DatabaseZap, History, Import, Plug, Table2 } from "lucide-react";
import { useMemo } from "react";
import { useDesignCommands } from "@/components/designs/use-design-commands";
import type { Command } from "@/components/editor";
import { useWorkspaceStore } from "./store";

/** What the palette offers beside the editor's own commands. */
export function useCommands(): Command[] {
  const workspace = useWorkspaceStore();
  const designCommands = useDesignCommands();
  return useMemo(() => {
    const { showDialog, showPanel, preview } = workspace.getState();
    const showHistory = (): void => {
      showPanel("upgrade");
      if (!workspace.getState().isRunning) workspace.setState({ upgradeTab: "history" });
    };
    return [
      { label: "Preview upgrade", icon: DatabaseZap, shortcut: "Mod+U", run: preview },
      { label: "Show the code", icon: Code, shortcut: "Mod+E", run: () => showPanel("code") },
      { label: "Import…", icon: Import, run: () => showDialog("import") },
      { label: "History of upgrades", icon: History, run: showHistory },
      { label: "Add a connection…", icon: Plug, run: () => showDialog("addConnection") },
      { label: "View the Sandbox's rows", icon: Table2, run: () => showDialog("sandboxRows") },
      ...designCommands.flat(),
    ];
  }, [workspace, designCommands]);
}
