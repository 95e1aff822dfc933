import type { RowSet, SqlStep } from "../../../../design/data";
import { keyValuesOf } from "../../../../schema/data/reference-rows";
import { nameKey, qualifiedName, type Schema, type Table } from "../../../../schema/schema";
import { writtenNames } from "../../../../sql/data-statements";
import type { RowsInStep } from "../../../../upgrade/data/kept-in-step";
import { castTarget } from "../parts/types";
import type { DataChange, PutRows, RunSql } from "../steps/data-change";

/** `schemas` are the wanted one and the database in the new names. */
export function runSql(step: SqlStep, doubt: string | undefined, schemas: Schema[]): RunSql {
  const names = writtenNames(step.sql);
  const tables = schemas.flatMap((schema) => schema.tables).filter(({ name }) => names?.has(name));
  const writes = [...new Map(tables.map((table) => [nameKey(table), qualifiedName(table)])).values()];
  return { kind: "runSql", step, writes, doubt };
}

export function putRows(table: Table, set: RowSet, schemas: Schema[]): PutRows {
  const casts = Object.fromEntries(table.columns.map(({ name, type }) => [name, castTarget(type, schemas)]));
  return { kind: "putRows", table, set, casts };
}

export function referenceChanges({ table, set, had, lost }: RowsInStep, schemas: Schema[]): DataChange[] {
  // A row may have lost one key of the design's and have another.
  const isRekeyed = set !== undefined && lost.some(({ key }) => key.join() !== set.key.join());
  const spared = isRekeyed ? { key: set.key, columns: set.key, rows: keyValuesOf(set) } : undefined;
  return [
    ...(set ? [{ ...putRows(table, set, schemas), had }] : []),
    ...(lost.length > 0 ? [{ kind: "removeRows" as const, table, keys: lost, spared }] : []),
  ];
}
