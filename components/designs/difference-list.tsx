import type { ReactElement } from "react";
import { Badge, type Tone } from "@/components/ui";
import type { Difference } from "@/lib/design/merge/comparison";
import type { Subject } from "@/lib/upgrade/plan";

const EFFECTS: Record<Subject["effect"], { word: string; tone: Tone }> = {
  add: { word: "added", tone: "success" },
  change: { word: "changed", tone: "warning" },
  remove: { word: "removed", tone: "danger" },
};
const SHOWN = 300;

export function DifferenceList({ differences }: { differences: Difference[] }): ReactElement {
  return (
    <ul aria-label="Differences" className="grid grid-cols-1 gap-1">
      {differences.slice(0, SHOWN).map(({ words, details, subject }) => (
        <li key={JSON.stringify(subject)} className="flex gap-2">
          <EffectBadge effect={subject.effect} />
          <span className="wrap-anywhere">
            {words}
            {details && <span className="text-muted"> · {details}</span>}
          </span>
        </li>
      ))}
      {differences.length > SHOWN && <li className="text-muted">and {differences.length - SHOWN} more</li>}
    </ul>
  );
}

export function EffectBadge({ effect }: { effect: Subject["effect"] }): ReactElement {
  return (
    <span className="w-16 shrink-0">
      <Badge tone={EFFECTS[effect].tone}>{EFFECTS[effect].word}</Badge>
    </span>
  );
}
