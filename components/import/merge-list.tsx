import type { ReactElement } from "react";
import { EffectBadge } from "@/components/designs/difference-list";
import { Checkbox } from "@/components/ui";
import type { MergeLine } from "@/lib/import/merge/choices";

const SHOWN = 300;

export interface MergeListProps {
  lines: MergeLine[];
  onDecide: (line: MergeLine, isTaken: boolean) => void;
}

/** What a merge would change, with a tick for each line. */
export function MergeList({ lines, onDecide }: MergeListProps): ReactElement {
  if (lines.length === 0) return <p className="rounded-lg border px-3 py-2">A merge changes nothing.</p>;
  return (
    <ul aria-label="Differences" className="grid grid-cols-1 gap-1 rounded-lg border px-3 py-2">
      {lines.slice(0, SHOWN).map((line) => (
        <li key={JSON.stringify(line.subject)} className="flex items-center gap-2">
          <EffectBadge effect={line.subject.effect} />
          <Checkbox
            label={line.words}
            className="wrap-anywhere"
            checked={line.isTaken}
            onChange={(checked) => onDecide(line, checked)}
          />
          {(line.doubt ?? line.details) && (
            <span className="wrap-anywhere min-w-0 flex-1 text-muted">· {line.doubt ?? line.details}</span>
          )}
        </li>
      ))}
      {lines.length > SHOWN && <li className="text-muted">and {lines.length - SHOWN} more</li>}
    </ul>
  );
}
