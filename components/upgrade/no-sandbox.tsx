import { Database, Plus } from "lucide-react";
import type { ReactElement } from "react";
import { useDialect } from "@/components/editor/dialect";
import { Button, EmptyState } from "@/components/ui";
import { PanelHeader } from "@/components/workspace/panel-header";
import { useFittingConnections, useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { DIALECTS } from "@/lib/design/dialect";

/** Takes the upgrade panel's place for a design whose database cannot be built in, until a connection is chosen. */
export function NoSandbox(): ReactElement {
  const { showDialog, connectTo } = useWorkspaceStore().getState();
  const runInBackground = useBackgroundAction();
  const { label } = DIALECTS[useDialect()];
  const buttons = (
    <div className="flex flex-wrap justify-center gap-2">
      {useFittingConnections().map(({ id, name }) => (
        <Button key={id} icon={Database} onClick={() => runInBackground(() => connectTo(id))}>
          Preview on {name}
        </Button>
      ))}
      <Button variant="primary" icon={Plus} onClick={() => showDialog("addConnection")}>
        Add a connection…
      </Button>
    </div>
  );
  return (
    <>
      <PanelHeader title="Upgrade" />
      <EmptyState icon={Database} title={`A ${label} design has no Sandbox`} action={buttons}>
        {label} needs a server, so none is built in. A preview changes nothing, and is safe on any database. To try an
        apply, connect to an empty database or a copy. Code shows the SQL with no server at all.
      </EmptyState>
    </>
  );
}
