import type { Design } from "../../../design/design";
import { holdsTables } from "../../../design/gap";
import { nameKey } from "../../../schema/schema";
import { gapHold, gapsByTable } from "../../../upgrade/gaps";
import type { Planned } from "../plan";
import { tableOf } from "../plan/steps/change";
import type { Probed } from "../probe";
import { emptyFinding } from "../probe/finding";

/** The findings, in which each step that a gap of the source bears on waits for approval. */
export function withGapsHeld(probed: Probed, planned: Planned, design: Design | undefined): Probed {
  if (!design || design.gaps.length === 0) return probed;
  const gapsOf = gapsByTable(design, planned.wanted);
  const findings = new Map(probed.findings);
  for (const { id, change, destructive } of planned.steps) {
    const table = tableOf(change);
    const gap = gapsOf
      .get(table ? nameKey(table) : "")
      ?.find((one) => holdsTables(one) || (one.part === "default" && change.kind === "setDefault"));
    if (!table || !gap) continue;
    const finding = findings.get(id) ?? emptyFinding();
    const message = gapHold(gap, table);
    findings.set(id, {
      ...finding,
      hazards: [{ kind: "note", message }, ...finding.hazards],
      destroysNothing: !destructive && !finding.amendment.destructive,
      amendment: { ...finding.amendment, destructive: true },
    });
  }
  return { ...probed, findings };
}
