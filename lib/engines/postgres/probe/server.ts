import type { Rule } from "../../../schema/rule";
import type { Change } from "../plan/steps/change";
import type { Obstacle, Step } from "../plan/steps/step";
import type { Facts } from "./facts";

/** What this server cannot do, for any role. */
export function findUnsupported(steps: readonly Step[], { extensions }: Facts, version: number): Obstacle[] {
  return steps.flatMap(({ id, change, summary }) => {
    const extension =
      change.kind === "createDefinition" && change.definition.kind === "extension" && change.definition.name;
    if (extension && !extensions.includes(extension)) {
      const message = `The design needs the extension ${extension}, which this server does not have. Install it there, or take it out of the design.`;
      return { stepId: id, message };
    }
    const [feature, since] = featuresOf(change).find(([, needed]) => needed > version) ?? [];
    const message = `${summary}: ${feature} needs PostgreSQL ${since}, and this server runs ${version}.`;
    return feature ? { stepId: id, message } : [];
  });
}

function featuresOf(change: Change): [words: string, since: number][] {
  const rules: Rule[] =
    change.kind === "createTable" ? change.constraints : change.kind === "addRule" ? [change.rule] : [];
  const columns =
    change.kind === "createTable" ? change.table.columns : change.kind === "addColumn" ? [change.column] : [];
  const has = (flag: string): boolean =>
    rules.some((rule) => Object.entries(rule).some(([key, value]) => key === flag && value));
  const features: [boolean, string, number][] = [
    [has("nullsNotDistinct"), "NULLS NOT DISTINCT", 15],
    [has("onDeleteColumns"), "a column list for ON DELETE", 15],
    [has("withoutOverlaps") || has("period"), "a key over periods", 18],
    [has("notEnforced"), "NOT ENFORCED", 18],
    [
      columns.some(({ generation }) => generation?.kind === "expression" && generation.virtual),
      "a virtual generated column",
      18,
    ],
  ];
  return features.flatMap(([isUsed, words, since]) => (isUsed ? [[words, since]] : []));
}
