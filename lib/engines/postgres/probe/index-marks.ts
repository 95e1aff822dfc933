import { hasIndex, uniqueColumnsOf } from "../../../schema/rule";
import { displayName, nameKey } from "../../../schema/schema";
import type { Planned } from "../plan";
import type { IndexMark } from "../plan/steps/change";
import type { Facts } from "./facts";
import type { Finding } from "./finding";

/** An index that takes the place of another takes its marks. A published table that loses its replica identity refuses every UPDATE. */
export function probeMarks({ pairs, steps }: Planned, { markedIndexes }: Facts): Map<string, Finding> {
  const swaps = steps.flatMap((step) =>
    step.partners.flatMap(({ change: old }) =>
      step.change.kind === "addRule" && old.kind === "dropRule" && hasIndex(old.rule)
        ? [{ step, change: step.change, old }]
        : [],
    ),
  );
  const findings = new Map<string, Finding>();
  for (const { step, change, old } of swaps) {
    const { table, rule } = change;
    const { schema } = pairs.get(nameKey(table))?.original ?? table;
    const had = markedIndexes.find((index) => index.schema === schema && index.name === old.rule.name);
    if (!had) continue;
    const canCluster = hasIndex(rule) && !(rule.kind === "index" && (rule.where || (rule.method ?? "gist") !== "gist"));
    const canIdentify =
      !("deferrable" in rule && rule.deferrable) &&
      uniqueColumnsOf(rule)?.every((name) => table.columns.some((column) => column.name === name && column.notNull));
    const marks: IndexMark[] = [];
    if (had.isClustered && canCluster) marks.push("cluster");
    const staysIdentity =
      had.isIdentity && typeof table.replicaIdentity === "object" && table.replicaIdentity.index === old.rule.name;
    if (staysIdentity && canIdentify) marks.push("replicaIdentity");
    const message = `${old.rule.name} is the replica identity of ${displayName(table)}, and the index that replaces it cannot be: that takes a plain unique index on required columns. Give the table another replica identity first.`;
    const blockers = staysIdentity && !canIdentify ? [{ message }] : [];
    findings.set(step.id, { hazards: [], blockers, amendment: { change: { ...change, marks } } });
  }
  return findings;
}
