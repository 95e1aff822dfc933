import { nameKey } from "../../../schema/schema";
import type { Hazard } from "../../../upgrade/plan";
import { storedName } from "../bridge-mark";
import type { Planned } from "../plan";
import { planSwap } from "../plan/shadow";
import { fitsLeftovers } from "../plan/shadow/prepare";
import type { ShadowFacts } from "../plan/shadow/shadow";
import type { Change } from "../plan/steps/change";
import { freezeSteps, type Step } from "../plan/steps/step";
import { summarize } from "../plan/steps/summary";
import type { Probed } from "../probe";

/** An empty table is rewritten in no time, and keeps the order of its columns that way. */
export function shadowFacts({ pairs }: Planned, { work, sizes, findings, markedIndexes = [] }: Probed): ShadowFacts {
  return {
    rewrites({ id, change }) {
      const table = "table" in change ? pairs.get(nameKey(change.table))?.original : undefined;
      const isWritten = change.kind === "updateRows" || work.get(id) === "rewrite";
      return isWritten && table !== undefined && !sizes.get(nameKey(table))?.isEmpty;
    },
    isUnpredictable: ({ id }) => findings.get(id)?.isUnpredictable === true,
    marksOf(index) {
      const { isClustered, isIdentity } = markedIndexes.find((one) => nameKey(one) === nameKey(index)) ?? {};
      return [...(isClustered ? ["cluster" as const] : []), ...(isIdentity ? ["replicaIdentity" as const] : [])];
    },
  };
}

export function refusalHazards(refusals: ReadonlyMap<Step, string>): [string, Hazard[]][] {
  return [...refusals].map(([{ id }, why]) => [
    id,
    [{ kind: "note", message: `It cannot go through a second column, since ${why}.` }],
  ]);
}

/** The plan, with a first step that clears the second columns of an interrupted run, unless `running` goes on with them. */
export function withShadowsCleared(planned: Planned, running: readonly Step[], facts?: ShadowFacts): Planned {
  const { shadows, bridges } = planned.original;
  if (!shadows) return planned;
  const swap = facts && planSwap(planned, running, facts).swap;
  if (swap && fitsLeftovers(planned, swap)) return planned;
  const change: Change = {
    kind: "dropShadows",
    shadows: shadows.map((one) => ({ ...one, table: storedName(bridges, one.table) })),
  };
  const step = { id: change.kind, change, summary: summarize({ change }), destructive: false, needs: [], partners: [] };
  return { ...planned, steps: freezeSteps([step, ...planned.steps]) };
}
