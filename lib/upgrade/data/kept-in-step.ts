import type { RowSet } from "../../design/data";
import { shortHash } from "../../design/naming";
import { isSame } from "../../design/same";
import { keyValuesOf } from "../../schema/data/reference-rows";
import { type Column, displayName, type Origin, type Table } from "../../schema/schema";
import type { RowsRecord } from "../data-record";

/** What an upgrade does about the reference rows of one table. All is in the table's new names. */
export interface RowsInStep {
  table: Table;
  /** The rows that it is to have. */
  set?: RowSet;
  /** The keys of the rows that came from the design. Any other row is the app's. */
  had: RowSet[];
  /** Those of them that the design no longer has. */
  lost: RowSet[];
  /** The journal has these very rows from the last upgrade. */
  isUnchanged: boolean;
  records: RowsRecord[];
}

/** For each of these tables that has reference rows, or had some. */
export function rowsInStep(
  tables: { table: Table; set?: RowSet }[],
  known: RowsRecord[],
  formerNames: (id: string) => string[],
): RowsInStep[] {
  const find = <Part extends { origin?: Origin }>(
    parts: Part[],
    id: string | undefined,
    name: string,
    nameOf: (part: Part) => string,
  ): Part | undefined =>
    parts.find(({ origin }) => origin?.id === id) ??
    parts.find((part) => nameOf(part) === name) ??
    parts.find(({ origin }) => formerNames(origin?.id ?? "").includes(name));
  const all = tables.map(({ table }) => table);
  const owners = new Map(known.map((record) => [record, find(all, record.tableId, record.table, displayName)]));
  return tables.flatMap(({ table, set }): RowsInStep[] => {
    const records = known.filter((record) => owners.get(record) === table);
    if (!set && records.length === 0) return [];
    const had = records.flatMap(({ columnIds, keys }): RowSet[] => {
      const key = keys.key.flatMap(
        (name, at) => find(table.columns, columnIds[at], name, (one: Column) => one.name)?.name ?? [],
      );
      return key.length === keys.key.length ? [{ key, columns: key, rows: keys.rows }] : [];
    });
    const lost = had.flatMap((keys) => {
      const rows = set ? keysMissingFrom(set, keys) : keys.rows;
      return rows.length > 0 ? { ...keys, rows } : [];
    });
    const isUnchanged = set !== undefined && records.some(({ digest }) => digest === digestOf(table, set));
    return [{ table, set, had, lost, isUnchanged, records }];
  });
}

/** The rows of `keys`, a set of keys alone, for which `set` has no row. */
export function keysMissingFrom(set: RowSet, keys: RowSet): RowSet["rows"] {
  const has = new Set(keyValuesOf({ ...set, key: keys.key }).map((key) => JSON.stringify(key)));
  return keyValuesOf(keys).filter((key) => !has.has(JSON.stringify(key)));
}

/** What the journal should know of a table, once its rows have been put, and the lost ones removed, or not. */
export function recordsAfter({ table, set, records }: RowsInStep, isPut: boolean, isCleared: boolean): RowsRecord[] {
  if (!set || !isPut) return isCleared && !set ? [] : records;
  const record: RowsRecord = {
    tableId: table.origin?.id ?? "",
    table: displayName(table),
    columnIds: set.key.map((name) => table.columns.find((column) => column.name === name)?.origin?.id ?? ""),
    keys: { key: set.key, columns: set.key, rows: keyValuesOf(set) },
    digest: digestOf(table, set),
  };
  const earlier = isCleared ? [] : records.filter(({ keys }) => !isSame(keys, record.keys));
  return [record, ...earlier.map((one) => ({ ...one, digest: "" }))];
}

/** A rename leaves it alone. */
function digestOf(table: Table, { columns, rows }: RowSet): string {
  const ids = columns.map((name) => table.columns.find((column) => column.name === name)?.origin?.id);
  return shortHash(JSON.stringify([ids, rows]));
}
