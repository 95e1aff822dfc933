import { attempt } from "@/app/server/attempt";
import { type RunRequest, runSchema } from "@/app/server/choices";
import type { Runtime } from "@/app/server/runtime";
import { streamed } from "@/app/server/stream";
import { openToWrite } from "@/app/server/target";
import type { Outcome, Progress } from "@/lib/upgrade/plan";
import { readRevision } from "@/prisma-free-db/revisions";

/** Applies or reverts an upgrade, and tells its progress. A server action could neither do that nor be cancelled. */
export async function POST(request: Request): Promise<Response> {
  const input: unknown = await request.json().catch(() => undefined);
  // A closed tab stops the telling, and not the upgrade.
  return streamed((onProgress: (progress: Progress) => void) =>
    attempt(runSchema, input, (wanted, runtime) => run(runtime, wanted, onProgress)),
  );
}

async function run(runtime: Runtime, wanted: RunRequest, onProgress: (progress: Progress) => void): Promise<Outcome> {
  const { id, kind, target, choices, fingerprint, confirmation } = wanted;
  const cancelling = new AbortController();
  runtime.runs.set(id, cancelling);
  try {
    const engine = await openToWrite(runtime, target, confirmation);
    const options = { ...choices, fingerprint, signal: cancelling.signal, onProgress };
    if (kind === "revert") return await engine.applyRevert(options);
    return await engine.applyUpgrade((await readRevision(runtime.store, target.designId)).design, options);
  } finally {
    runtime.runs.delete(id);
  }
}
