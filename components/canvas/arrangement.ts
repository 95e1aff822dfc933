import type { Position } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import { arrange } from "@/lib/layout/arrange";
import type { Picture } from "@/lib/layout/picture";

/** Arranges with ELK in a worker, which ends with the job: it holds much memory, and is seldom needed twice. */
export async function arrangeInWorker(picture: Picture): Promise<Record<Id, Position>> {
  const { default: Elk } = await import("elkjs/lib/elk-api");
  const worker = new Worker(new URL("./layout.worker.ts", import.meta.url));
  const failure = new Promise<never>((_, reject) =>
    worker.addEventListener("error", () => reject(new Error("Its worker could not be loaded."))),
  );
  try {
    return await Promise.race([
      failure,
      arrange(picture, new Elk({ workerFactory: () => worker, algorithms: ["layered"] })),
    ]);
  } finally {
    worker.terminate();
  }
}
