import { displayName, type Origin } from "../../../schema/schema";
import type { Subject } from "../../../upgrade/plan";
import type { FormerNames } from "../plan/live/asides";
import type { Change } from "../plan/steps/change";
import { tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";

/** Where a step shows on the canvas. */
export function subjectOf({ change, origin, role }: Step, formerNames: FormerNames): Subject {
  const part = change.kind === "comment" || change.kind === "setAccess" ? change.on : change;
  const table = tableOf(change);
  const column = "column" in part ? part.column : undefined;
  const isColumnRename = change.kind === "rename" && change.object === "column";
  const isEnum =
    "enum" in part || (change.kind === "rename" && (change.object === "enum" || change.object === "label"));
  const { modelId, memberId } = origin ?? ("table" in part ? part.table.origin : undefined) ?? {};
  return {
    // A rule that no member made, such as a primary key, shows as a change to its model.
    effect: role || (change.kind === "addRule" && !memberId) ? "change" : effectOf(change),
    table: table && formerNames.within(displayName(table)),
    column: isColumnRename ? change.to.name : column && formerNames.of(column.name),
    modelId,
    memberId,
    columnId: column || isColumnRename ? origin?.id : undefined,
    enumId: isEnum ? origin?.id : undefined,
    definitionId: "definition" in part ? origin?.id : undefined,
  };
}

export function subjectAt({ id, modelId, memberId }: Origin): Subject {
  return modelId === undefined ? { effect: "change", definitionId: id } : { effect: "change", modelId, memberId };
}

function effectOf(change: Change): Subject["effect"] {
  switch (change.kind) {
    case "createTable":
    case "createEnum":
    case "addColumn":
    case "addRule":
      return "add";
    case "createDefinition":
      return change.inPlace ? "change" : "add";
    case "dropTable":
    case "dropEnum":
    case "dropColumn":
    case "dropRule":
    case "dropDefinition":
      return "remove";
    default:
      return "change";
  }
}
