"use client";

import { type ComponentType, lazy, type ReactElement, Suspense, useEffect, useState } from "react";
import { AddConnectionDialog } from "@/components/connections/connection-form";
import { ConnectionsDialog } from "@/components/connections/connections-dialog";
import { ResetSandboxDialog } from "@/components/connections/reset-sandbox-dialog";
import { SandboxRowsDialog } from "@/components/connections/sandbox-rows-dialog";
import { DeletedDesignsDialog } from "@/components/designs/deleted-designs-dialog";
import {
  DeleteDesignDialog,
  DuplicateDesignDialog,
  NewDesignDialog,
  RenameDesignDialog,
} from "@/components/designs/design-dialogs";
import { RemovedDesignDialog } from "@/components/designs/removed-design-dialog";
import { VersionsPanel } from "@/components/designs/versions-panel";
import { EditorProvider, useEditor } from "@/components/editor";
import { ImportDialog } from "@/components/import/import-dialog";
import { Loading } from "@/components/workspace/load-state";
import {
  createWorkspaceStore,
  type DialogName,
  type OpenedDesign,
  type PanelName,
  useWorkspace,
  WorkspaceContext,
} from "@/components/workspace/store";
import { Banners } from "./banners/banners";
import { Editor } from "./editor";
import { TopBarActions, TopBarTitle } from "./top-bar/top-bar";
import { useSaving } from "./use-saving";
import { useWorkspaceCommands } from "./use-workspace-commands";

const PANELS: Record<PanelName, ComponentType> = {
  upgrade: lazy(async () => ({ default: (await import("@/components/upgrade/upgrade-panel")).UpgradePanel })),
  code: lazy(async () => ({ default: (await import("@/components/code/code-panel")).CodePanel })),
  versions: VersionsPanel,
};

const DIALOGS: Record<DialogName, ComponentType> = {
  import: ImportDialog,
  connections: ConnectionsDialog,
  addConnection: AddConnectionDialog,
  resetSandbox: ResetSandboxDialog,
  sandboxRows: SandboxRowsDialog,
  newDesign: NewDesignDialog,
  renameDesign: RenameDesignDialog,
  changeDialect: lazy(async () => ({
    default: (await import("@/components/designs/change-dialect-dialog")).ChangeDialectDialog,
  })),
  duplicateDesign: DuplicateDesignDialog,
  deleteDesign: DeleteDesignDialog,
  deletedDesigns: DeletedDesignsDialog,
};

/** One open design: the editor, with all that joins it to the store and to databases. */
export function Workspace({ opened }: { opened: OpenedDesign }): ReactElement {
  const [workspace] = useState(() => createWorkspaceStore(opened));
  useSaving(workspace);
  return (
    <WorkspaceContext value={workspace}>
      <EditorProvider store={workspace.getState().editor}>
        <Frame />
        <OpenDialog />
      </EditorProvider>
    </WorkspaceContext>
  );
}

function Frame(): ReactElement {
  const Panel = useWorkspace(({ panel }) => panel && PANELS[panel]);
  const showPanel = useWorkspace((state) => state.showPanel);
  const name = useEditor(({ design }) => design.name);
  useEffect(() => {
    document.title = `${name} · Modelwright`;
  }, [name]);
  return (
    <Editor
      title={<TopBarTitle />}
      actions={<TopBarActions />}
      banner={<Banners />}
      panel={
        Panel && (
          <Suspense fallback={<Loading label="Loading…" />}>
            <Panel />
          </Suspense>
        )
      }
      onClosePanel={() => showPanel(undefined)}
      commands={useWorkspaceCommands()}
    />
  );
}

function OpenDialog(): ReactElement | undefined {
  const Dialog = useWorkspace(({ dialog, status }) =>
    // The dialog that deletes is itself on its way to another design.
    status.removal && dialog !== "deleteDesign" ? RemovedDesignDialog : dialog && DIALOGS[dialog],
  );
  return (
    Dialog && (
      <Suspense>
        <Dialog />
      </Suspense>
    )
  );
}
