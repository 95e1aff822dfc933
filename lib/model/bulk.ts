import { and, type Column, is, SQL, sql } from "drizzle-orm";
import { build } from "./assignment";
import { selectionOf } from "./columns";
import { atomically, database, requireTransactions, run } from "./connection";
import type { Conflict } from "./dialect";
import { dialectOf } from "./dialects";
import { RecordError, ValidationError } from "./errors";
import { ownColumns, point } from "./pointer";
import { conditionOf, instantiate, keyOf } from "./query";
import type { BaseRecord } from "./record";
import { blankRecord, columnOf, familyOf, isRecord, type Model, modelOf, modelOfClass, pointerOf } from "./registry";
import { parametersOf } from "./rows";
import { insertedValues, now } from "./saving";
import { scopeValues } from "./scopes";
import { read } from "./state";
import { typeFault } from "./type-check";
import type { Row } from "./types";
import { savedAlong, validate } from "./validation";
import { written } from "./writing";

/** PGlite and SQLite take no more in one statement. */
const MOST_PARAMETERS = 32_000;

interface UpsertOptions {
  by?: string[] | undefined;
  update?: string[] | undefined;
  where?: SQL | undefined;
}

/** Validates all, and then inserts them in as few statements as hold them. With `conflict`, a row that exists is updated. */
export async function insertMany(
  model: Model,
  scope: object,
  list: readonly unknown[],
  conflict?: UpsertOptions,
): Promise<BaseRecord[]> {
  const family = familyOf(model);
  const rows: Row[] = [];
  for (const [place, values] of list.entries())
    rows.push(await rowFrom(model, scope, values, list.length > 1 ? `${place}.` : ""));
  const size = Math.floor(MOST_PARAMETERS / Object.keys(family.columns).length);
  const batches = conflict ? runsOfSameColumns(rows, size) : chunksOf(rows, size);
  const insertAll = async (): Promise<BaseRecord[]> => {
    const inserted: Row[][] = [];
    for (const batch of batches) {
      const clause = conflict && conflictOf(model, scope, Object.keys(batch[0] ?? {}), conflict);
      const returned = await written(model, (queries, dialect) => dialect.insert(queries, family, batch, clause));
      if (conflict && returned.length < batch.length)
        throw new RecordError(
          `A row with the same ${(conflict.by ?? family.key).join(" and ")} exists, but is of another class or outside the scope of ${model.name}. It was left as it is.`,
        );
      inserted.push(returned);
    }
    return instantiate(model, inserted.flat());
  };
  if (batches.length > 1) requireTransactions(`Inserting ${rows.length} records`);
  return rows.length > 1 || !dialectOf(database()).hasReturning ? atomically(insertAll) : insertAll();
}

export async function updateWhere(model: Model, scope: object, where: object, values: object): Promise<number> {
  const family = familyOf(model);
  const changes = columnValues(model, values);
  if (Object.keys(changes).length === 0) throw new RecordError(`${model.name}.updateAll was given no value to set.`);
  const touched = family.updatedAt ? { [family.updatedAt]: now(family, family.updatedAt) } : {};
  const condition = conditionOf(model, { scope, where });
  return written(model, (queries, dialect) =>
    dialect.count(
      queries
        .update(family.table)
        .set(parametersOf(dialect, family, { ...touched, ...changes }))
        .where(condition),
    ),
  );
}

export async function aggregate<Result>(
  scope: object,
  kind: "max" | "min" | "sum" | "avg",
  name: PropertyKey,
  where?: object,
): Promise<Result> {
  const model = modelOfClass(scope);
  const family = familyOf(model);
  const column = columnOf(family, String(name));
  const call = sql`${sql.raw(kind)}(${column})`;
  const result = kind === "avg" ? call.mapWith(Number) : selectionOf(column, call);
  const condition = conditionOf(model, { scope, where });
  const [row] = await run((queries) => queries.select({ result }).from(family.table).where(condition));
  return (row?.result ?? null) as Result;
}

async function rowFrom(model: Model, scope: object, values: unknown, path: string): Promise<Row> {
  const record = build(model, values, scopeValues(model, scope));
  const nested = [...modelOf(record).associations.keys()].find((name) => savedAlong(record, name).length > 0);
  if (nested) throw new RecordError(`${model.name}.${nested} holds records to save, which takes create().`);
  // Uniqueness and the class of a parent would take a query for each row, and are left to the database.
  if (!(await validate(record, new Set(), false))) {
    const errors = Object.entries(record.errors).map(([name, messages]) => [path + name, messages]);
    throw new ValidationError(model.name, Object.fromEntries(errors));
  }
  await record.beforeSave();
  return insertedValues(record);
}

function conflictOf(
  model: Model,
  scope: object,
  given: string[],
  { by = keyOf(model), update, where }: UpsertOptions,
): Conflict {
  const family = familyOf(model);
  const kept = [...by, ...family.key, family.createdAt, family.typeColumn];
  const chosen = update?.concat(update.length > 0 ? (family.updatedAt ?? []) : []);
  const names = chosen ?? given.filter((name) => !kept.includes(name));
  const { typeColumn, base } = family;
  const inScope = conditionOf(model, { scope });
  const stored = (type: Column | SQL): SQL => sql`coalesce(${dialectOf(database()).asText(type)}, ${base.stored})`;
  const guard: Conflict["guard"] = (incoming) => {
    const sameClass = typeColumn
      ? sql`${stored(columnOf(family, typeColumn))} = ${stored(incoming(typeColumn))}`
      : undefined;
    return and(inScope, sameClass) ?? sql`true`;
  };
  return { by, where, names, guard };
}

/** An association among the values stands for its columns. */
function columnValues(model: Model, values: object): Row {
  const family = familyOf(model);
  const row: Row = {};
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    if (model.associations.has(name) && (value === null || (isRecord(value) && !value.isNewRecord))) {
      const [pointer, holder] = [pointerOf(model, name), blankRecord(model.stored ? model : family.base)];
      point(holder, pointer, value);
      for (const each of ownColumns(pointer)) row[each] = read(holder, each);
      continue;
    }
    if (!model.fields.has(name) || name === family.typeColumn)
      throw new RecordError(`${model.name} has no field "${name}" that can be set.`);
    const fault = is(value, SQL) ? undefined : typeFault(columnOf(family, name), value);
    if (fault) throw new ValidationError(model.name, { [name]: [fault] });
    row[name] = value;
  }
  return row;
}

function chunksOf(rows: Row[], size: number): Row[][] {
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, place) =>
    rows.slice(place * size, (place + 1) * size),
  );
}

/** An upsert sets the same columns in all its rows, and must not reset one that a row left out. */
function runsOfSameColumns(rows: Row[], size: number): Row[][] {
  const runs: Row[][] = [];
  const columnsOf = (row: Row = {}): string => Object.keys(row).sort().join();
  for (const row of rows) {
    const run = runs.at(-1);
    if (run && run.length < size && columnsOf(run[0]) === columnsOf(row)) run.push(row);
    else runs.push([row]);
  }
  return runs;
}
