import { inflateSync, strFromU8, strToU8 } from "fflate";
import { createContext, use, useMemo } from "react";
import { createStore, type StoreApi, useStore } from "zustand";
import { chooseConnection, listConnections } from "@/app/actions/connections";
import type { PanelChoices } from "@/app/server/choices";
import type { DesignStatus } from "@/app/server/design-status";
import type { Target } from "@/app/server/target";
import { createEditorStore, type EditorStore } from "@/components/editor";
import { useDialect } from "@/components/editor/dialect";
import type { Design } from "@/lib/design/design";
import { DIALECTS, type Dialect, dialectOf } from "@/lib/design/dialect";
import { ModelwrightError } from "@/lib/design/error";
import { isSame } from "@/lib/design/same";
import { Outbox } from "@/lib/sync/outbox";
import { type LocalCopy, Replica, type ReplicaState } from "@/lib/sync/replica";
import type { PlannedStep } from "@/lib/upgrade/plan";
import type { Connection } from "@/prisma-free-db/connections";
import type { DesignRecord } from "@/prisma-free-db/designs";
import type { RunRecord } from "@/prisma-free-db/runs";
import { remoteOf } from "./remote";
import { resultOf } from "./requests";
import { createRunStore, type RunState, type RunStore } from "./run-store";

/** What the page is given. */
export interface OpenedDesign {
  id: string;
  revision: number;
  /** Its JSON, deflated and in base64. */
  packedDesign: string;
  /** The file that it is being edited in. */
  file?: string;
  /** What its Sandbox starts with. */
  seed: DesignRecord["seed"];
  /** Absent where the app has no sign-in. */
  user?: { name?: string };
  status: DesignStatus;
  run?: RunRecord;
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
  | "changeDialect"
  | "duplicateDesign"
  | "deleteDesign"
  | "deletedDesigns";

/** What the user has decided about a plan. */
export interface Decisions {
  choices: PanelChoices;
  /** Each as it was when it got its tick. */
  approved: PlannedStep[];
}

export const UNDECIDED: Decisions = { choices: {}, approved: [] };

/** All about an open design that is not the design itself. */
export interface WorkspaceState extends Pick<OpenedDesign, "id" | "file" | "seed" | "user" | "status" | "connections"> {
  editor: EditorStore;
  replica: Replica;
  sync: ReplicaState;
  target: Target;
  /** Goes up whenever the chosen database may have changed, so that what shows it looks again. */
  databaseRound: number;
  /** Set while a preview is shown, with the number of its steps once that is known. */
  previewed?: { count?: number };
  runs: RunStore;
  /** They are for the chosen database alone, and outlast a look at another tab or panel. */
  decisions: Record<RunRecord["kind"], Decisions>;
  /** Set when the chosen connection's URL was edited under a preview. */
  isUrlEdited?: boolean;
  panel?: PanelName;
  upgradeTab: "preview" | "history" | "revert";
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
  run: firstRun,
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
    const remote = remoteOf(opened.id, {
      connectionId: () => get().target.connectionId,
      onStatus(status) {
        const last = get().status;
        if (!isSame(status, last)) set({ status });
        if (status.runId !== undefined) runs.getState().notice(status.runId);
        // With its old stamp back, a list that failed to load is asked for again at the next status.
        if (status.connectionsStamp !== last.connectionsStamp)
          get()
            .reloadConnections()
            .catch(() => set({ status: { ...get().status, connectionsStamp: "" } }));
      },
    });
    const replica = new Replica({ revision, design }, local, remote, new Outbox(localStorage, opened.id));
    const runs = createRunStore(opened.id, firstRun, ({ kind, ending }, isOwn) => {
      const { decisions, upgradeTab, lookAgain } = get();
      const { online, expand } = decisions.upgrade.choices;
      if (isOwn && ending?.status === "changed")
        set({ decisions: { ...decisions, [kind]: { ...decisions[kind], approved: [] } } });
      if (isOwn && ending?.status === "applied")
        set({ decisions: { upgrade: { ...UNDECIDED, choices: { online, expand } }, revert: UNDECIDED } });
      // The next revert would be of another upgrade, which nobody has asked for.
      if (ending?.status === "applied" && upgradeTab === "revert") set({ upgradeTab: "history" });
      lookAgain();
    });
    /** Decisions were made about one database, so another starts afresh, and so does another URL under the same name. */
    const aimAt = (chosen: string | null): void => {
      const [last, target] = [
        get().target,
        targetOf(opened.id, chosen, fitting(get().connections, editor.getState().design)),
      ];
      if (isSame(target, last)) return;
      const isUrlEdited = target.connectionId === last.connectionId;
      if (!isUrlEdited) runs.getState().reset();
      set({
        target,
        decisions: { upgrade: UNDECIDED, revert: UNDECIDED },
        isUrlEdited: isUrlEdited && get().panel === "upgrade",
        upgradeTab: get().upgradeTab === "revert" ? "history" : get().upgradeTab,
      });
    };
    // A conversion, its undo or an import can each give the design another dialect, and so another Sandbox.
    editor.subscribe((now, before) => {
      if (now.design.dialect === before.design.dialect) return;
      aimAt(get().target.connectionId);
      runs.getState().reset();
      set({ decisions: { upgrade: UNDECIDED, revert: UNDECIDED }, upgradeTab: "preview" });
      get().lookAgain();
    });
    return {
      ...opened,
      editor,
      replica,
      sync: { status: "saved", hasUnsaved: false, isKept: true, conflicts: [] },
      target: targetOf(opened.id, connectionId, fitting(opened.connections, design)),
      databaseRound: 0,
      runs,
      decisions: { upgrade: UNDECIDED, revert: UNDECIDED },
      panel: firstRun && !firstRun.ending ? "upgrade" : undefined,
      upgradeTab: "preview",

      showPanel: (panel) => {
        // How a run ended was there to be read in the panel that now goes.
        if (get().panel === "upgrade" && panel !== "upgrade") runs.getState().dismiss();
        set({ panel, isUrlEdited: false });
      },
      showDialog: (dialog) => set({ dialog }),
      lookAgain: () => set({ databaseRound: get().databaseRound + 1 }),
      preview() {
        if (runs.getState().run?.ending?.status === "applied") runs.getState().dismiss();
        set({ panel: "upgrade", upgradeTab: "preview", databaseRound: get().databaseRound + 1 });
      },
      async save() {
        editor.getState().settle();
        if (await replica.exchange()) return;
        throw new ModelwrightError(
          get().sync.refusal ?? "The server is out of reach, so your edits are not saved yet.",
        );
      },
      async connectTo(chosen) {
        aimAt(chosen);
        await resultOf(chooseConnection(get().target));
      },
      async reloadConnections() {
        set({ connections: await resultOf(listConnections()) });
        aimAt(get().target.connectionId);
      },
    };
  });
}

function fitting(connections: Connection[], design: { dialect?: Dialect }): Connection[] {
  return connections.filter(({ address }) => dialectOf(address) === dialectOf(design));
}

/** A connection that is not among these gives the Sandbox. */
function targetOf(designId: string, connectionId: string | null, connections: Connection[]): Target {
  const connection = connections.find(({ id }) => id === connectionId);
  return connection ? { designId, connectionId, urlStamp: connection.urlStamp } : { designId, connectionId: null };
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

export function useRun<Slice>(selector: (state: RunState) => Slice): Slice {
  return useStore(useWorkspaceStore().getState().runs, selector);
}

/** Undefined stands for the Sandbox. */
export function useConnection(): Connection | undefined {
  return useWorkspace(({ connections, target }) => connections.find(({ id }) => id === target.connectionId));
}

export function useCloseDialog(): () => void {
  const showDialog = useWorkspace((state) => state.showDialog);
  return () => showDialog(undefined);
}

/** Those to a database of the design's own dialect. */
export function useFittingConnections(): Connection[] {
  const [connections, dialect] = [useWorkspace((state) => state.connections), useDialect()];
  return useMemo(() => fitting(connections, { dialect }), [connections, dialect]);
}

export function useHasSandbox(): boolean {
  return DIALECTS[useDialect()].hasSandbox;
}
