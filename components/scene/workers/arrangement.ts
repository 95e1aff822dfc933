import type { Position } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import type { Picture } from "@/lib/layout/picture";

export type Arranged = { positions: Record<Id, Position> } | { failure: string };

export async function arrangeInWorker(picture: Picture): Promise<Record<Id, Position>> {
  const worker = new Worker(new URL("./arrange.worker.ts", import.meta.url));
  const arranged = await new Promise<Arranged>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<Arranged>) => resolve(data);
    worker.onerror = () => resolve({ failure: "Its worker could not be loaded." });
    worker.postMessage(withoutRows(picture));
  });
  worker.terminate();
  if ("failure" in arranged) throw new Error(arranged.failure);
  return arranged.positions;
}

/** Only sizes matter, and rows are most of what there would be to copy. */
function withoutRows(picture: Picture): Picture {
  return {
    ...picture,
    boxes: new Map([...picture.boxes].map(([id, box]) => [id, { ...box, rows: [] }])),
    closed: new Map([...picture.closed].map(([id, part]) => [id, withoutRows(part)])),
  };
}
