import type { Result } from "./attempt";

/** Each is one line of JSON. The last is the result. */
export type StreamEvent<Progress, Value> = { progress: Progress } | { result: Result<Value> };

/** Proxies close a response that stays silent, as one would through a long index build. */
const HEARTBEAT_MS = 15_000;

/** A response that tells the progress of `work`, and then its result. `unheard` aborts when the browser has gone. */
export function streamed<Progress, Value>(
  work: (onProgress: (progress: Progress) => void, unheard: AbortSignal) => Promise<Result<Value>>,
): Response {
  const leaving = new AbortController();
  const lines = new ReadableStream<Uint8Array>({
    start(stream) {
      const tell = (event?: StreamEvent<Progress, Value>): void => {
        if (!leaving.signal.aborted)
          stream.enqueue(new TextEncoder().encode(`${event ? JSON.stringify(event) : ""}\n`));
      };
      // The headers wait for the first line.
      tell();
      const heartbeat = setInterval(tell, HEARTBEAT_MS);
      void work((progress) => tell({ progress }), leaving.signal).then((result) => {
        clearInterval(heartbeat);
        tell({ result });
        if (!leaving.signal.aborted) stream.close();
      });
    },
    cancel: () => leaving.abort(),
  });
  // `no-transform` keeps compression from holding lines back.
  const headers = {
    "Content-Type": "application/x-ndjson",
    "Cache-Control": "no-transform",
    "X-Accel-Buffering": "no",
  };
  return new Response(lines, { headers });
}
