import type { ReactElement } from "react";
import { resetSandbox } from "@/app/actions/sandbox";
import { FormDialog } from "@/components/workspace/form-dialog";
import { resultOf } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspaceStore } from "@/components/workspace/store";

export function ResetSandboxDialog(): ReactElement {
  const { id, lookAgain } = useWorkspaceStore().getState();
  return (
    <FormDialog
      title="Reset the Sandbox?"
      description="Its tables, rows and history go back to how they began. The design stays as it is."
      verb="Reset"
      danger
      onSubmit={() => resultOf(resetSandbox(id)).then(lookAgain)}
      onClose={useCloseDialog()}
    />
  );
}
