import { Pencil, Plug, Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import { deleteConnection } from "@/app/actions/connections";
import { Button, Dialog, EmptyState, IconButton } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { resultOf } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspace } from "@/components/workspace/store";
import { describeAddress } from "@/lib/engines/postgres/connect/address";
import type { Connection } from "@/prisma-free-db/connections";
import { ConnectionForm } from "./connection-form";
import { ConnectionMarks } from "./connection-marks";

type Step = { kind: "edit"; connection?: Connection } | { kind: "remove"; connection: Connection };

export function ConnectionsDialog(): ReactElement {
  const connections = useWorkspace((state) => state.connections);
  const reloadConnections = useWorkspace((state) => state.reloadConnections);
  const close = useCloseDialog();
  const [step, setStep] = useState<Step>();
  const back = (): void => setStep(undefined);
  if (step?.kind === "edit") return <ConnectionForm connection={step.connection} onClose={back} />;
  if (step?.kind === "remove") {
    return (
      <FormDialog
        title={`Remove ${step.connection.name}?`}
        description="Modelwright forgets its URL, for every design. The database is not touched."
        verb="Remove"
        danger
        onSubmit={() => resultOf(deleteConnection(step.connection.id)).then(reloadConnections)}
        onClose={back}
      />
    );
  }
  return (
    <Dialog
      title="Connections"
      description="All designs share them."
      footer={<Button onClick={() => setStep({ kind: "edit" })}>Add a connection…</Button>}
      onClose={close}
    >
      {connections.length === 0 && <EmptyState icon={Plug} title="No connections" />}
      <ul className="divide-y">
        {connections.map((connection) => (
          <li key={connection.id} className="flex items-center gap-1 py-2">
            <div className="min-w-0 flex-1">
              <p className="flex items-center gap-2">
                <span className="truncate font-medium">{connection.name}</span>
                <ConnectionMarks connection={connection} />
              </p>
              <p className="truncate font-mono text-muted text-xs">{describeAddress(connection.address)}</p>
            </div>
            <IconButton
              icon={Pencil}
              label={`Edit ${connection.name}`}
              onClick={() => setStep({ kind: "edit", connection })}
            />
            <IconButton
              icon={Trash2}
              label={`Remove ${connection.name}`}
              onClick={() => setStep({ kind: "remove", connection })}
            />
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
