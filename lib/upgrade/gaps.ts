import type { Design, Gap } from "../design/design";
import { holdsTables } from "../design/gap";
import { listed } from "../design/inflection";
import { displayName, nameKey, type QualifiedName, type Schema } from "../schema/schema";
import { entryOf } from "./answer";

const MOST_NAMED = 10;

/** The tables of which the source says more than the design has, so that no plan can call them up to date. */
export function unreadTables(design: Design | undefined): string[] {
  return [...new Set(design?.gaps.filter(holdsTables).flatMap(({ tables = [] }) => tables.map(displayName)))];
}

export function unreadNotes(tables: string[]): string[] {
  if (tables.length === 0) return [];
  return [
    `The source says more about ${listed(tables, MOST_NAMED)} than could be read, so the database may still differ from it there.`,
  ];
}

/** A table that was renamed since the import keeps its gaps. */
export function gapsByTable({ gaps, formerNames }: Design, wanted: Schema): Map<string, Gap[]> {
  const renamed = new Map<string, QualifiedName>(
    wanted.tables.flatMap((table) => (entryOf(formerNames, table.origin?.id) ?? []).map((name) => [name, table])),
  );
  const byTable = new Map<string, Gap[]>();
  for (const gap of gaps) {
    for (const table of (gap.tables ?? []).flatMap((one) => [one, renamed.get(displayName(one)) ?? []].flat()))
      byTable.set(nameKey(table), [...(byTable.get(nameKey(table)) ?? []), gap]);
  }
  return byTable;
}

/** Why a step on this table waits. */
export function gapHold(gap: Gap, table: QualifiedName): string {
  const place = gap.file === undefined ? "" : ` (${[gap.file, gap.line].filter(Boolean).join(":")})`;
  const what = gap.part === "table" ? "A part" : `A ${gap.part}`;
  return `${what} of ${displayName(table)} could not be read from the source${place}, so this waits for approval.`;
}
