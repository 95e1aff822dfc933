import { Archive } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { purgeKeptData } from "@/app/actions/upgrade";
import { Badge, Button, classes } from "@/components/ui";
import { LocalTime } from "@/components/workspace/local-time";
import { resultOf } from "@/components/workspace/requests";
import { useConnection, useWorkspace } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import type { HistoryEntry, KeptItem } from "@/lib/upgrade/plan";
import { ConfirmDialog } from "./confirm-dialog";
import { KeptDialog } from "./kept-dialog";
import { SqlBlock } from "./sql-block";

const STEPS_LISTED = 3;

interface EntryCardProps {
  entry: HistoryEntry;
  /** In place of its kind and number. */
  title?: string;
  onPurged: () => void;
  /** A button. */
  children?: ReactNode;
}

/** One upgrade or revert in the history: who did what and when, and what it kept. */
export function EntryCard({ entry, title, onPurged, children }: EntryCardProps): ReactElement {
  const { id, kind, state, appliedAt, by, designName, steps, kept, undoes } = entry;
  const [isOpen, setOpen] = useState(false);
  const isUndone = state === "reverted";
  const name = title ?? `${kind === "revert" ? "Revert" : "Upgrade"} ${id}`;
  return (
    <li
      aria-label={name}
      className={classes("grid grid-cols-1 gap-1.5 rounded-lg border p-3", isUndone && "border-dashed")}
    >
      <div className="flex items-center gap-2">
        <h3 className={classes("font-semibold", isUndone && "text-muted")}>{name}</h3>
        {undoes !== undefined && (
          <span className="text-muted">
            undoes {kind === "revert" ? "upgrade" : "revert"} {undoes}
          </span>
        )}
        {isUndone && <Badge>{kind === "revert" ? "undone" : "reverted"}</Badge>}
        {state === "unfinished" && <Badge tone="warning">unfinished</Badge>}
        <span className="-my-1 ml-auto">{children}</span>
      </div>
      <p className="wrap-anywhere text-muted text-xs">
        <LocalTime at={appliedAt} />, by {by}, from {designName}
      </p>
      {state === "unfinished" && (
        <p className="text-warning text-xs">It was interrupted. The next apply finishes it.</p>
      )}
      <ul className="wrap-anywhere grid grid-cols-1 gap-0.5">
        {Array.from((isOpen ? steps : steps.slice(0, STEPS_LISTED)).entries(), ([place, { summary, sql }]) => (
          <li key={place} className={classes(isOpen && "mb-1.5 grid grid-cols-1 gap-1")}>
            {summary}
            {isOpen && <SqlBlock sql={sql} />}
          </li>
        ))}
      </ul>
      <button
        type="button"
        aria-expanded={isOpen}
        className="h-6 justify-self-start text-accent text-xs hover:underline"
        onClick={() => setOpen(!isOpen)}
      >
        {isOpen
          ? "Hide the SQL"
          : steps.length > STEPS_LISTED
            ? `Show all ${steps.length} steps, with their SQL`
            : "Show the SQL"}
      </button>
      {kept.length > 0 && <KeptList entry={entry} onPurged={onPurged} />}
    </li>
  );
}

function KeptList({ entry: { id, kept }, onPurged }: Pick<EntryCardProps, "entry" | "onPurged">): ReactElement {
  const target = useWorkspace((state) => state.target);
  const isReadOnly = useConnection()?.readOnly;
  const [viewed, setViewed] = useState<{ item: KeptItem; summary: string }>();
  const [isPurging, setPurging] = useState(false);
  return (
    <div className="flex items-start gap-2 border-t pt-2">
      <ul aria-label="Kept data" className="wrap-anywhere grid flex-1 grid-cols-1 gap-1 text-xs">
        {Array.from(kept.entries(), ([place, { summary, rows, bytes }]) => (
          <li key={place} className="flex items-center gap-2">
            <Archive role="img" aria-label="Kept" className="size-3.5 shrink-0 text-muted" />
            <p className="flex-1">
              {summary}{" "}
              <span className="whitespace-nowrap text-muted">
                ({counted(rows, "row")}, {sizeOf(bytes)})
              </span>
            </p>
            <Button size="small" onClick={() => setViewed({ item: { entryId: id, place }, summary })}>
              View
            </Button>
          </li>
        ))}
      </ul>
      {!isReadOnly && (
        <Button size="small" onClick={() => setPurging(true)}>
          {kept.length > 1 ? "Purge all…" : "Purge…"}
        </Button>
      )}
      {viewed && <KeptDialog {...viewed} onClose={() => setViewed(undefined)} />}
      {isPurging && (
        <ConfirmDialog
          title="Purge the kept data?"
          description={`It frees ${sizeOf(kept.reduce((sum, { bytes }) => sum + bytes, 0))}. Those values can then be neither brought back nor downloaded.`}
          verb="Purge"
          onConfirm={(confirmation) => resultOf(purgeKeptData({ target, entryId: id, confirmation })).then(onPurged)}
          onClose={() => setPurging(false)}
        />
      )}
    </div>
  );
}

function sizeOf(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Math.round(bytes / 1024 ** power)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}
