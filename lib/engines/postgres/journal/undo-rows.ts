import type { RowSet } from "../../../design/data";
import { qualifiedName } from "../../../schema/schema";
import type { Step } from "../plan/steps/step";
import { columnPart, tablePart } from "../plan/touched/part";
import type { Undo } from "./entry";
import type { StartingPoint } from "./starting-point";

/** What undoes these steps' changes of reference rows, in the names from before the entry. What the entry made goes with its revert anyway. */
export function rowsUndoOf(start: StartingPoint, steps: Step[], keeps: boolean): NonNullable<Undo["rows"]> {
  const own = steps.flatMap(({ change }) => {
    if (change.kind !== "putRows" && change.kind !== "removeRows") return [];
    const table = start.was(tablePart(change.table))?.object;
    if (!table || !change.undo) return [];
    const nameOf = (name: string): string | undefined => start.was(columnPart(change.table, name))?.member?.name;
    const cut = (rows: RowSet["rows"], { columns }: RowSet): RowSet["rows"] =>
      rows.map((row) => row.filter((_, at) => nameOf(columns[at] ?? "") !== undefined));
    const asBefore = (set: RowSet | undefined): RowSet | undefined => {
      const key = set?.key.flatMap((name) => nameOf(name) ?? []);
      if (!set || key?.length !== set.key.length) return undefined;
      return { key, columns: set.columns.flatMap((name) => nameOf(name) ?? []), rows: cut(set.rows, set) };
    };
    const { added, changed, removed } = keeps
      ? change.undo
      : { ...change.undo, changed: undefined, removed: undefined };
    const was = asBefore(changed?.was);
    return {
      table: qualifiedName(table),
      added: asBefore(added),
      changed: changed && was && { was, is: cut(changed.is, changed.was) },
      removed: asBefore(removed),
    };
  });
  return [...(start.earlier?.rows ?? []), ...own];
}
