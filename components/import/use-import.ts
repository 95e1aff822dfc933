import { useCallback, useEffect, useRef, useState } from "react";
import type { ImportRequest } from "@/app/api/imports/route";
import { followRoute } from "@/components/workspace/follow-route";
import { sentenceOf } from "@/components/workspace/requests";
import type { Findings } from "@/lib/import/apart/tasks";
import type { ImportProgress } from "@/lib/import/imported";

/** A request, with what follows its line. */
export type Order<Kind = ImportRequest["kind"]> = ImportRequest & { kind: Kind; content?: Blob };

interface State<Kind extends ImportRequest["kind"]> {
  /** Present while it runs. */
  progress?: ImportProgress;
  found?: Findings[Kind];
  error?: string;
}

export interface Import<Kind extends ImportRequest["kind"]> extends State<Kind> {
  /** Takes the place of one that is running. */
  start(order: () => Promise<Order<Kind>>): void;
  /** Ends it on the server, and forgets what it found. */
  cancel(): void;
}

/** Has the server read a source, and follows its progress. It is cancelled when the component goes. */
export function useImport<Kind extends ImportRequest["kind"]>(): Import<Kind> {
  const [state, setState] = useState<State<Kind>>({});
  const current = useRef<AbortController>(undefined);
  const cancel = useCallback(() => {
    current.current?.abort();
    setState({});
  }, []);
  const start = useCallback(async (order: () => Promise<Order<Kind>>) => {
    current.current?.abort();
    current.current = new AbortController();
    const { signal } = current.current;
    const show = (next: State<Kind>): unknown => signal.aborted || setState(next);
    show({ progress: { stage: "Starting" } });
    try {
      const { content = "", ...request } = await order();
      const body = new Blob([JSON.stringify(request), "\n", content]);
      if (request.kind === "files") show({ progress: { stage: "Sending" } });
      const onProgress = (progress: ImportProgress): unknown => show({ progress });
      show({ found: await followRoute("/api/imports", { body, signal }, onProgress) });
    } catch (error) {
      if (!signal.aborted) setState({ error: sentenceOf(error) });
    }
  }, []);
  useEffect(() => () => current.current?.abort(), []);
  return { ...state, start, cancel };
}
