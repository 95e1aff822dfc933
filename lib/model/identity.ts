import { and, type SQL } from "drizzle-orm";
import { equals } from "./columns";
import { joinColumnsOf } from "./loading";
import type { BaseRecord } from "./record";
import { familyOf, type Join, modelOf } from "./registry";
import { readAll } from "./state";
import { signatureOf } from "./values";

/** Holds for the rows of a join table that have the record's key in these columns. */
export function joinedTo(record: BaseRecord, join: Join, names: string[]): SQL | undefined {
  const values = keyValues(record);
  return and(...joinColumnsOf(join, names).map((column, place) => equals(column, values[place])));
}

export function without(records: BaseRecord[], others: BaseRecord[]): BaseRecord[] {
  const identities = new Set(others.map(identityOf));
  return records.filter((record) => !identities.has(identityOf(record)));
}

/** Equal for two records of one row. One that is new, or has no key, is like no other. */
export function identityOf(record: BaseRecord): unknown {
  const { key, base } = familyOf(modelOf(record));
  return record.isNewRecord || key.length === 0 ? record : signatureOf([base.name, ...keyValues(record)]);
}

export function keyValues(record: BaseRecord): unknown[] {
  return readAll(record, familyOf(modelOf(record)).key);
}
