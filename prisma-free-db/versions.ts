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
  /** Who named it, or else who made its last edit. */
  savedBy: string | null;
}

/** Newest first. */
export function listVersions(store: Store, id: string): Promise<VersionRecord[]> {
  const { revision, name, savedAt, savedBy } = versions;
  return store
    .select({ revision, name, savedAt, savedBy })
    .from(versions)
    .where(eq(versions.designId, id))
    .orderBy(desc(revision));
}

/** Changes whenever the list of versions does. */
export async function versionsStamp(store: Store, id: string): Promise<string> {
  const listed = sql`json_agg(json_build_array(${versions.revision}, ${versions.name}) ORDER BY ${versions.revision})`;
  const [row] = await store
    .select({ stamp: sql<string | null>`encode(sha256(convert_to(${listed}::text, 'UTF8')), 'base64')` })
    .from(versions)
    .where(eq(versions.designId, id));
  return row?.stamp ?? "";
}

/** Keeps that revision as a version, or renames the one that is kept. A named version is never cleared away. */
export async function keepVersion(
  store: Store,
  id: string,
  { revision, design }: Revision,
  name: string | null,
  by?: string,
): Promise<void> {
  const isIt = and(eq(changes.designId, id), eq(changes.revision, revision));
  const savedAt = sql`coalesce((SELECT ${changes.savedAt} FROM ${changes} WHERE ${isIt}), now())`;
  const savedBy = by ?? sql`(SELECT ${changes.savedBy} FROM ${changes} WHERE ${isIt})`;
  await store
    .insert(versions)
    .values({ designId: id, revision, name, savedAt, savedBy, document: JSON.stringify(design) })
    .onConflictDoUpdate({ target: [versions.designId, versions.revision], set: { name, savedBy: by } });
}

/** The name of the version at this revision, if there is one with a name. */
export async function versionName(store: Store, id: string, revision: number): Promise<string | undefined> {
  return (await listVersions(store, id)).find((version) => version.revision === revision)?.name ?? undefined;
}

/** Keeps a state before something replaces it. A name that it already has stays. */
export async function keepBeforeChange(
  store: Store,
  id: string,
  kept: Revision,
  name: string,
  by?: string,
): Promise<void> {
  if ((await versionName(store, id, kept.revision)) === undefined) await keepVersion(store, id, kept, name, by);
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
