import { Children, type ReactElement, type ReactNode } from "react";
import { Button, Dialog, ScrollRegion } from "@/components/ui";

const MOST_LISTED = 200;

interface ConsequenceDialogProps {
  title: string;
  /** On the button that goes ahead. */
  verb: string;
  consequences: string[];
  proceed: () => void;
  onClose: () => void;
  /** Questions that the edit needs answered. */
  children?: ReactNode;
}

/** Lists what an edit would take with it, before it is made. */
export function ConsequenceDialog({
  title,
  verb,
  consequences,
  proceed,
  onClose,
  children,
}: ConsequenceDialogProps): ReactElement {
  const confirm = (): void => {
    onClose();
    proceed();
  };
  return (
    <Dialog
      title={title}
      description="One undo brings it all back. No database changes until you apply an upgrade."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="danger" autoFocus={Children.count(children) === 0} onClick={confirm}>
            {verb}
          </Button>
        </>
      }
    >
      {children}
      <ConsequenceList consequences={consequences} />
    </Dialog>
  );
}

export function ConsequenceList({ consequences }: { consequences: string[] }): ReactElement | undefined {
  if (consequences.length === 0) return undefined;
  return (
    <ScrollRegion label="What goes with it" className="max-h-72">
      <ul className="wrap-anywhere grid list-disc gap-1 pl-5">
        {consequences.slice(0, MOST_LISTED).map((consequence) => (
          <li key={consequence}>{consequence}</li>
        ))}
        {consequences.length > MOST_LISTED && <li>and {consequences.length - MOST_LISTED} more</li>}
      </ul>
    </ScrollRegion>
  );
}
