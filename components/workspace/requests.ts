import { useCallback, useEffect, useRef, useState } from "react";
import { useShallow } from "zustand/react/shallow";
import type { Pending, Result } from "@/app/server/attempt";
import { ModelwrightError } from "@/lib/design/error";
import { ConnectionFailed } from "@/lib/engines/postgres/connect/database";
import { Queue } from "./queue";

/** The value of a server action. Its refusal becomes a `ModelwrightError`. */
export async function resultOf<Value>(request: Promise<Result<Value> | Pending<Value>>): Promise<Value> {
  const answer = await request;
  const result = "result" in answer ? await answer.result : answer;
  if (!result.ok) throw new (result.isOfConnection ? ConnectionFailed : ModelwrightError)(result.error);
  return result.value;
}

/** `fetch`, for our own routes. What the server's guard refuses becomes a `ModelwrightError`. */
export async function fetchRoute(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(path, { cache: "no-store", ...init });
  if (response.status === 401 || response.status === 403) throw new ModelwrightError(await response.text());
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response;
}

export function sentenceOf(error: unknown): string {
  if (error instanceof ModelwrightError) return error.message;
  console.error(error);
  return "The Modelwright server did not answer. Check that it is running, or reload the page, and try again.";
}

export interface Task {
  busy: boolean;
  error?: string;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Work that a click starts. */
export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, "run">>({ busy: false });
  const run = useCallback(async (work: () => Promise<unknown>) => {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: sentenceOf(error) });
    }
  }, []);
  return { ...state, run };
}

export interface Loaded<Value> {
  /** The last that arrived. It stays while the next is loading. */
  value?: Value;
  error?: string;
  /** Whether the error is that a database could not be reached. */
  isOfConnection?: boolean;
  loading: boolean;
  reload(): void;
}

/**
 * Runs `load` now, and again whenever it or one of `causes` changes.
 * Changes that follow each other within `delayMs` cause one load.
 */
export function useLoaded<Value>(load: () => Promise<Value>, delayMs = 0, causes: unknown[] = []): Loaded<Value> {
  const [round, setRound] = useState(0);
  const wanted = useShallow(() => [load, round, ...causes])(undefined);
  const [state, setState] = useState<Omit<Loaded<Value>, "loading" | "reload"> & { answers?: unknown }>({});
  const [queue] = useState(() => new Queue());
  const isFirst = useRef(true);
  useEffect(() => {
    let isWanted = true;
    const start = async (): Promise<void> => {
      isFirst.current = false;
      const outcome = await queue
        .add(async () => (isWanted ? load() : undefined))
        .then(
          (value) => ({ value }),
          (error: unknown) => ({ error: sentenceOf(error), isOfConnection: error instanceof ConnectionFailed }),
        );
      if (isWanted) setState({ ...outcome, answers: wanted });
    };
    const timer = setTimeout(start, isFirst.current ? 0 : delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [load, wanted, delayMs, queue]);
  const loading = state.answers !== wanted;
  const reload = useCallback(() => setRound((last) => last + 1), []);
  const { value, error, isOfConnection } = state;
  return { value, error: loading ? undefined : error, isOfConnection, loading, reload };
}
