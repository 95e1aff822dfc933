import { ArchiveRestore } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { bringBackDesign, eraseDesign } from "@/app/actions/designs";
import { Button, Dialog, EmptyState, Notice } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { LoadState } from "@/components/workspace/load-state";
import { LocalTime } from "@/components/workspace/local-time";
import { resultOf, useLoaded, useTask } from "@/components/workspace/requests";
import { useCloseDialog } from "@/components/workspace/store";
import type { DesignRecord } from "@/prisma-free-db/designs";
import { loadDesigns } from "./designs-menu";

export function DeletedDesignsDialog(): ReactElement {
  const router = useRouter();
  const close = useCloseDialog();
  const designs = useLoaded(loadDesigns);
  const task = useTask();
  const [erasing, setErasing] = useState<DesignRecord>();
  const deleted = designs.value?.filter(({ deletedAt }) => deletedAt !== null);
  const bringBack = async (id: string): Promise<void> => {
    await resultOf(bringBackDesign(id));
    router.push(`/designs/${id}`);
    close();
  };
  if (erasing) {
    return (
      <FormDialog
        title={`Erase ${erasing.name} for good?`}
        description="Its versions and its Sandbox go with it. This cannot be undone."
        verb="Erase"
        danger
        onSubmit={() => resultOf(eraseDesign(erasing.id)).then(designs.reload)}
        onClose={() => setErasing(undefined)}
      />
    );
  }
  return (
    <Dialog title="Deleted designs" onClose={close}>
      {!deleted && <LoadState of={designs} label="Loading…" />}
      {deleted?.length === 0 && <EmptyState icon={ArchiveRestore} title="No design is deleted" />}
      <ul className="divide-y">
        {deleted?.map((design) => (
          <li key={design.id} className="flex items-center gap-2 py-2">
            <div className="min-w-0 flex-1">
              <p className="truncate font-medium">{design.name}</p>
              <p className="text-muted text-xs">
                Deleted <LocalTime at={design.deletedAt ?? design.updatedAt} />
              </p>
            </div>
            <Button size="small" variant="ghost" onClick={() => setErasing(design)}>
              Erase…
            </Button>
            <Button size="small" disabled={task.busy} onClick={() => task.run(() => bringBack(design.id))}>
              Bring back
            </Button>
          </li>
        ))}
      </ul>
      {task.error && <Notice tone="danger">{task.error}</Notice>}
    </Dialog>
  );
}
