import { and, desc, eq, isNotNull, sql } from "drizzle-orm";
import type { Design } from "../lib/design/design";
import { ModelwrightError } from "../lib/design/error";
import { newId } from "../lib/design/id";
import { designs, versions } from "./schema";
import type { Store } from "./store";

/** All that the store knows of a design but its content. */
export type DesignRecord = typeof designs.$inferSelect;

export async function createDesign(
  store: Store,
  design: Design,
  { by, ...options }: Partial<Pick<DesignRecord, "seed" | "file" | "connectionId">> & { by?: string } = {},
): Promise<string> {
  const id = newId();
  await store.transaction(async (transaction) => {
    await transaction.insert(designs).values({ id, name: listedName(design), revision: 0, seed: "empty", ...options });
    await transaction
      .insert(versions)
      .values({ designId: id, revision: 0, savedBy: by, document: JSON.stringify(design) });
  });
  return id;
}

/** A text column cannot hold a zero byte. */
export function listedName(design: Design): string {
  return design.name.replaceAll("\0", "");
}

/** The last edited first, deleted ones included. */
export function listDesigns(store: Store): Promise<DesignRecord[]> {
  return store.select().from(designs).orderBy(desc(designs.updatedAt));
}

export async function findDesign(store: Store, id: string): Promise<DesignRecord | undefined> {
  const [record] = await store.select().from(designs).where(eq(designs.id, id));
  return record;
}

export async function requireDesign(store: Store, id: string): Promise<DesignRecord> {
  const record = await findDesign(store, id);
  if (!record) throw new ModelwrightError("This design is no longer in the store. Download it to keep what you see.");
  return record;
}

export async function updateDesign(
  store: Store,
  id: string,
  values: Partial<Pick<DesignRecord, "connectionId" | "fileRevision">>,
): Promise<void> {
  await store.update(designs).set(values).where(eq(designs.id, id));
}

/** A deleted design keeps everything until it is erased. */
export async function setDeleted(store: Store, id: string, isDeleted: boolean): Promise<void> {
  await store
    .update(designs)
    .set({ deletedAt: isDeleted ? sql`now()` : null })
    .where(eq(designs.id, id));
}

export async function eraseDesign(store: Store, id: string): Promise<void> {
  const erased = await store
    .delete(designs)
    .where(and(eq(designs.id, id), isNotNull(designs.deletedAt)))
    .returning({ id: designs.id });
  if (erased.length === 0) throw new ModelwrightError("Only a deleted design can be erased. Delete it first.");
}

/** The last edited design. A new store gets `example`, and one whose designs are all deleted gets `blank`. */
export function designToOpen(store: Store, example: Design, blank: Design): Promise<string> {
  return store.transaction(async (transaction) => {
    // Two first visits at once would each make one.
    await transaction.execute(sql`SELECT pg_advisory_xact_lock(hashtext('modelwright first design'))`);
    const all = await listDesigns(transaction);
    if (all.length === 0) return createDesign(transaction, example, { seed: "example" });
    return all.find(({ deletedAt }) => deletedAt === null)?.id ?? createDesign(transaction, blank);
  });
}
