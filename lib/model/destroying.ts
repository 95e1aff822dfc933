import { and, sql } from "drizzle-orm";
import { atomically, database } from "./connection";
import { RecordError } from "./errors";
import { identityOf, joinedTo } from "./identity";
import { fetchHolders } from "./loading";
import { columnsOfPointer, pointsAt, routeTo } from "./pointer";
import { countRows, rowOf, scopeOf } from "./query";
import type { BaseRecord } from "./record";
import { columnOf, type Family, familyOf, type Model, modelOf, type Pointer } from "./registry";
import { remember } from "./state";

export function destroy(record: BaseRecord): Promise<void> {
  return atomically(() => destroyOnce(record, new Set()));
}

/** `seen` ends a cascade that goes round in a circle. */
async function destroyOnce(record: BaseRecord, seen: Set<unknown>): Promise<void> {
  if (record.isDestroyed || seen.has(identityOf(record))) return;
  seen.add(identityOf(record));
  const row = rowOf(record);
  remember(record);
  await record.beforeDestroy();
  await release(record, seen);
  await database()
    .delete(familyOf(modelOf(record)).table)
    .where(row);
  record.$state.isDestroyed = true;
  await record.afterDestroy();
}

/** Does for the associations without a foreign key what the database does for those with one. */
async function release(record: BaseRecord, seen: Set<unknown>): Promise<void> {
  const model = modelOf(record);
  const dependents = familyOf(model).dependents.filter(({ pointer }) => routeTo(pointer, model));
  // Refusals come first, so that nothing is lost where a caller catches one and goes on with its transaction.
  for (const { holder, pointer } of dependents) {
    if (pointer.hasForeignKey || pointer.onDelete !== "restrict") continue;
    const total = await countRows(holder, pointsAt(holder, pointer, record));
    if (total > 0)
      throw new RecordError(
        `This ${model.name} is the ${pointer.name} of ${total} ${holder.name} record${total === 1 ? "" : "s"}, so it cannot be destroyed.`,
      );
  }
  for (const { holder, pointer } of dependents) {
    if (pointer.onDelete === "cascade") await cascade(record, holder, pointer, seen);
    else if (!pointer.hasForeignKey && pointer.onDelete !== "restrict") await clear(record, holder, pointer);
  }
  for (const join of model.associations.values()) {
    if (join.kind === "join" && !join.hasForeignKeys)
      await database()
        .delete(join.table)
        .where(joinedTo(record, join, join.columns));
  }
}

async function cascade(record: BaseRecord, holder: Model, pointer: Pointer, seen: Set<unknown>): Promise<void> {
  const family = familyOf(holder);
  if (pointer.hasForeignKey && !needsRelease(family, new Set())) return;
  if (!pointer.hasForeignKey && family.key.length === 0) {
    await database()
      .delete(family.table)
      .where(and(scopeOf(holder), pointsAt(holder, pointer, record)));
    return;
  }
  for (const child of (await fetchHolders([record], holder, pointer)).get(record) ?? []) {
    if (!pointer.hasForeignKey) await destroyOnce(child, seen);
    else if (!seen.has(identityOf(child))) {
      // The database deletes this row, but knows nothing of what points at it without a foreign key.
      seen.add(identityOf(child));
      await release(child, seen);
    }
  }
}

function needsRelease(family: Family, seen: Set<Family>): boolean {
  if (seen.has(family)) return false;
  seen.add(family);
  const associations = [...family.kinds.values()].flatMap((kind) => [...kind.associations.values()]);
  return (
    associations.some((association) => association.kind === "join" && !association.hasForeignKeys) ||
    family.dependents.some(
      ({ holder, pointer }) =>
        !pointer.hasForeignKey || (pointer.onDelete === "cascade" && needsRelease(familyOf(holder), seen)),
    )
  );
}

async function clear(record: BaseRecord, holder: Model, pointer: Pointer): Promise<void> {
  const family = familyOf(holder);
  const names = columnsOfPointer(pointer);
  const optional = names.filter((name) => !columnOf(family, name).notNull);
  const values =
    pointer.onDelete === "setDefault"
      ? names.map((name) => [name, sql`default`])
      : (optional.length > 0 ? optional : names).map((name) => [name, null]);
  await database()
    .update(family.table)
    .set(Object.fromEntries(values))
    .where(and(scopeOf(holder), pointsAt(holder, pointer, record)));
}
