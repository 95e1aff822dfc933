import { type ReactElement, useEffect, useRef } from "react";
import { Button, Notice, Spinner } from "@/components/ui";
import type { Loaded } from "./requests";
import { useWorkspace } from "./store";

/** Stands in for something that is still loading, or that failed to. */
export function LoadState({ of, label }: { of: Loaded<unknown>; label: string }): ReactElement {
  const isOffline = useWorkspace(({ sync }) => sync.status === "offline");
  const { error, reload } = of;
  // What failed while the server was out of reach is tried again once it is back.
  const wasOffline = useRef(false);
  useEffect(() => {
    if (wasOffline.current && !isOffline && error !== undefined) reload();
    wasOffline.current = isOffline;
  }, [isOffline, error, reload]);
  if (error === undefined) return <Loading label={label} />;
  const retry = (
    <Button size="small" onClick={reload}>
      Try again
    </Button>
  );
  return (
    <Notice tone="danger" className="m-4 whitespace-pre-line" action={retry}>
      {error}
    </Notice>
  );
}

export function Loading({ label }: { label: string }): ReactElement {
  return (
    <div className="m-auto p-8">
      <Spinner label={label} />
    </div>
  );
}
