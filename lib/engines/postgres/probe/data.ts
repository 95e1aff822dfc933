import { nameStep } from "../../../design/data";
import { stepFaults, withTables } from "../../../schema/data/faults";
import { nameKey } from "../../../schema/schema";
import type { Hazard } from "../../../upgrade/plan";
import type { Change } from "../plan/steps/change";
import { isDataChange, type RunSql } from "../plan/steps/data-change";
import type { Step } from "../plan/steps/step";
import type { Finding, Probing } from "./finding";

/** A data step is never run here. Only its names are held against the tables that it will find. */
export function probeSql({ planned, design }: Probing, finding: Finding, { step, doubt }: RunSql): void {
  const { wanted, alignment } = planned;
  const { tables, definitions } = alignment.schema;
  const schema = withTables({ ...wanted, definitions: [...wanted.definitions, ...definitions] }, tables);
  for (const { words } of design ? stepFaults(design, schema, step.sql).slice(0, 1) : [])
    finding.blockers.push({
      message: `The data step “${step.name}” ${words.replace("the design does not have", "neither the design nor the database has")}. Correct the step, or first upgrade to the release that it was written for.`,
    });
  if (doubt !== undefined) {
    finding.amendment.destructive = true;
    finding.destroysNothing = true;
    const message = `${doubt} Approve it if it is to run. If it must not run twice, first make its SQL pass over the rows that it has changed.`;
    finding.hazards.push({ kind: "note", message });
  }
  finding.hazards.push(
    { kind: "notChecked", message: "Not checked: what it does to the rows, since a preview never runs a data step." },
    {
      kind: "notReverted",
      message: "A revert does not undo it, and no copy is kept of what it overwrites or deletes.",
    },
  );
}

/** The rows as they are say nothing of a step that comes after a data step or new reference rows, which may mend them. */
export function allowForData(steps: readonly Step[], findings: Map<string, Finding>): void {
  for (const { id, change, needs } of steps) {
    const finding = findings.get(id);
    const menders = needs.filter((need) => mayMend(need.change, change) && !findings.get(need.id)?.amendment.isIdle);
    const mender = menders.find((need) => need.change.kind === "runSql") ?? menders[0];
    if (!finding || !mender) continue;
    const first = `${mender.change.kind === "runSql" ? nameStep(mender.change.step) : `"${mender.summary}"`} comes first`;
    const ofRows = finding.blockers.filter(({ rows }) => rows !== undefined);
    const hazards = ofRows.map(({ message }): Hazard => {
      const [found] = message.split(/(?<=\.) /);
      return { kind: "notChecked", message: `Not checked, since ${first} and may mend this: ${found}` };
    });
    const isRule = change.kind === "setNotNull" || change.kind === "addRule" || change.kind === "validateRule";
    if (isRule && hazards.length === 0 && mender.change.kind === "runSql")
      hazards.push({ kind: "notChecked", message: `Not checked: whether the rows still meet it, since ${first}.` });
    finding.blockers = finding.blockers.filter((blocker) => !ofRows.includes(blocker));
    finding.hazards.push(...hazards);
    if (change.kind === "updateRows") finding.amendment.isIdle = false;
    if (change.kind.startsWith("drop") && mender.change.kind === "runSql" && !finding.losesData)
      finding.hazards.push({ kind: "note", message: `That is as it is now, and ${first}.` });
  }
}

/** Reference rows that leave are freed only by changes to the rows of other tables. */
function mayMend(earlier: Change, later: Change): boolean {
  if (!isDataChange(earlier) || later.kind === "runSql") return false;
  if (earlier.kind === "runSql" || !isDataChange(later)) return true;
  return later.kind === "removeRows" && nameKey(later.table) !== nameKey(earlier.table);
}
