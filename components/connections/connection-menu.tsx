import { Box, ChevronDown, Database, Plus, RotateCcw, Settings2, ShieldAlert, Table2 } from "lucide-react";
import type { ReactElement } from "react";
import { Badge, Button, classes, Menu, MenuItem, MenuLabel, MenuSeparator } from "@/components/ui";
import {
  useConnection,
  useFittingConnections,
  useHasSandbox,
  useWorkspace,
  useWorkspaceStore,
} from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { ConnectionMarks } from "./connection-marks";
import { useWaitingChanges } from "./use-waiting-changes";

export function ConnectionMenu(): ReactElement {
  const { connectTo, showDialog } = useWorkspaceStore().getState();
  const connections = useWorkspace((state) => state.connections);
  const chosen = useConnection();
  const [fitting, hasSandbox] = [useFittingConnections(), useHasSandbox()];
  const runInBackground = useBackgroundAction();
  const { count, words, ask } = useWaitingChanges();
  // It always has its line, so that nothing moves under the pointer when the count arrives.
  const waiting = <span className="block h-4 text-muted text-xs">{words ?? "not compared yet"}</span>;
  const trigger = (
    <Button
      icon={chosen ? (chosen.production ? ShieldAlert : Database) : hasSandbox ? Box : Database}
      className={classes(chosen?.production && "border-danger! text-danger")}
    >
      <span className="sr-only">Database: </span>
      <span className="max-w-32 truncate">{chosen?.name ?? (hasSandbox ? "Sandbox" : "No database")}</span>
      {Boolean(count) && (
        <Badge tone="accent">
          {count}
          <span className="max-[1400px]:sr-only"> waiting</span>
        </Badge>
      )}
      <ChevronDown aria-hidden className="size-3.5 text-muted" />
    </Button>
  );
  return (
    <Menu trigger={trigger} align="end" onOpen={ask} className="w-88">
      <MenuLabel>Database to upgrade</MenuLabel>
      {hasSandbox && (
        <MenuItem checked={!chosen} hint="built in" onSelect={() => runInBackground(() => connectTo(null))}>
          Sandbox
          {!chosen && waiting}
        </MenuItem>
      )}
      {connections.map((connection) => (
        <MenuItem
          key={connection.id}
          checked={connection === chosen}
          disabled={!fitting.includes(connection)}
          hint={
            <span className="flex items-center gap-1">
              <ConnectionMarks connection={connection} />
            </span>
          }
          onSelect={() => runInBackground(() => connectTo(connection.id))}
        >
          {connection.name}
          {connection === chosen && waiting}
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuItem icon={Plus} onSelect={() => showDialog("addConnection")}>
        Add a connection…
      </MenuItem>
      <MenuItem icon={Settings2} disabled={connections.length === 0} onSelect={() => showDialog("connections")}>
        Compare or edit connections…
      </MenuItem>
      {hasSandbox && (
        <>
          <MenuSeparator />
          <MenuItem icon={Table2} onSelect={() => showDialog("sandboxRows")}>
            View the Sandbox's rows
          </MenuItem>
          <MenuItem icon={RotateCcw} onSelect={() => showDialog("resetSandbox")}>
            Reset the Sandbox…
          </MenuItem>
        </>
      )}
    </Menu>
  );
}
