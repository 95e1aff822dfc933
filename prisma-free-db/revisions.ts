import { and, asc, desc, eq, gt, lte, sql } from "drizzle-orm";
import { applyChange, type Change } from "../lib/design/change";
import { DESIGN_FORMAT, type Design } from "../lib/design/design";
import { ModelwrightError } from "../lib/design/error";
import { checkDesign, parseInItsFormat } from "../lib/design/file";
import { newId } from "../lib/design/id";
import { migrateDesign } from "../lib/design/migration";
import type { Revision, Save, SavedChange } from "../lib/sync/protocol";
import { listedName, requireDesign } from "./designs";
import { changes, designs, versions } from "./schema";
import type { Store } from "./store";
import { keepVersion, keepVersionIfDue, versionName } from "./versions";

const REMEMBERED_DESIGNS = 8;

/** Each stored change begins with the format that it was made in. Those of format 1 have no stamp. */
const FORMAT_STAMP = { op: "set", path: ["format"], value: DESIGN_FORMAT };

/** The newest content that this process has seen of a few designs, so that a save does not read a whole one. */
const remembered = new WeakMap<Store, Map<string, Revision>>();

/** The design as it is now, or as it was at `wanted`. */
export async function readRevision(store: Store, id: string, wanted?: number): Promise<Revision> {
  const { revision, design } = await readStored(store, id, wanted);
  return { revision, design: migrateDesign(design) };
}

/** Not migrated, since a later change may be of the same earlier format. */
async function readStored(store: Store, id: string, wanted?: number): Promise<Revision> {
  const newest = (await requireDesign(store, id)).revision;
  const revision = wanted ?? newest;
  if (revision > newest) throw new ModelwrightError(`The store has no revision ${revision} of this design.`);
  const known = remembered.get(store)?.get(id);
  const start = known && known.revision <= revision ? known : await versionBefore(store, id, revision);
  const later = start.revision === revision ? [] : await changesSince(store, id, start.revision, revision);
  const found = { revision, design: later.reduce(replay, start.design) };
  if (revision === newest) remember(store, id, found);
  return found;
}

function replay(design: Design, { change }: SavedChange): Design {
  const isStamped = change[0]?.path[0] === "format";
  return applyChange(isStamped ? migrateDesign(design) : design, change);
}

export async function changesSince(store: Store, id: string, after: number, upTo?: number): Promise<SavedChange[]> {
  const isWithin = upTo === undefined ? undefined : lte(changes.revision, upTo);
  const rows = await store
    .select()
    .from(changes)
    .where(and(eq(changes.designId, id), gt(changes.revision, after), isWithin))
    .orderBy(asc(changes.revision));
  return rows.map(({ revision, saveId, change }) => ({ revision, saveId, change: JSON.parse(change) as Change }));
}

/** Stores the change as the next revision. False means that another came first: the sender merges, and sends again. */
export async function saveChange(
  store: Store,
  id: string,
  { base, saveId, change }: Save,
  savedBy?: string,
): Promise<boolean> {
  const current = await readRevision(store, id);
  if (current.revision < base) {
    throw new ModelwrightError("The store holds an older state of this design. Download what you see, then reload.");
  }
  if (current.revision > base) return false;
  const next = { revision: base + 1, design: applyChange(current.design, change) };
  checkDesign(next.design, "The edited design");
  const isSaved = await store.transaction(async (transaction) => {
    const moved = await transaction
      .update(designs)
      .set({ revision: next.revision, name: listedName(next.design), updatedAt: sql`now()` })
      .where(and(eq(designs.id, id), eq(designs.revision, base)))
      .returning({ id: designs.id });
    if (moved.length === 0) return false;
    await keepVersionIfDue(transaction, id, current);
    await transaction.insert(changes).values({
      designId: id,
      revision: next.revision,
      saveId,
      savedBy,
      change: JSON.stringify([FORMAT_STAMP, ...change]),
    });
    return true;
  });
  if (isSaved) remember(store, id, next);
  return isSaved;
}

/** A revision has one name, so a present that has another first gets a new revision with no change in it. */
export async function namePresent(store: Store, id: string, name: string, by?: string): Promise<void> {
  const present = await readRevision(store, id);
  const earlier = await versionName(store, id, present.revision);
  if (earlier === undefined || earlier === name) return keepVersion(store, id, present, name, by);
  await saveChange(store, id, { base: present.revision, saveId: newId(), change: [] }, by);
  return namePresent(store, id, name, by);
}

async function versionBefore(store: Store, id: string, revision: number): Promise<Revision> {
  const [version] = await store
    .select()
    .from(versions)
    .where(and(eq(versions.designId, id), lte(versions.revision, revision)))
    .orderBy(desc(versions.revision))
    .limit(1);
  return { revision: version?.revision ?? 0, design: parseInItsFormat(version?.document ?? "", "The stored design") };
}

function remember(store: Store, id: string, revision: Revision): void {
  const others = [...(remembered.get(store) ?? [])].filter(([other]) => other !== id);
  remembered.set(store, new Map([...others.slice(1 - REMEMBERED_DESIGNS), [id, revision]]));
}
