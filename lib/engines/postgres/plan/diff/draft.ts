import { definitionKey } from "../../../../design/definition";
import type { Origin } from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { securedKey } from "../steps/access-change";
import type { Change, Commented } from "../steps/change";
import type { Obstacle, Role } from "../steps/step";
/** A step while the diff is still finding how it bears on the others. No draft leaves `planSteps`. */
export interface Draft {
  readonly id: string;
  change: Readonly<Change>;
  readonly origin?: Origin;
  readonly destructive: boolean;
  readonly role?: Role;
  readonly needs: Set<Draft>;
  readonly partners: Set<Draft>;
}

export interface Drafts {
  steps: Draft[];
  obstacles: Obstacle[];
  /** How many drafts have wanted each id. */
  ids: Map<string, number>;
}

export type DraftDetails = Partial<Pick<Draft, "origin" | "destructive" | "role">> & { needs?: (Draft | undefined)[] };

export function addStep({ steps, ids }: Drafts, change: Change, { needs = [], ...details }: DraftDetails = {}): Draft {
  // Both halves of a lifted default are the same kind of change.
  const id = `${change.kind === "setDefault" && details.role === "lift" ? "liftDefault" : change.kind} ${placeOf(change)}`;
  const count = (ids.get(id) ?? 0) + 1;
  ids.set(id, count);
  const step: Draft = {
    id: count === 1 ? id : `${id} ${count}`,
    change,
    destructive: false,
    ...details,
    needs: new Set(needs.filter((need) => need !== undefined)),
    partners: new Set(),
  };
  steps.push(step);
  return step;
}

/** Takes back a draft that nothing needs yet, and frees its id. */
export function withdraw({ steps, ids }: Drafts, step: Draft): void {
  steps.splice(steps.indexOf(step), 1);
  if (ids.get(step.id) === 1) ids.delete(step.id);
}

export function tie(one: Draft, other: Draft): void {
  one.partners.add(other);
  other.partners.add(one);
}

export function addComment(
  drafts: Drafts,
  on: Commented,
  live: { comment?: string },
  wanted: Pick<Draft, "origin"> & { comment?: string },
): void {
  if ((live.comment ?? "") === (wanted.comment ?? "")) return;
  addStep(drafts, { kind: "comment", on, text: wanted.comment }, { origin: wanted.origin });
}

function placeOf(change: Change | Commented): string {
  if (change.kind === "rename") {
    const owner = change.owner ? `${quoteQualified(change.owner)} ` : "";
    return `${change.object} ${owner}${quoteQualified(change.to)}`;
  }
  if (change.kind === "dropShadows") return "";
  if (change.kind === "runSql") return quoteName(change.step.name);
  if (change.kind === "setAccess") return `${change.edit.kind} ${securedKey(change.on)}`;
  if (change.kind === "comment") return `${change.on.kind} ${placeOf(change.on)}`;
  if ("definition" in change) return definitionKey(change.definition);
  if ("enum" in change) return quoteQualified(change.enum) + ("label" in change ? `.${quoteName(change.label)}` : "");
  const table = quoteQualified(change.table);
  if (change.kind === "moveRows") return `${change.stage} ${quoteQualified(change.source)} ${table}`;
  if ("rule" in change) return `${table} ${change.rule.kind} ${quoteName(change.rule.name)}`;
  if (change.kind === "alterTable") return `${table} ${change.setting}`;
  if (!("column" in change)) return table;
  const column = `${table}.${quoteName(change.column.name)}`;
  if (change.kind === "setGeneration") return `${column} ${change.column.generation?.kind ?? "none"}`;
  return change.kind === "updateRows" ? `${column} ${change.purpose}` : column;
}
