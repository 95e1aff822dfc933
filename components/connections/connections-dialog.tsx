import { Pencil, RefreshCw, Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import { deleteConnection } from "@/app/actions/connections";
import { useEditor } from "@/components/editor";
import { Button, Dialog, IconButton } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { Queue } from "@/components/workspace/queue";
import { resultOf } from "@/components/workspace/requests";
import { useCloseDialog, useHasSandbox, useWorkspace } from "@/components/workspace/store";
import type { Connection } from "@/prisma-free-db/connections";
import { ConnectionForm } from "./connection-form";
import { ConnectionRow } from "./connection-row";

type Step = { kind: "edit"; connection?: Connection } | { kind: "remove"; connection: Connection };

export function ConnectionsDialog(): ReactElement {
  const connections = useWorkspace((state) => state.connections);
  const reloadConnections = useWorkspace((state) => state.reloadConnections);
  const name = useEditor(({ design }) => design.name);
  const lookAgain = useWorkspace((state) => state.lookAgain);
  const [queue] = useState(() => new Queue());
  const hasSandbox = useHasSandbox();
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
      wide
      title="Connections"
      description={`How each database compares with ${name}. All designs share the connections.`}
      footer={
        <>
          <Button icon={RefreshCw} className="mr-auto" onClick={lookAgain}>
            Compare again
          </Button>
          <Button onClick={() => setStep({ kind: "edit" })}>Add a connection…</Button>
        </>
      }
      onClose={close}
    >
      <ul aria-label="Connections" className="divide-y">
        {connections.map((connection) => (
          <ConnectionRow key={connection.id} connection={connection} queue={queue}>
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
          </ConnectionRow>
        ))}
        {hasSandbox && <ConnectionRow queue={queue} />}
      </ul>
    </Dialog>
  );
}
