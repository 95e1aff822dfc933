import type { Hazard } from "../../../upgrade/plan";
import type { Hold } from "../journal/intent";
import type { Probed } from "../probe";
import { emptyFinding } from "../probe/finding";

/** The findings, in which each of these steps waits, and says why before all else. */
export function withHolds(probed: Probed, holds: ReadonlyMap<string, Hold>): Probed {
  const findings = new Map(probed.findings);
  for (const [id, hold] of holds) {
    const finding = findings.get(id) ?? emptyFinding();
    const { hazards, amendment } = finding;
    findings.set(
      id,
      "undoes" in hold
        ? {
            ...finding,
            hazards: [{ kind: "note", message: hold.message }, ...hazards],
            amendment: { ...amendment, undoes: hold.undoes },
          }
        : { ...finding, amendment: { ...amendment, mustStayFalse: amendment.mustStayFalse ?? hold.mustStayFalse } },
    );
  }
  return { ...probed, findings };
}

/** The findings, with more hazards for some steps, by id. */
export function withHazards(probed: Probed, added: [id: string, hazards: Hazard[]][]): Probed {
  const findings = new Map(probed.findings);
  for (const [id, hazards] of added.filter(([, some]) => some.length > 0)) {
    const finding = findings.get(id) ?? emptyFinding();
    findings.set(id, { ...finding, hazards: [...finding.hazards, ...hazards] });
  }
  return { ...probed, findings };
}
