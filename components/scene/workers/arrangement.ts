import type { Position } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import type { Picture } from "@/lib/layout/picture";

export type Arranged = { positions: Record<Id, Position> } | { failure: string };

/** ELK takes a second to start and holds much memory, so a worker that has finished waits this long for another job. */
const IDLE_MS = 60_000;
let idle: { worker: Worker; timer: ReturnType<typeof setTimeout> } | undefined;

export async function arrangeInWorker({ boxes, links, areas }: Picture): Promise<Record<Id, Position>> {
  const worker = takeIdle() ?? new Worker(new URL("./arrange.worker.ts", import.meta.url));
  const arranged = await new Promise<Arranged>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<Arranged>) => resolve(data);
    worker.onerror = () => resolve({ failure: "Its worker could not be loaded." });
    // Only sizes matter, and rows are most of what there would be to copy.
    worker.postMessage({
      boxes: new Map([...boxes].map(([id, box]) => [id, { ...box, rows: [] }])),
      links,
      areas,
    } satisfies Picture);
  });
  if ("failure" in arranged) {
    worker.terminate();
    throw new Error(arranged.failure);
  }
  takeIdle()?.terminate();
  idle = { worker, timer: setTimeout(() => takeIdle()?.terminate(), IDLE_MS) };
  return arranged.positions;
}

function takeIdle(): Worker | undefined {
  const { worker, timer } = idle ?? {};
  clearTimeout(timer);
  idle = undefined;
  return worker;
}
