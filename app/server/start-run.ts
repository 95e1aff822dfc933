import type { Outcome, Progress } from "@/lib/upgrade/plan";
import { readRevision } from "@/prisma-free-db/revisions";
import type { RunRequest } from "./choices";
import type { Runtime } from "./runtime";
import { openToWrite } from "./target";

/** What the connection's marks forbid is refused here, before there is a run. */
export async function startRunFor(
  runtime: Runtime,
  { id, kind, target, choices, fingerprint, confirmation }: RunRequest,
  by: string | undefined,
  onProgress?: (progress: Progress) => void,
): Promise<{ outcome: Promise<Outcome> }> {
  const engine = await openToWrite(runtime, target, confirmation);
  const { designId, connectionId } = target;
  const { design } = await readRevision(runtime.store, designId);
  return runtime.runner.start({ id, kind, designId, connectionId, startedBy: by }, async (watching) => {
    const tell = (progress: Progress): void => {
      watching.onProgress(progress);
      onProgress?.(progress);
    };
    const options = { ...choices, ...watching, fingerprint, by, onProgress: tell };
    return kind === "revert" ? engine.applyRevert(options) : engine.applyUpgrade(design, options);
  });
}
