import { nameKey } from "../../../../schema/schema";
import { mentionedNames } from "../../../../sql/mentions";
import type { Hazard } from "../../../../upgrade/plan";
import { hiddenFrom } from "../../plan/locks/hidden";
import { type Batch, partnerGroups } from "../../plan/schedule";
import type { Change } from "../../plan/steps/change";
import type { Step } from "../../plan/steps/step";
import type { StartingPoint } from "../starting-point";
import { type Keeping, planKeeping } from "./keeping";

/** A copy is made under the step's lock, or in low-lock mode ahead of the step, or by the step's own batches. */
export type PlannedCopy = Keeping & { way: "underLock" | "ahead" | "inBatches" };

/** These leave a table's other columns as they are, so a copy made before them is still right after them. */
const HARMLESS: Change["kind"][] = [
  "dropDefinition",
  "dropRule",
  "dropColumn",
  "dropTable",
  "dropNotNull",
  "setDefault",
];

export function planCopies(
  start: StartingPoint,
  batches: Batch[],
  options: { entryId: number; isOnline: boolean; isUnpredictable: (step: Step) => boolean },
): Map<Step, PlannedCopy> {
  const keepings = planKeeping(
    start,
    batches.flatMap(({ steps }) => steps),
    options.entryId,
    options.isUnpredictable,
  );
  // A parent's trigger does not fire for its children under INHERITS.
  const parents = new Set(start.planned.alignment.schema.tables.flatMap(({ inherits = [] }) => inherits.map(nameKey)));
  const copies = new Map<Step, PlannedCopy>();
  for (const batch of keepings.size > 0 ? batches : []) {
    for (const group of batch.kind === "swap" ? [batch.steps] : partnerGroups(batch.steps)) {
      for (const [place, step] of group.entries()) {
        const keeping = keepings.get(step);
        if (!keeping) continue;
        const isAhead =
          options.isOnline &&
          !keeping.isReadAfterwards &&
          !keeping.kept.move &&
          hiddenFrom(start.planned, step).length === 0 &&
          (keeping.only || !parents.has(nameKey(keeping.source))) &&
          group.slice(0, place).every(({ change }) => HARMLESS.includes(change.kind) || isUnread(change, keeping));
        const way = batch.kind === "staged" ? "inBatches" : isAhead ? "ahead" : "underLock";
        const isLogged = way === "ahead" && keeping.kept.kind === "table";
        const kept = isLogged ? { ...keeping.kept, loggedColumns: keeping.values.map(([name]) => name) } : keeping.kept;
        copies.set(step, { ...keeping, kept, way });
      }
    }
  }
  return copies;
}

/** Whether it converts a column that the copy does not read. */
function isUnread(change: Change, { source, values, where = "" }: Keeping): boolean {
  if (change.kind !== "retype" || change.staysInEnum) return false;
  const texts = [where, ...values.map(([, sql]) => sql)];
  const isOther = nameKey(change.table) !== nameKey(source) && !change.table.partitionBy;
  return texts.every((sql) => !mentionedNames(sql).has(isOther ? change.table.name : change.column.name));
}

/** What a step's preview says of its copy, and of what a revert could not bring back. */
export function copyHazards({ change }: Step, copy: PlannedCopy | undefined, keeps: boolean): Hazard[] {
  const lost = (message: string): Hazard => ({ kind: "notReverted", message });
  const isSequence =
    (change.kind === "dropDefinition" && change.definition.kind === "sequence") ||
    (change.kind === "setGeneration" &&
      !change.column.generation &&
      !change.standalone &&
      change.from?.kind !== "expression");
  if (isSequence)
    return [lost("A revert makes the sequence anew, and cannot bring back the number at which it stands.")];
  if (!copy) return [];
  const { kept, way, hasReusableKey } = copy;
  if (kept.move?.stage === "keys")
    return keeps ? [] : [lost("No copy is kept, so a revert cannot give the rows their old keys.")];
  if (!keeps) return [lost("No copy is kept, so a revert cannot bring the values back.")];
  const writers = way === "underLock" ? "Writers wait for the copy." : "Writers go on meanwhile.";
  const copied: Hazard = {
    kind: "note",
    message: `The values are first copied to the schema modelwright, for a revert. ${writers}`,
  };
  if (kept.key?.isUnique === false)
    return [
      copied,
      lost(
        "The table has no key that lasts through this upgrade. A revert gives a value back only to a row whose other columns are still the same, and tell it from the others.",
      ),
    ];
  if (!hasReusableKey || kept.kind !== "column") return [copied];
  return [
    copied,
    lost(
      `A revert finds rows by ${kept.key?.columns.join(" and ")}. It cannot tell a row that is deleted and inserted again under the same key from the old one, and gives it the old value.`,
    ),
  ];
}
