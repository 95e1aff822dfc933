import { shortHash } from "../../../../design/naming";
import type { Rule } from "../../../../schema/rule";
import type { Index, KeyConstraint, Table } from "../../../../schema/schema";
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
  const index = { ...indexOf(rule), name };
  const built = quoteQualified({ schema: table.schema, name });
  const cleanUp = [`DROP INDEX CONCURRENTLY ${built}`];
  const swap = [...dropOld, ...adoptRule(table, rule, name, marks)];
  return [
    { statements: [createIndex(table, index, "CONCURRENTLY")], isAlone: true, cleanUp },
    ...(swap.length > 0
      ? [{ statements: swap, ...(rule.kind === "index" && !old && { locks: "none" as const }) }]
      : []),
  ];
}

/** The index that a key stands on, which can be built concurrently. */
export function indexOf(rule: Index | KeyConstraint): Index {
  if (rule.kind === "index") return rule;
  return { ...rule, kind: "index", unique: true, keys: rule.columns.map((column) => ({ column })) };
}

/** Makes the rule of an index or constraint that has been built under the name `built`. */
export function adoptRule(table: Table, rule: Rule, built: string, marks?: IndexMark[]): string[] {
  const [from, to] = [quoteName(built), quoteName(rule.name)];
  const rest = [...commentsOn({ kind: "rule", table, rule }), ...markIndex(table, rule, marks)];
  if (rule.kind === "index")
    return built === rule.name
      ? rest
      : [`ALTER INDEX ${quoteQualified({ schema: table.schema, name: built })} RENAME TO ${to}`, ...rest];
  if (rule.kind !== "unique" && rule.kind !== "primaryKey")
    return [alterTable(table, `RENAME CONSTRAINT ${from} TO ${to}`), ...rest];
  const kind = rule.kind === "unique" ? "UNIQUE" : "PRIMARY KEY";
  const add = words(`ADD CONSTRAINT ${to} ${kind} USING INDEX ${from}`, deferrableClause(rule.deferrable));
  return [alterTable(table, add), ...rest];
}
