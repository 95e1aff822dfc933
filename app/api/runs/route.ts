import { attempt, type Result } from "@/app/server/attempt";
import { type RunRequest, runSchema } from "@/app/server/choices";
import type { Runtime } from "@/app/server/runtime";
import { openToWrite } from "@/app/server/target";
import { applyRevert, applyUpgrade } from "@/lib/upgrade";
import type { Outcome, Progress } from "@/lib/upgrade/plan";
import { readRevision } from "@/prisma-free-db/revisions";

/** Each is one line of JSON. The last is the result. */
export type RunEvent = { progress: Progress } | { result: Result<Outcome> };

/** Proxies close a response that stays silent, as this one would through a long index build. */
const HEARTBEAT_MS = 15_000;

/** Applies or reverts an upgrade, and tells its progress. A server action could neither do that nor be cancelled. */
export async function POST(request: Request): Promise<Response> {
  const input: unknown = await request.json().catch(() => undefined);
  // A closed tab stops the telling, and not the upgrade.
  let isHeard = true;
  const lines = new ReadableStream<Uint8Array>({
    start(stream) {
      const tell = (event?: RunEvent): void => {
        if (isHeard) stream.enqueue(new TextEncoder().encode(`${event ? JSON.stringify(event) : ""}\n`));
      };
      const heartbeat = setInterval(tell, HEARTBEAT_MS);
      const onProgress = (progress: Progress): void => tell({ progress });
      void attempt(runSchema, input, (wanted, runtime) => run(runtime, wanted, onProgress)).then((result) => {
        clearInterval(heartbeat);
        tell({ result });
        if (isHeard) stream.close();
      });
    },
    cancel() {
      isHeard = false;
    },
  });
  // `no-transform` keeps compression from holding lines back.
  const headers = {
    "Content-Type": "application/x-ndjson",
    "Cache-Control": "no-transform",
    "X-Accel-Buffering": "no",
  };
  return new Response(lines, { headers });
}

async function run(runtime: Runtime, wanted: RunRequest, onProgress: (progress: Progress) => void): Promise<Outcome> {
  const { id, kind, target, choices, fingerprint, confirmation } = wanted;
  const cancelling = new AbortController();
  runtime.runs.set(id, cancelling);
  try {
    const database = await openToWrite(runtime, target, confirmation);
    const options = { ...choices, fingerprint, signal: cancelling.signal, onProgress };
    if (kind === "revert") return await applyRevert(database, options);
    return await applyUpgrade((await readRevision(runtime.store, target.designId)).design, database, options);
  } finally {
    runtime.runs.delete(id);
  }
}
