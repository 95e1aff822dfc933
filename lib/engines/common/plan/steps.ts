import { approvalsOf, heldSteps, revertApprovalsOf } from "../../../upgrade/approvals";
import type { Choices } from "../../../upgrade/plan";
import { columnsOfRule } from "./alignment";
import { type Change, idOf, type Step } from "./change";
import { diff } from "./diff";
import { isUnique } from "./diff-table";
import type { EngineSql } from "./engine-sql";
import { folded } from "./expressions";
import type { Goal } from "./goal";
import { needsOf } from "./needs";
import { summarize } from "./summary";

/** The steps from the database to a goal, as far as the two schemas tell. */
export function planSteps(sql: EngineSql, goal: Goal): readonly Step[] {
  const changes = diff(sql, goal);
  if (changes.length === 0) return [];
  const needs = needsOf(sql, goal, changes);
  return changes.map((change) =>
    Object.freeze({
      id: idOf(change),
      change: Object.freeze(change),
      summary: summarize(change),
      destructive: isDestructive(sql, change, needs.get(change) ?? []),
      needs: needs.get(change)?.map(idOf) ?? [],
    }),
  );
}

/** What only goes along with a table or a column waits for that, and needs no approval of its own. */
function isDestructive(sql: EngineSql, change: Change, needs: Change[]): boolean {
  switch (change.kind) {
    case "dropTable":
    case "dropColumn":
      return true;
    case "alterColumn":
      return change.aspect === "generation" && !change.from.generation && change.column.generation !== undefined;
    case "dropRule": {
      if (change.other) return isUnique(change.rule) && !isUnique(change.other);
      const columns = columnsOfRule(sql.dialect, change.rule);
      return !needs.some((other) => other.kind === "dropColumn" && columns.has(folded(other.column.name)));
    }
    case "dropDefinition": {
      const { kind, on } = change.definition;
      if (change.isReplaced) return kind === "virtualTable";
      return !needs.some((other) => other.kind === "dropTable" && other.table.name === on);
    }
    default:
      return false;
  }
}

export interface Approvals {
  /** By the id of each step: those that must be approved for it to run. */
  needed: ReadonlyMap<string, string[]>;
  running: Step[];
  held: Step[];
}

export function approve(steps: readonly Step[], choices: Choices, isRevert: boolean): Approvals {
  type Linked = Omit<Step, "needs"> & Record<"needs" | "partners", Linked[]>;
  const linked = new Map(steps.map((step): [string, Linked] => [step.id, { ...step, needs: [], partners: [] }]));
  for (const { id, needs } of steps) linked.get(id)?.needs.push(...needs.flatMap((need) => linked.get(need) ?? []));
  const approvals = (isRevert ? revertApprovalsOf : approvalsOf)([...linked.values()]);
  const held = new Set([...heldSteps(approvals, choices)].map(({ id }) => id));
  return {
    needed: new Map([...approvals].map(([{ id }, all]) => [id, all.map((one) => one.id)])),
    running: steps.filter(({ id }) => !held.has(id)),
    held: steps.filter(({ id }) => held.has(id)),
  };
}
