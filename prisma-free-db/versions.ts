import { and, desc, eq, gt, inArray, isNull, sql } from "drizzle-orm";
import type { Revision } from "../lib/sync/protocol";
import { changes, versions } from "./schema";
import type { Store } from "./store";

const VERSION_EVERY_MS = 10 * 60_000;
/** Also bounds how many changes are replayed to open a design. */
const VERSION_EVERY_CHANGES = 200;
const UNNAMED_VERSIONS = 100;

export interface VersionRecord {
  revision: number;
  name: string | null;
  savedAt: Date;
}

/** Newest first. */
export function listVersions(store: Store, id: string): Promise<VersionRecord[]> {
  const { revision, name, savedAt } = versions;
  return store
    .select({ revision, name, savedAt })
    .from(versions)
    .where(eq(versions.designId, id))
    .orderBy(desc(revision));
}

/** Keeps that revision as a version, or renames the one that is kept. A named version is never cleared away. */
export async function keepVersion(store: Store, id: string, kept: Revision, name: string | null): Promise<void> {
  const { revision, design } = kept;
  const isIt = and(eq(changes.designId, id), eq(changes.revision, revision));
  const savedAt = sql`coalesce((SELECT ${changes.savedAt} FROM ${changes} WHERE ${isIt}), now())`;
  await store
    .insert(versions)
    .values({ designId: id, revision, name, savedAt, document: JSON.stringify(design) })
    .onConflictDoUpdate({ target: [versions.designId, versions.revision], set: { name } });
}

/** Runs before each save, so that the state in which work was left becomes a version when work goes on. */
export async function keepVersionIfDue(store: Store, id: string, current: Revision): Promise<void> {
  const [last] = await listVersions(store, id);
  if (!last || last.revision >= current.revision) return;
  const isOld = Date.now() - last.savedAt.getTime() >= VERSION_EVERY_MS;
  if (!isOld && current.revision - last.revision < VERSION_EVERY_CHANGES) return;
  await keepVersion(store, id, current, null);
  // The first version stays: with the changes, it can rebuild any revision.
  const surplus = store
    .select({ revision: versions.revision })
    .from(versions)
    .where(and(eq(versions.designId, id), isNull(versions.name), gt(versions.revision, 0)))
    .orderBy(desc(versions.revision))
    .offset(UNNAMED_VERSIONS);
  await store.delete(versions).where(and(eq(versions.designId, id), inArray(versions.revision, surplus)));
}
