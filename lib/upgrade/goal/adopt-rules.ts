import type { Adoption } from "../../design/adoption";
import { type Constraint, nameKey, type Table } from "../../schema/schema";
import { codeTokens } from "../../sql/tokens";
import { entryOf } from "../answer";

/** The table, with the names and the deferral of its constraints as the database has them, where the design leaves those open. */
export function withRulesOf(had: Table, table: Table, adoptions: Record<string, Adoption>): Table {
  const wanted = new Set(table.constraints.map(({ name }) => name));
  const spare = new Set(had.constraints.filter(({ name }) => !wanted.has(name)));
  const constraints = table.constraints.map((rule): Constraint => {
    const { ruleName, deferral } = entryOf(adoptions, rule.origin?.id) ?? {};
    if (!ruleName && !deferral) return rule;
    const live =
      had.constraints.find(({ name }) => name === rule.name) ??
      [...spare].find((other) => other.kind === rule.kind && subjectOf(other) === subjectOf(rule));
    if (!live) return rule;
    spare.delete(live);
    const named = ruleName ? { ...rule, name: live.name } : rule;
    const isDeferrable = deferral && live.kind === "foreignKey" && live.deferrable === "immediate";
    return isDeferrable && named.kind === "foreignKey" ? { deferrable: "immediate", ...named } : named;
  });
  return { ...table, constraints };
}

/** It only pairs names. Whether the two then say the same is for the diff, which asks the server. */
function subjectOf(rule: Constraint): string {
  switch (rule.kind) {
    case "check":
      return outlineOf(rule.expression);
    case "exclusion":
      return outlineOf(rule.definition);
    case "foreignKey":
      return JSON.stringify([rule.columns, nameKey(rule.target), rule.targetColumns]);
    case "primaryKey":
    case "unique":
      return JSON.stringify(rule.columns);
  }
}

/** Without what the server adds and moves each time that it prints an expression: brackets, and casts to text. */
function outlineOf(sql: string): string {
  const spelling = new Set(["(", ")", "[", "]", "::", "text", "character", "varying"]);
  return JSON.stringify(
    codeTokens(sql).flatMap(({ kind, value }) => (kind !== "string" && spelling.has(value) ? [] : value)),
  );
}
