import { type ReactElement, type ReactNode, useCallback } from "react";
import { type DatabaseSummary, summarizeDatabase } from "@/app/actions/connections";
import { Badge, Button, Spinner } from "@/components/ui";
import { LocalTime } from "@/components/workspace/local-time";
import type { Queue } from "@/components/workspace/queue";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useFittingConnections, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { counted } from "@/lib/design/inflection";
import { describeAddress } from "@/lib/upgrade/address";
import type { Connection } from "@/prisma-free-db/connections";
import { ConnectionMarks } from "./connection-marks";

interface ConnectionRowProps {
  /** Undefined stands for the Sandbox. */
  connection?: Connection;
  queue: Queue;
  /** Further buttons. */
  children?: ReactNode;
}

/** One database, with how far it is from the open design and what was last applied to it. */
export function ConnectionRow({ connection, queue, children }: ConnectionRowProps): ReactElement {
  const { id: designId, save, connectTo, preview, showDialog } = useWorkspaceStore().getState();
  const round = useWorkspace((state) => state.databaseRound);
  const runInBackground = useBackgroundAction();
  const { id: connectionId = null, urlStamp, name = "Sandbox" } = connection ?? {};
  const fits = useFittingConnections().some(({ id }) => id === connectionId) || !connection;
  const load = useCallback(async () => {
    if (!fits) return undefined;
    await save();
    return queue.add(() => resultOf(summarizeDatabase({ designId, connectionId, urlStamp })));
  }, [fits, save, queue, designId, connectionId, urlStamp]);
  const { value, error, loading, isOfConnection } = useLoaded(load, 0, [round]);
  const open = (): void => {
    runInBackground(() => connectTo(connectionId));
    showDialog(undefined);
    preview();
  };
  return (
    <li aria-label={name} className="grid grid-cols-[13rem_minmax(0,1fr)_8rem] items-start gap-x-4 py-3">
      <div>
        <p className="flex flex-wrap items-center gap-x-2">
          <span className="truncate font-semibold">{name}</span>
          <ConnectionMarks connection={connection} />
        </p>
        <p className="wrap-anywhere mt-1 font-mono text-muted text-xs">
          {connection ? describeAddress(connection.address) : "built in"}
        </p>
      </div>
      <div className="wrap-anywhere grid grid-cols-1 justify-items-start gap-1 text-xs">
        {loading && <Spinner label="Comparing…" />}
        {!fits && <p className="text-muted">For designs of another database.</p>}
        {error && (
          <>
            <Badge tone="danger">{isOfConnection ? "out of reach" : "not compared"}</Badge>
            <p className="text-muted">{error}</p>
          </>
        )}
        {!loading && value && <Summary {...value} />}
      </div>
      <div className="-my-1 flex items-center gap-1">
        <Button size="small" aria-label={`Preview ${name}`} disabled={!fits} onClick={open}>
          Preview
        </Button>
        {children}
      </div>
    </li>
  );
}

function Summary({ steps, byHand = 0, superseded = 0, hasUnread, last }: DatabaseSummary): ReactElement {
  const behind = steps - byHand - superseded;
  return (
    <>
      <p className="flex flex-wrap gap-1.5">
        {steps === 0 && <Badge tone="success">{hasUnread ? "has all that could be read" : "up to date"}</Badge>}
        {behind > 0 && <Badge tone="accent">behind by {counted(behind, "step")}</Badge>}
        {byHand > 0 && <Badge tone="warning">changed by hand in {counted(byHand, "place")}</Badge>}
        {superseded > 0 && <Badge tone="warning">on a later release</Badge>}
        {last?.state === "unfinished" && <Badge tone="warning">unfinished upgrade</Badge>}
      </p>
      {last ? (
        <>
          <p>
            {last.kind === "revert" ? "Revert" : "Upgrade"} {last.id} of {last.designName},{" "}
            <LocalTime at={last.appliedAt} />, by {last.by}
          </p>
          <p className="line-clamp-2 text-muted">
            {counted(last.steps, "step")}: {last.firstSteps.join("; ")}
            {last.steps > last.firstSteps.length && "; …"}
          </p>
        </>
      ) : (
        <p className="text-muted">No upgrade is on record here.</p>
      )}
    </>
  );
}
