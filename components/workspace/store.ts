import { inflateSync, strFromU8, strToU8 } from "fflate";
import { createContext, use } from "react";
import { createStore, type StoreApi, useStore } from "zustand";
import { chooseConnection, listConnections } from "@/app/actions/connections";
import type { Target } from "@/app/server/target";
import { createEditorStore, type EditorStore } from "@/components/editor";
import type { Design } from "@/lib/design/design";
import { ModelwrightError } from "@/lib/design/error";
import { Outbox } from "@/lib/sync/outbox";
import { type LocalCopy, Replica, type ReplicaState } from "@/lib/sync/replica";
import type { Connection } from "@/prisma-free-db/connections";
import { remoteOf } from "./remote";
import { resultOf } from "./requests";

/** What the page is given. */
export interface OpenedDesign {
  id: string;
  revision: number;
  /** Its JSON, deflated and in base64. */
  packedDesign: string;
  /** The file that it is being edited in. */
  file?: string;
  isDeleted: boolean;
  connectionId: string | null;
  connections: Connection[];
}

export type PanelName = "upgrade" | "code" | "versions";
export type DialogName =
  | "import"
  | "connections"
  | "addConnection"
  | "resetSandbox"
  | "sandboxRows"
  | "newDesign"
  | "renameDesign"
  | "duplicateDesign"
  | "deleteDesign"
  | "deletedDesigns";

/** All about an open design that is not the design itself. */
export interface WorkspaceState extends Pick<OpenedDesign, "id" | "file" | "isDeleted" | "connections"> {
  editor: EditorStore;
  replica: Replica;
  sync: ReplicaState;
  target: Target;
  /** Goes up whenever the chosen database may have changed, so that what shows it looks again. */
  databaseRound: number;
  /** Set while a preview is shown, with the number of its steps once that is known. */
  previewed?: { count?: number };
  /** While an upgrade runs, its panel and its connection stay. */
  isRunning: boolean;
  panel?: PanelName;
  upgradeTab: "preview" | "history";
  dialog?: DialogName;
  /** A failure of something that has no place of its own to show it. */
  failure?: string;

  showPanel(panel?: PanelName): void;
  showDialog(dialog?: DialogName): void;
  lookAgain(): void;
  /** Opens the upgrade panel on a fresh preview. */
  preview(): void;
  /** Ends once the store has every edit. The server works from the stored design. */
  save(): Promise<void>;
  connectTo(connectionId: string | null): Promise<void>;
  reloadConnections(): Promise<void>;
}

export type WorkspaceStore = StoreApi<WorkspaceState>;

export function createWorkspaceStore({
  revision,
  packedDesign,
  connectionId,
  ...opened
}: OpenedDesign): WorkspaceStore {
  const design: Design = JSON.parse(strFromU8(inflateSync(strToU8(atob(packedDesign), true))));
  const editor = createEditorStore(design);
  return createStore<WorkspaceState>((set, get) => {
    const local: LocalCopy = {
      read: () => editor.getState().design,
      settle: () => editor.getState().settle(),
      receive: (next) => editor.getState().receive(next),
      show: (sync) => set({ sync }),
    };
    const replica = new Replica({ revision, design }, local, remoteOf(opened.id), new Outbox(localStorage, opened.id));
    return {
      ...opened,
      editor,
      replica,
      sync: { status: "saved", hasUnsaved: false, isKept: true, conflicts: [] },
      target: { designId: opened.id, connectionId },
      databaseRound: 0,
      isRunning: false,
      upgradeTab: "preview",

      showPanel: (panel) => get().isRunning || set({ panel }),
      showDialog: (dialog) => set({ dialog: get().isRunning ? undefined : dialog }),
      lookAgain: () => set({ databaseRound: get().databaseRound + 1 }),
      preview: () =>
        get().isRunning || set({ panel: "upgrade", upgradeTab: "preview", databaseRound: get().databaseRound + 1 }),
      async save() {
        editor.getState().settle();
        if (await replica.exchange()) return;
        throw new ModelwrightError(
          get().sync.refusal ?? "The server is out of reach, so your edits are not saved yet.",
        );
      },
      async connectTo(chosen) {
        const target = { designId: opened.id, connectionId: chosen };
        set({ target });
        await resultOf(chooseConnection(target));
      },
      async reloadConnections() {
        const connections = await resultOf(listConnections());
        const { target } = get();
        const isGone = target.connectionId !== null && !connections.some(({ id }) => id === target.connectionId);
        set({ connections, target: isGone ? { ...target, connectionId: null } : target });
      },
    };
  });
}

export const WorkspaceContext = createContext<WorkspaceStore | undefined>(undefined);

export function useWorkspaceStore(): WorkspaceStore {
  const store = use(WorkspaceContext);
  if (!store) throw new Error("This component needs a Workspace above it.");
  return store;
}

export function useWorkspace<Slice>(selector: (state: WorkspaceState) => Slice): Slice {
  return useStore(useWorkspaceStore(), selector);
}

/** Undefined stands for the Sandbox. */
export function useConnection(): Connection | undefined {
  return useWorkspace(({ connections, target }) => connections.find(({ id }) => id === target.connectionId));
}

export function useCloseDialog(): () => void {
  const showDialog = useWorkspace((state) => state.showDialog);
  return () => showDialog(undefined);
}
