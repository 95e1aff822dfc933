import { createHash } from "node:crypto";
import type { GitMerge } from "@/lib/repository/conflicted-file";
import { listConnections } from "@/prisma-free-db/connections";
import { findDesign } from "@/prisma-free-db/designs";
import { currentRunId } from "@/prisma-free-db/runs";
import type { Store } from "@/prisma-free-db/store";
import { versionsStamp } from "@/prisma-free-db/versions";

/** What an open tab has to keep up with, beside the edits. A stamp changes whenever its list does. */
export interface DesignStatus {
  /** A deleted design can be brought back, and an erased one cannot. */
  removal?: "deleted" | "erased";
  connectionsStamp: string;
  versionsStamp: string;
  /** The apply or revert to show for the tab's database. */
  runId?: string;
  /** Where git has left conflict markers in the design's file. */
  gitMerge?: GitMerge;
}

export async function readDesignStatus(store: Store, id: string, connectionId: string | null): Promise<DesignStatus> {
  const record = await findDesign(store, id);
  const connections = JSON.stringify(await listConnections(store));
  return {
    removal: record === undefined ? "erased" : record.deletedAt === null ? undefined : "deleted",
    connectionsStamp: createHash("sha256").update(connections).digest("base64url"),
    versionsStamp: await versionsStamp(store, id),
    runId: await currentRunId(store, id, connectionId),
  };
}
