import { type ReactElement, type ReactNode, useId } from "react";
import { Button, Dialog, Notice } from "@/components/ui";
import { useTask } from "./requests";

export interface FormDialogProps {
  title: string;
  description?: ReactNode;
  /** The words on the main button. */
  verb: string;
  danger?: boolean;
  disabled?: boolean;
  /** At the left of the buttons. */
  aside?: ReactNode;
  /** The dialog closes when it succeeds, and shows the reason when it fails. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}

export function FormDialog(props: FormDialogProps): ReactElement {
  const { title, description, verb, danger, disabled, aside, onSubmit, onClose, children } = props;
  const formId = useId();
  const task = useTask();
  const footer = (
    <>
      <span className="flex-1">{aside}</span>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={formId} variant={danger ? "danger" : "primary"} busy={task.busy} disabled={disabled}>
        {verb}
      </Button>
    </>
  );
  return (
    <Dialog title={title} description={description} footer={footer} onClose={onClose}>
      <form
        id={formId}
        className="grid grid-cols-1 gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          void task.run(() => onSubmit().then(onClose));
        }}
      >
        {children}
        {task.error && <Notice tone="danger">{task.error}</Notice>}
      </form>
    </Dialog>
  );
}
