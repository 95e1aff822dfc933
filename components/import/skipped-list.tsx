import type { ReactElement } from "react";
import { Notice } from "@/components/ui";
import type { Gap } from "@/lib/design/design";
import { counted } from "@/lib/design/inflection";

const SHOWN = 200;

/** `gaps` is how many of `skipped` may hide a part of the schema. */
export function SkippedList({ skipped, gaps }: { skipped: Gap[]; gaps: number }): ReactElement {
  if (skipped.length === 0) return <Notice tone="success">Nothing was skipped.</Notice>;
  return (
    <details open={gaps > 0 || skipped.length <= 5} className="rounded-lg border">
      <summary className="px-3 py-2">
        <span className="font-medium">{counted(skipped.length, "thing")} skipped</span>
        {gaps > 0 && (
          <span className="text-warning">
            {" "}
            · {gaps} may hide a part of the schema, so an upgrade asks before it touches those tables
          </span>
        )}
      </summary>
      <ul aria-label="Skipped" className="divide-y border-t">
        {Array.from(skipped.slice(0, SHOWN).entries(), ([place, { file, line, text, reason }]) => (
          <li key={place} className="px-3 py-2">
            <p className="flex gap-3 font-mono text-xs">
              <span className="min-w-0 flex-1 truncate">{text}</span>
              <span className="max-w-1/2 truncate text-muted">
                {[file, line && `line ${line}`].filter(Boolean).join(", ")}
              </span>
            </p>
            <p className="wrap-anywhere text-muted">{reason}</p>
          </li>
        ))}
        {skipped.length > SHOWN && <li className="px-3 py-2 text-muted">and {skipped.length - SHOWN} more</li>}
      </ul>
    </details>
  );
}
