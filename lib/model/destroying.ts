import { and } from "drizzle-orm";
import { atomically, requireTransactions, run } from "./connection";
import { RecordError } from "./errors";
import { identityOf, joinedTo } from "./identity";
import { fetchHolders } from "./loading";
import { ownColumns, pointsAt, routeTo } from "./pointer";
import { conditionOf, countRows, rowOf, scopeOf, select } from "./query";
import type { BaseRecord } from "./record";
import { columnOf, type Family, familyOf, type Model, modelOf, type Pointer } from "./registry";
import { UNSCOPED } from "./scopes";
import { awaitCommit, inOwnDatabase, remember } from "./state";
import { written } from "./writing";

export function destroy(record: BaseRecord): Promise<void> {
  return inOwnDatabase(record, () => atomically(() => destroyOnce(record, new Set())));
}

/** Runs no hook of these records, but sees to what points at them without a foreign key. */
export async function deleteWhere(model: Model, scope: object, where: object): Promise<number> {
  const family = familyOf(model);
  const remove = async (): Promise<number> => {
    const condition = conditionOf(model, { scope, where });
    return written(model, (queries, dialect) => dialect.count(queries.delete(family.table).where(condition)), "delete");
  };
  if (!needsRelease(family, new Set())) return remove();
  requireTransactions(`Deleting ${model.name} records`);
  return atomically(async () => {
    const records = await select(model, { scope, where, lock: true });
    const seen = new Set(records.map(identityOf));
    for (const record of records) await release(record, seen);
    return remove();
  });
}

/** `seen` ends a cascade that goes round in a circle. */
async function destroyOnce(record: BaseRecord, seen: Set<unknown>): Promise<void> {
  if (record.isDestroyed || seen.has(identityOf(record))) return;
  seen.add(identityOf(record));
  const row = rowOf(record);
  const model = modelOf(record);
  if (needsRelease(familyOf(model), new Set())) requireTransactions(`Destroying this ${model.name}`);
  remember(record);
  await record.beforeDestroy();
  await release(record, seen);
  await written(model, (queries) => queries.delete(familyOf(model).table).where(row), "delete");
  record.$state.isDestroyed = true;
  await record.afterDestroy();
  await awaitCommit(record);
}

/** Does for the associations without a foreign key what the database does for those with one. */
async function release(record: BaseRecord, seen: Set<unknown>): Promise<void> {
  const model = modelOf(record);
  const dependents = familyOf(model).dependents.filter(({ pointer }) => routeTo(pointer, model));
  // Refusals come first, so that nothing is lost where a caller catches one and goes on with its transaction.
  for (const { holder, pointer } of dependents) {
    if (pointer.hasForeignKey || pointer.onDelete !== "restrict") continue;
    const total = await countRows(holder, { scope: UNSCOPED, where: pointsAt(holder, pointer, record) });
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
      await run((queries) => queries.delete(join.table).where(joinedTo(record, join, join.columns)), true);
  }
}

async function cascade(record: BaseRecord, holder: Model, pointer: Pointer, seen: Set<unknown>): Promise<void> {
  const family = familyOf(holder);
  if (pointer.hasForeignKey && !needsRelease(family, new Set())) return;
  if (!pointer.hasForeignKey && family.key.length === 0) {
    await run(
      (queries) => queries.delete(family.table).where(and(scopeOf(holder), pointsAt(holder, pointer, record))),
      true,
    );
    return;
  }
  for (const child of (await fetchHolders([record], holder, pointer, { scope: UNSCOPED })).get(record) ?? []) {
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
  const where = and(scopeOf(holder), pointsAt(holder, pointer, record));
  await run((queries, { defaultOf }) => {
    const cleared = (name: string): unknown =>
      pointer.onDelete === "setDefault" ? defaultOf(columnOf(family, name)) : null;
    const values = Object.fromEntries(ownColumns(pointer).map((name) => [name, cleared(name)]));
    return queries.update(family.table).set(values).where(where);
  }, true);
}
