import { type ReactElement, type ReactNode, useState } from "react";
import { Input, Labelled } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";

export interface NameDialogProps {
  title: string;
  verb: string;
  initial: string;
  onSubmit: (name: string) => Promise<unknown>;
  onClose: () => void;
  /** Further questions. */
  children?: ReactNode;
}

export function NameDialog({ initial, onSubmit, children, ...dialog }: NameDialogProps): ReactElement {
  const [name, setName] = useState(initial);
  return (
    <FormDialog {...dialog} disabled={name.trim() === ""} onSubmit={() => onSubmit(name.trim())}>
      <Labelled label="Name">
        <Input value={name} maxLength={200} onChange={(event) => setName(event.target.value)} />
      </Labelled>
      {children}
    </FormDialog>
  );
}
