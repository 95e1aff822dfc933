import { and, desc, eq, gt, isNull, lt, or, sql } from "drizzle-orm";
import type { RowsDone } from "../lib/upgrade/plan";
import { designs, runs } from "./schema";
import type { Store } from "./store";

/** An instance marks its runs twice a second. One that has not for this long has died. */
const LOST_AFTER_SECONDS = 30;

export interface RunProgress {
  total: number;
  finished: number;
  /** The steps near the present one. */
  steps: { position: number; summary: string; state: "finished" | "running" | "waiting" }[];
  /** What the present step waits for. */
  waiting?: string;
  /** How far its batches are. */
  rows?: RowsDone;
}

export type RunEnding =
  | { status: "applied"; applied: number; held: number }
  | { status: "blocked" | "changed" }
  | { status: "failed"; error: string }
  /** The instance that ran it died, so nobody saw its end. */
  | { status: "lost" };

export type NewRun = Pick<typeof runs.$inferInsert, "id" | "designId" | "connectionId" | "kind" | "startedBy">;

/** An apply or a revert, as any instance can tell it. */
export interface RunRecord {
  id: string;
  kind: "upgrade" | "revert";
  designId: string;
  designName: string;
  connectionId: string | null;
  startedBy: string | null;
  /** ISO 8601. */
  startedAt: string;
  /** By the store's clock, up to its end. */
  seconds: number;
  isCancelling: boolean;
  /** Absent while the database is planned again. */
  progress?: RunProgress;
  ending?: RunEnding;
}

const isLive = sql<boolean>`(${runs.ending} IS NULL AND ${runs.seenAt} > now() - ${LOST_AFTER_SECONDS} * interval '1 second')`;

/** A program may use an id again, and the run then takes the place of the earlier one. */
export async function recordRun(store: Store, run: NewRun): Promise<void> {
  await store.delete(runs).where(or(eq(runs.id, run.id), lt(runs.seenAt, sql`now() - interval '7 days'`)));
  await store.insert(runs).values(run);
}

/** Shows that the run's instance lives, and how far it has come. True if someone has asked to cancel it. */
export async function markRun(store: Store, id: string, progress?: RunProgress, ending?: RunEnding): Promise<boolean> {
  const [row] = await store
    .update(runs)
    .set({ seenAt: sql`now()`, progress: JSON.stringify(progress), ending: JSON.stringify(ending) })
    .where(eq(runs.id, id))
    .returning({ isCancelling: runs.isCancelling });
  return row?.isCancelling ?? false;
}

/** False if no such run is under way. */
export async function askToCancel(store: Store, id: string): Promise<boolean> {
  const asked = await store
    .update(runs)
    .set({ isCancelling: true })
    .where(and(eq(runs.id, id), isLive))
    .returning({ id: runs.id });
  return asked.length > 0;
}

/** For a store that only one process uses: whatever was running before that process began is lost. */
export async function giveUpRuns(store: Store): Promise<void> {
  const ending: RunEnding = { status: "lost" };
  await store
    .update(runs)
    .set({ ending: JSON.stringify(ending) })
    .where(isNull(runs.ending));
}

export async function readRun(store: Store, id: string): Promise<RunRecord | undefined> {
  const [row] = await store
    .select({ run: runs, designName: designs.name, isLive })
    .from(runs)
    .innerJoin(designs, eq(designs.id, runs.designId))
    .where(eq(runs.id, id));
  if (!row) return undefined;
  const { startedAt, seenAt, progress, ending, ...run } = row.run;
  return {
    ...run,
    designName: row.designName,
    startedAt: startedAt.toISOString(),
    seconds: Math.floor((seenAt.getTime() - startedAt.getTime()) / 1000),
    progress: progress === null ? undefined : JSON.parse(progress),
    ending: ending !== null ? JSON.parse(ending) : row.isLive ? undefined : { status: "lost" },
  };
}

/** The run that a design's page shows: one that is under way on its database, from any design, or else its own last of the day. */
export async function currentRunId(
  store: Store,
  designId: string,
  connectionId: string | null,
): Promise<string | undefined> {
  const isOwn = eq(runs.designId, designId);
  const isThere = connectionId === null ? and(isOwn, isNull(runs.connectionId)) : eq(runs.connectionId, connectionId);
  const [row] = await store
    .select({ id: runs.id })
    .from(runs)
    .where(and(isThere, or(isLive, and(isOwn, gt(runs.seenAt, sql`now() - interval '1 day'`)))))
    .orderBy(desc(isLive), desc(runs.seenAt))
    .limit(1);
  return row?.id;
}
