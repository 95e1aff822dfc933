import { type ReactElement, useState } from "react";
import { Input, Labelled } from "@/components/ui";
import { FormDialog, type FormDialogProps } from "@/components/workspace/form-dialog";
import { useConnection } from "@/components/workspace/store";

interface ConfirmDialogProps extends Pick<FormDialogProps, "title" | "description" | "verb" | "onClose"> {
  /** Gets what the user typed, for the server to check. */
  onConfirm: (confirmation: string) => Promise<unknown>;
}

/** Asks before a change to the chosen database. For production, it asks for the connection's name. */
export function ConfirmDialog({ onConfirm, ...dialog }: ConfirmDialogProps): ReactElement {
  const connection = useConnection();
  const [typed, setTyped] = useState("");
  const name = connection?.production ? connection.name : undefined;
  return (
    <FormDialog {...dialog} danger disabled={name !== undefined && typed !== name} onSubmit={() => onConfirm(typed)}>
      {name !== undefined && (
        <Labelled label={`This is a production database. Type ${name} to go on.`}>
          <Input value={typed} onChange={(event) => setTyped(event.target.value)} />
        </Labelled>
      )}
    </FormDialog>
  );
}
