import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { bringBackDesign, createDesign } from "@/app/actions/designs";
import { Button, Dialog, Notice } from "@/components/ui";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { downloadDesign } from "./download-design";

/** Stands before a design that was deleted or erased, so that no more work goes into it unawares. */
export function RemovedDesignDialog(): ReactElement {
  const router = useRouter();
  const { id, editor, replica } = useWorkspaceStore().getState();
  const isErased = useWorkspace(({ status }) => status.removal === "erased");
  const task = useTask();
  const { design } = editor.getState();
  const keep = async (): Promise<void> => {
    if (isErased) {
      const text = JSON.stringify(editor.getState().design);
      return router.push(`/designs/${await resultOf(createDesign({ from: "text", text, source: design.name }))}`);
    }
    await resultOf(bringBackDesign(id));
    await replica.exchange();
  };
  const footer = (
    <>
      <Button className="mr-auto" onClick={() => downloadDesign(editor.getState().design)}>
        Download
      </Button>
      <Button onClick={() => router.push("/")}>Open another design</Button>
      <Button variant="primary" busy={task.busy} onClick={() => task.run(keep)}>
        {isErased ? "Save as a new design" : "Bring it back"}
      </Button>
    </>
  );
  return (
    <Dialog
      title={`${design.name} was ${isErased ? "erased" : "deleted"}`}
      description={
        isErased
          ? "This tab has the last copy of it, with your edits. Save it as a new design or download it, or it goes with the tab."
          : "It waits under Deleted designs, with all its edits and versions. Bring it back to go on editing."
      }
      footer={footer}
    >
      {task.error && <Notice tone="danger">{task.error}</Notice>}
    </Dialog>
  );
}
