import { History, Redo2, Undo2 } from "lucide-react";
import { type ReactElement, useCallback } from "react";
import { listHistory } from "@/app/actions/upgrade";
import { Button, EmptyState } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { UNDECIDED, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import type { HistoryEntry } from "@/lib/upgrade/plan";
import { EntryCard } from "./entry-card";

export function HistoryTab(): ReactElement {
  const workspace = useWorkspaceStore();
  const target = useWorkspace((state) => state.target);
  const round = useWorkspace((state) => state.databaseRound);
  const history = useLoaded(
    useCallback(() => resultOf(listHistory(target)), [target]),
    0,
    [round],
  );
  const entries = history.value;
  if (!entries) return <LoadState of={history} label="Reading the journal…" />;
  if (entries.length === 0) {
    return (
      <EmptyState icon={History} title="No upgrades yet">
        Each one is recorded in the database itself, with a copy of what it destroyed.
      </EmptyState>
    );
  }
  // The example's tables came with its Sandbox. They are no upgrade of the user's to take back.
  const { seed, editor } = workspace.getState();
  const isSeeded = target.connectionId === null && seed === "example" && !editor.getState().design.dialect;
  const example = isSeeded ? entries.at(-1) : undefined;
  const previewRevert = (undoRevert: boolean): void => {
    const { runs, decisions } = workspace.getState();
    runs.getState().dismiss();
    workspace.setState({
      upgradeTab: "revert",
      decisions: { ...decisions, revert: { ...UNDECIDED, choices: { undoRevert } } },
    });
  };
  const offered = [lastUpgrade(entries), lastRevert(entries)].filter((entry) => entry !== example);
  return (
    <ol aria-label="History" className="grid grid-cols-1 gap-2 overflow-y-auto px-4 py-3">
      {entries.map((entry) => {
        const isRevert = entry.kind === "revert";
        return (
          <EntryCard
            key={entry.id}
            entry={entry}
            title={entry === example ? "The example's tables" : undefined}
            onPurged={history.reload}
          >
            {offered.includes(entry) && (
              <Button size="small" icon={isRevert ? Redo2 : Undo2} onClick={() => previewRevert(isRevert)}>
                {isRevert ? "Undo this revert…" : "Revert…"}
              </Button>
            )}
          </EntryCard>
        );
      })}
    </ol>
  );
}

function isStanding({ kind, state }: HistoryEntry): boolean {
  return kind === "upgrade" && state !== "reverted";
}

function lastUpgrade(entries: HistoryEntry[]): HistoryEntry | undefined {
  return entries.find(isStanding);
}

/** A revert can be undone until a new upgrade has been made on top of it. */
function lastRevert(entries: HistoryEntry[]): HistoryEntry | undefined {
  const last = entries.find((entry) => (isStanding(entry) ? entry.undoes === undefined : entry.state === "applied"));
  return last?.kind === "revert" && last.undoes !== undefined ? last : undefined;
}
