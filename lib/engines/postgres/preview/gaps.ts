import type { Design, Gap } from "../../../design/design";
import { holdsTables } from "../../../design/gap";
import { listed } from "../../../design/inflection";
import { displayName, nameKey, type QualifiedName } from "../../../schema/schema";
import { entryOf } from "../../../upgrade/answer";
import type { Planned } from "../plan";
import { tableOf } from "../plan/steps/change";
import type { Probed } from "../probe";
import { emptyFinding } from "../probe/finding";

const MOST_NAMED = 10;

/** The findings, in which each step that a gap of the source bears on waits for approval. */
export function withGapsHeld(probed: Probed, planned: Planned, design: Design | undefined): Probed {
  if (!design || design.gaps.length === 0) return probed;
  const gapsOf = gapsByTable(design, planned);
  const findings = new Map(probed.findings);
  for (const { id, change, destructive } of planned.steps) {
    const table = tableOf(change);
    const gap = gapsOf
      .get(table ? nameKey(table) : "")
      ?.find((one) => holdsTables(one) || (one.part === "default" && change.kind === "setDefault"));
    if (!table || !gap) continue;
    const finding = findings.get(id) ?? emptyFinding();
    const place = gap.file === undefined ? "" : ` (${[gap.file, gap.line].filter(Boolean).join(":")})`;
    const what = gap.part === "table" ? "A part" : `A ${gap.part}`;
    const message = `${what} of ${displayName(table)} could not be read from the source${place}, so this waits for approval.`;
    findings.set(id, {
      ...finding,
      hazards: [{ kind: "note", message }, ...finding.hazards],
      destroysNothing: !destructive && !finding.amendment.destructive,
      amendment: { ...finding.amendment, destructive: true },
    });
  }
  return { ...probed, findings };
}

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
function gapsByTable({ gaps, formerNames }: Design, { wanted }: Planned): Map<string, Gap[]> {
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
