import { History, Undo2 } from "lucide-react";
import { type ReactElement, useCallback, useState } from "react";
import { listHistory, purgeKeptData } from "@/app/actions/upgrade";
import { Badge, Button, EmptyState } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { LocalTime } from "@/components/workspace/local-time";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useConnection, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import type { HistoryEntry } from "@/lib/upgrade/plan";
import { ConfirmDialog } from "./confirm-dialog";
import { SqlBlock } from "./sql-block";

export function HistoryTab(): ReactElement {
  const workspace = useWorkspaceStore();
  const target = useWorkspace((state) => state.target);
  const round = useWorkspace((state) => state.databaseRound);
  const history = useLoaded(
    useCallback(() => resultOf(listHistory(target)), [target]),
    0,
    [round],
  );
  const [purging, setPurging] = useState<HistoryEntry>();
  if (!history.value) return <LoadState of={history} label="Reading the journal…" />;
  const entries = history.value.toSorted((one, other) => other.id - one.id);
  if (entries.length === 0) {
    return (
      <EmptyState icon={History} title="No upgrades yet">
        Each one is recorded in the database itself, with a copy of what it destroyed.
      </EmptyState>
    );
  }
  const last = entries.find(({ kind, state }) => kind === "upgrade" && state !== "reverted");
  return (
    <div className="grid grid-cols-1 gap-2 overflow-y-auto px-4 py-3">
      <ol aria-label="History" className="grid grid-cols-1 gap-2">
        {entries.map((entry) => (
          <Entry
            key={entry.id}
            entry={entry}
            onPurge={() => setPurging(entry)}
            onRevert={entry === last ? () => workspace.setState({ upgradeTab: "revert" }) : undefined}
          />
        ))}
      </ol>
      {purging && (
        <ConfirmDialog
          title="Purge the kept data?"
          description={`It frees ${sizeOf(purging.kept.reduce((sum, { bytes }) => sum + bytes, 0))}. A revert can then no longer bring those values back.`}
          verb="Purge"
          onConfirm={(confirmation) =>
            resultOf(purgeKeptData({ target, entryId: purging.id, confirmation })).then(history.reload)
          }
          onClose={() => setPurging(undefined)}
        />
      )}
    </div>
  );
}

function Entry({
  entry,
  onPurge,
  onRevert,
}: {
  entry: HistoryEntry;
  onPurge: () => void;
  onRevert?: () => void;
}): ReactElement {
  const { id, kind, state, appliedAt, by, designName, steps, kept } = entry;
  const isReadOnly = useConnection()?.readOnly;
  const [isOpen, setOpen] = useState(false);
  const summaries = steps.slice(0, 3).map(({ summary }) => summary);
  return (
    <li className="grid grid-cols-1 gap-1.5 rounded-lg border p-3">
      <div className="flex items-center gap-2">
        <h3 className="font-semibold">
          {kind === "revert" ? "Revert" : "Upgrade"} {id}
        </h3>
        {state !== "applied" && <Badge tone={state === "unfinished" ? "warning" : "neutral"}>{state}</Badge>}
        {onRevert && (
          <Button size="small" icon={Undo2} className="-my-1 ml-auto" onClick={onRevert}>
            Revert…
          </Button>
        )}
      </div>
      <p className="wrap-anywhere text-muted text-xs">
        <LocalTime at={appliedAt} /> · {by} · {designName}
      </p>
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary className="truncate py-0.5">
          {counted(steps.length, "step")}
          {!isOpen && <span className="text-muted">: {summaries.join("; ")}</span>}
        </summary>
        {isOpen &&
          Array.from(steps.entries(), ([place, { summary, sql }]) => (
            <div key={place} className="mt-2 grid grid-cols-1 gap-1">
              <p className="wrap-anywhere">{summary}</p>
              <SqlBlock sql={sql} />
            </div>
          ))}
      </details>
      {kept.length > 0 && (
        <div className="flex items-start gap-2 border-t pt-2">
          <ul aria-label="Kept data" className="wrap-anywhere flex-1 py-1 text-xs leading-5">
            {kept.map(({ summary, rows, bytes }) => (
              <li key={summary}>
                Kept: {summary}{" "}
                <span className="whitespace-nowrap text-muted">
                  ({counted(rows, "row")}, {sizeOf(bytes)})
                </span>
              </li>
            ))}
          </ul>
          <Button size="small" disabled={isReadOnly} onClick={onPurge}>
            Purge…
          </Button>
        </div>
      )}
    </li>
  );
}

function sizeOf(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Math.round(bytes / 1024 ** power)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}
