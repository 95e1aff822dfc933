import { nameKey } from "../../../../schema/schema";
import { mayUseLabel } from "../parts/labels";
import { bodyNames } from "../parts/routine";
import { sequenceOf } from "../parts/sequence";
import { statementsOf } from "../statements/statements";
import type { Change } from "../steps/change";
import type { Step } from "../steps/step";

/** Whether a step has to wait with another that it does not need. A plain upgrade never parts the two. */
export function follows({ change }: Step, { change: waiting }: Step): boolean {
  if (waiting.kind === "rename" && waiting.object === "enum")
    return change.kind === "addLabel" && nameKey(change.enum) === nameKey(waiting.to);
  const label =
    waiting.kind === "addLabel"
      ? waiting.label
      : waiting.kind === "rename" && waiting.object === "label" && waiting.to.name;
  if (label !== false) return change.kind !== "comment" && statementsOf(change).some((sql) => mayUseLabel(sql, label));
  const name = nameMadeBy(waiting);
  if (name !== undefined) return change.kind === "createDefinition" && bodyNames(change.definition.sql).has(name);
  // A sequence starts after the rows only in the upgrade that makes it, and one that is let go is the column's until then.
  const sequence =
    waiting.kind === "setDefault"
      ? waiting.starts?.sequence
      : waiting.kind === "setGeneration" && waiting.standalone && sequenceOf({ generation: waiting.from });
  return (
    !!sequence &&
    "definition" in change &&
    change.definition.kind === "sequence" &&
    change.definition.name === sequence.name
  );
}

function nameMadeBy(change: Change): string | undefined {
  if (change.kind === "rename")
    return change.object === "table" || change.object === "column" ? change.to.name : undefined;
  if (change.kind === "addColumn") return change.column.name;
  return change.kind === "createTable" ? change.table.name : undefined;
}
