import { type ReactElement, useState } from "react";
import { Button } from "@/components/ui";
import { useConnection } from "@/components/workspace/store";
import { describeAddress } from "@/lib/engines/postgres/connect/address";
import { ConfirmDialog } from "./confirm-dialog";

export interface RunButtonProps {
  label: string;
  isDestructive: boolean;
  disabled: boolean;
  onRun: (confirmation?: string) => void;
}

export function RunButton({ label, isDestructive, disabled, onRun }: RunButtonProps): ReactElement {
  const connection = useConnection();
  // The run that was asked about, so that a preview which arrives behind the dialog is not the one confirmed.
  const [asked, setAsked] = useState<Pick<RunButtonProps, "label" | "onRun">>();
  return (
    <>
      <Button
        variant={isDestructive ? "danger" : "primary"}
        disabled={disabled || connection?.readOnly}
        onClick={() => (connection?.production ? setAsked({ label, onRun }) : onRun())}
      >
        {label}
      </Button>
      {asked && connection && (
        <ConfirmDialog
          title={`${asked.label} on ${connection.name}?`}
          description={describeAddress(connection.address)}
          verb={asked.label}
          onConfirm={async (confirmation) => void asked.onRun(confirmation)}
          onClose={() => setAsked(undefined)}
        />
      )}
    </>
  );
}
