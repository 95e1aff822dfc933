import type { ReactElement } from "react";
import { Button, Notice, Spinner } from "@/components/ui";
import type { Loaded } from "./requests";

/** Stands in for something that is still loading, or that failed to. */
export function LoadState({ of, label }: { of: Loaded<unknown>; label: string }): ReactElement {
  if (of.error === undefined) {
    return (
      <div className="m-auto p-8">
        <Spinner label={label} />
      </div>
    );
  }
  const retry = (
    <Button size="small" onClick={of.reload}>
      Try again
    </Button>
  );
  return (
    <Notice tone="danger" className="m-4 whitespace-pre-line" action={retry}>
      {of.error}
    </Notice>
  );
}
