import type { ImportProgress, OnProgress } from "./imported";

const INTERVAL_MS = 100;

/** Passes on each new stage, and of one stage no more than an eye can follow. */
export function thinned(onProgress: OnProgress): OnProgress {
  let last = { stage: "", time: 0 };
  return (progress) => {
    const time = performance.now();
    if (progress.stage === last.stage && time - last.time < INTERVAL_MS) return;
    last = { stage: progress.stage, time };
    onProgress(progress);
  };
}

/** Goes through the items, and tells how many are done. */
export function* counting<Item>(items: readonly Item[], stage: string, onProgress?: OnProgress): Generator<Item> {
  for (const [done, item] of items.entries()) {
    onProgress?.({ stage, count: { done, total: items.length } });
    yield item;
  }
}

/** "Running statements: 1,200 of 4,000". */
export function describeProgress({ stage, count }: ImportProgress): string {
  if (!count || count.total < 2) return `${stage}…`;
  return `${stage}: ${count.done.toLocaleString("en-US")} of ${count.total.toLocaleString("en-US")}`;
}
