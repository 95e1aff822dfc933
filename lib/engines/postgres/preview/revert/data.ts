import type { RowSet } from "../../../../design/data";
import { findByName, type Schema } from "../../../../schema/schema";
import { type DataRecord, stepsSince } from "../../../../upgrade/data-record";
import type { Entry } from "../../journal/entry";
import { putRows } from "../../plan/goal/data";
import type { DataChange } from "../../plan/steps/data-change";

/** Undoes an entry's changes of reference rows, the latest first. */
export function rowsBack({ undo }: Entry, wanted: Schema, live: Schema): DataChange[] {
  return (undo.rows ?? []).toReversed().flatMap(({ table: name, added, changed, removed }): DataChange[] => {
    const table = findByName(wanted.tables, name);
    if (!table) return [];
    const fits = (set?: RowSet): set is RowSet =>
      set?.columns.every((column) => table.columns.some((one) => one.name === column)) === true;
    const isChanged = changed !== undefined && fits(changed.was) && changed.was.columns.length > changed.was.key.length;
    return [
      ...(fits(added) ? [{ kind: "removeRows" as const, table, keys: [added] }] : []),
      ...(isChanged ? [{ ...putRows(table, changed.was, [wanted, live]), ifStill: changed.is }] : []),
      ...(fits(removed) ? [putRows(table, removed, [wanted, live])] : []),
    ];
  });
}

/** A sentence for each data step that the entry ran. `before` is the record without that entry. */
export function stepsThatStay({ bindings }: Entry, before: DataRecord | undefined): string[] {
  return stepsSince(before, bindings.data)
    .filter(({ doubt }) => doubt === undefined)
    .map(
      ({ name }) =>
        `What the data step “${name}” did to the rows stays, but for the tables and columns that go. A later upgrade asks before it runs the step again.`,
    );
}
