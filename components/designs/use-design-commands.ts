import {
  ArchiveRestore,
  Copy,
  Database,
  Download,
  FolderOpen,
  History,
  PawPrint,
  Pencil,
  Plus,
  Trash2,
} from "lucide-react";
import { useMemo } from "react";
import type { Command } from "@/components/commands/command";
import { pickFiles } from "@/components/workspace/pick-files";
import { useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { ModelwrightError } from "@/lib/design/error";
import { downloadDesign } from "./download-design";
import { useCreateDesign } from "./use-create-design";

const LARGEST_FILE_MB = 100;

/** In the groups in which the menu shows them. */
export function useDesignCommands(): Command[][] {
  const workspace = useWorkspaceStore();
  const create = useCreateDesign();
  const runInBackground = useBackgroundAction();
  return useMemo(() => {
    const { showDialog, showPanel, editor, file: ownFile } = workspace.getState();
    const openFile = async (): Promise<void> => {
      const [file] = await pickFiles({ accept: ".json" });
      if (!file) return;
      if (file.size > LARGEST_FILE_MB * 1e6) {
        throw new ModelwrightError(`${file.name} is over ${LARGEST_FILE_MB} MB, which is more than a design can be.`);
      }
      await create({ from: "text", text: await file.text(), source: file.name });
    };
    return [
      [
        { label: "New design…", icon: Plus, run: () => showDialog("newDesign") },
        {
          label: "New from the example",
          icon: PawPrint,
          run: () => runInBackground(() => create({ from: "example" })),
        },
        { label: "Open a design file…", icon: FolderOpen, run: () => runInBackground(openFile) },
        { label: "Deleted designs…", icon: ArchiveRestore, run: () => showDialog("deletedDesigns") },
      ],
      [
        { label: "Rename this design…", icon: Pencil, run: () => showDialog("renameDesign") },
        {
          label: "Change its database…",
          icon: Database,
          keywords: "dialect convert postgresql sqlite mysql mariadb",
          run: () => showDialog("changeDialect"),
        },
        { label: "Duplicate this design…", icon: Copy, run: () => showDialog("duplicateDesign") },
        { label: "Download as a file", icon: Download, run: () => downloadDesign(editor.getState().design) },
        { label: "Versions", icon: History, run: () => showPanel("versions") },
        { label: "Delete this design…", icon: Trash2, enabled: !ownFile, run: () => showDialog("deleteDesign") },
      ],
    ];
  }, [workspace, create, runInBackground]);
}
