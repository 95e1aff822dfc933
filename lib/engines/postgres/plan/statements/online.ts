import { shortHash } from "../../../../design/naming";
import type { Rule } from "../../../../schema/rule";
import type { Table } from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { deferrableClause, words } from "../../clauses";
import type { Change, IndexMark } from "../steps/change";
import { TEMPORARY_PREFIX } from "../steps/change";
import { inBatches, isRepeatable } from "./batches";
import { commentsOn } from "./comment";
import type { Stage } from "./stage";
import { addConstraint, alterTable, createIndex, dropRule, markIndex, statementsOf } from "./statements";

/** The low-lock way to make a change to a table with rows, where there is one. `old` is a rule that it replaces. */
export function stagesOf(change: Change, old?: Rule): Stage[] | undefined {
  switch (change.kind) {
    case "addRule":
      return ruleStages(change.table, change.rule, old, change.marks);
    case "validateRule":
      return [{ statements: statementsOf(change), locks: "none" }];
    case "setNotNull": {
      // With a valid check to lean on, SET NOT NULL reads no row.
      const { table, column } = change;
      const check: Rule = {
        kind: "check",
        name: temporaryName(table, column.name),
        expression: `${quoteName(column.name)} IS NOT NULL`,
        notValid: true,
      };
      const cleanUp = [dropRule(table, check)];
      return [
        { statements: [addConstraint(table, check)] },
        { statements: statementsOf({ kind: "validateRule", table, rule: check }), cleanUp, locks: "none" },
        { statements: [...statementsOf(change), ...cleanUp], cleanUp },
      ];
    }
    case "updateRows":
      return isRepeatable(change) && change.searchPath === undefined ? inBatches(change) : undefined;
    default:
      return undefined;
  }
}

function temporaryName(table: Table, name: string): string {
  return TEMPORARY_PREFIX + shortHash(`${table.name}\0${name}`);
}

function ruleStages(table: Table, rule: Rule, old: Rule | undefined, marks?: IndexMark[]): Stage[] | undefined {
  const dropOld = old ? [dropRule(table, old)] : [];
  const comments = commentsOn({ kind: "rule", table, rule });
  if (rule.kind === "check" || rule.kind === "foreignKey") {
    if (rule.notValid || rule.notEnforced || (rule.kind === "foreignKey" && table.partitionBy)) return undefined;
    return [
      { statements: [...dropOld, addConstraint(table, { ...rule, notValid: true }), ...comments] },
      { statements: statementsOf({ kind: "validateRule", table, rule }), locks: "none" },
    ];
  }
  // PostgreSQL builds none of these concurrently.
  if (table.partitionBy || rule.kind === "exclusion" || (rule.kind !== "index" && rule.withoutOverlaps))
    return undefined;

  const name = rule.kind === "index" && !old ? rule.name : temporaryName(table, `index ${rule.name}`);
  const index: Rule =
    rule.kind === "index"
      ? { ...rule, name }
      : { ...rule, kind: "index", name, unique: true, keys: rule.columns.map((column) => ({ column })) };
  const built = quoteQualified({ schema: table.schema, name });
  const cleanUp = [`DROP INDEX CONCURRENTLY ${built}`];
  const adopt =
    rule.kind === "index"
      ? name === rule.name
        ? []
        : [`ALTER INDEX ${built} RENAME TO ${quoteName(rule.name)}`]
      : [
          alterTable(
            table,
            words(
              `ADD CONSTRAINT ${quoteName(rule.name)}`,
              rule.kind === "unique" ? "UNIQUE" : "PRIMARY KEY",
              `USING INDEX ${quoteName(name)}`,
              deferrableClause(rule.deferrable),
            ),
          ),
        ];
  const swap = [...dropOld, ...adopt, ...comments, ...markIndex(table, rule, marks)];
  return [
    { statements: [createIndex(table, index, "CONCURRENTLY")], isAlone: true, cleanUp },
    ...(swap.length > 0
      ? [{ statements: swap, ...(rule.kind === "index" && !old && { locks: "none" as const }) }]
      : []),
  ];
}
