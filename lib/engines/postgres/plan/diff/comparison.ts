import { definitionKey } from "../../../../design/definition";
import type { QualifiedName, Schema, Sequence } from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import type { Goal } from "../goal/goal";
import type { Alignment } from "../live/alignment";
import type { Samples } from "../samples/samples";
import type { Speller } from "../samples/speller";
import type { Change, Commented, Guard, Obstacle, Step } from "../steps/step";

/** What the parts of a diff share. */
export interface Comparison extends Findings {
  goal: Goal;
  alignment: Alignment;
  /** In the new names, with each enum that is rebuilt under its name aside. */
  live: Schema;
  /** With a copy of each table that is left alone, since it may lean on one that changes. */
  wanted: Schema;
  speller: Speller;
  samples: Samples;
  descendantsOf(table: QualifiedName): QualifiedName[];
  /** By the key of a table, column, constraint or enum: what pulls it from under those that depend on it. */
  upheavals: Map<string, Upheaval>;
  /** By `definitionKey`: the sequences that a column takes over (no value), or lets go. */
  handedOver: Map<string, Sequence | undefined>;
}

export interface Findings {
  steps: Step[];
  obstacles: Obstacle[];
  guards: Guard[];
}

export interface Upheaval {
  step: Step;
  /** The step after which it is there again. Without one it is gone for good. */
  back?: Step;
  /** For messages: `pets.name`. */
  name: string;
}

type Details = Partial<Pick<Step, "origin" | "destructive" | "role">> & { needs?: (Step | undefined)[] };

export function addStep({ steps }: Findings, change: Change, { needs = [], ...details }: Details = {}): Step {
  const step: Step = {
    // Both halves of a lifted default are the same kind of change.
    id: `${change.kind === "setDefault" && details.role === "lift" ? "liftDefault" : change.kind} ${placeOf(change)}`,
    change,
    destructive: false,
    ...details,
    needs: new Set(needs.filter((need) => need !== undefined)),
    partners: new Set(),
  };
  steps.push(step);
  return step;
}

export function addComment(
  findings: Findings,
  on: Commented,
  live: { comment?: string },
  wanted: Pick<Step, "origin"> & { comment?: string },
): void {
  if ((live.comment ?? "") === (wanted.comment ?? "")) return;
  addStep(findings, { kind: "comment", on, text: wanted.comment }, { origin: wanted.origin });
}

function placeOf(change: Change | Commented): string {
  if (change.kind === "rename") {
    const owner = change.owner ? `${quoteQualified(change.owner)} ` : "";
    return `${change.object} ${owner}${quoteQualified(change.to)}`;
  }
  if (change.kind === "comment") return `${change.on.kind} ${placeOf(change.on)}`;
  if ("definition" in change) return definitionKey(change.definition);
  if ("enum" in change) return quoteQualified(change.enum) + ("label" in change ? `.${quoteName(change.label)}` : "");
  const table = quoteQualified(change.table);
  if ("rule" in change) return `${table} ${change.rule.kind} ${quoteName(change.rule.name)}`;
  if (change.kind === "alterTable") return `${table} ${change.setting}`;
  if (!("column" in change)) return table;
  const column = `${table}.${quoteName(change.column.name)}`;
  if (change.kind === "setGeneration") return `${column} ${change.column.generation?.kind ?? "none"}`;
  return change.kind === "updateRows" ? `${column} ${change.purpose}` : column;
}
