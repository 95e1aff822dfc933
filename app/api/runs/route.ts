import { attempt } from "@/app/server/attempt";
import { runSchema } from "@/app/server/choices";
import { startRunFor } from "@/app/server/start-run";
import { streamed } from "@/app/server/stream";
import { userName } from "@/app/server/user";
import type { Progress } from "@/lib/upgrade/plan";

/** For programs: starts a run as the action `startRun` does, and tells each step and the whole outcome. */
export async function POST(request: Request): Promise<Response> {
  const input: unknown = await request.json().catch(() => undefined);
  const by = await userName();
  // Hanging up stops the telling, and not the run.
  return streamed((onProgress: (progress: Progress) => void) =>
    attempt(runSchema, input, async (wanted, runtime) => (await startRunFor(runtime, wanted, by, onProgress)).outcome),
  );
}
