import type { ReactElement } from "react";
import { Notice } from "@/components/ui";
import { counted } from "@/lib/design/inflection";
import type { Ending } from "./use-run";

export function RunEnding({ ending: { outcome, error } }: { ending: Ending }): ReactElement {
  switch (outcome?.status) {
    case undefined:
      return (
        <Notice tone="danger" className="whitespace-pre-line">
          {error}
        </Notice>
      );
    case "applied":
      return (
        <Notice tone="success">
          Applied {counted(outcome.applied, "step")}.
          {outcome.held > 0 && ` Held back: ${counted(outcome.held, "step")}.`}
        </Notice>
      );
    case "blocked":
      return <Notice tone="danger">Nothing was changed: rows are now in the way. This is a fresh preview.</Notice>;
    case "changed":
      return (
        <Notice tone="warning">
          Nothing was applied: the database or the design changed after the preview. This is a fresh one.
        </Notice>
      );
  }
}
