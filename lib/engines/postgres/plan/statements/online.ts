import { shortHash } from "../../../../design/naming";
import type { Rule } from "../../../../schema/rule";
import type { Table } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { deferrableClause, words } from "../../clauses";
import type { Change, IndexMark, UpdateRows } from "../steps/change";
import { TEMPORARY_PREFIX } from "../steps/change";
import { updateStatement } from "./column";
import { commentsOn } from "./comment";
import { dollarQuoted } from "./dollar-quoted";
import { addConstraint, alterTable, createIndex, dropRule, markIndex, statementsOf } from "./statements";

/** A part of a low-lock step that commits by itself. */
export interface Stage {
  statements: string[];
  /** It cannot be in a transaction. */
  isAlone?: true;
  /** Takes back what a failure of this stage would leave in the way of writers. */
  cleanUp?: string;
}

/** The low-lock way to make a change to a table with rows, where there is one. `old` is a rule that it replaces. */
export function stagesOf(change: Change, old?: Rule): Stage[] | undefined {
  switch (change.kind) {
    case "addRule":
      return ruleStages(change.table, change.rule, old, change.marks);
    case "validateRule":
      return [{ statements: statementsOf(change) }];
    case "setNotNull": {
      // With a valid check to lean on, SET NOT NULL reads no row.
      const { table, column } = change;
      const check: Rule = {
        kind: "check",
        name: temporaryName(table, column.name),
        expression: `${quoteName(column.name)} IS NOT NULL`,
        notValid: true,
      };
      const cleanUp = dropRule(table, check);
      return [
        { statements: [addConstraint(table, check)] },
        { statements: statementsOf({ kind: "validateRule", table, rule: check }), cleanUp },
        { statements: [...statementsOf(change), cleanUp], cleanUp },
      ];
    }
    case "updateRows":
      // The last pass is for the rows that came meanwhile.
      return change.purpose === "fill"
        ? [{ statements: [inBatches(change)], isAlone: true }, { statements: statementsOf(change) }]
        : undefined;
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
      { statements: statementsOf({ kind: "validateRule", table, rule }) },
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
  const cleanUp = `DROP INDEX CONCURRENTLY ${built}`;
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
    ...(swap.length > 0 ? [{ statements: swap }] : []),
  ];
}

const BATCH_PAGES = 128;

/** Goes through the table's pages, which needs no key, and commits after each batch. */
function inBatches(change: UpdateRows): string {
  const table = quoteText(quoteQualified(change.table));
  const page = (number: string): string => `format('(%s,0)', ${number})::tid`;
  const where = `ctid >= ${page("modelwright_page")} AND ctid < ${page(`modelwright_page + ${BATCH_PAGES}`)} AND (${change.where})`;
  return `DO ${dollarQuoted(`
BEGIN
  FOR modelwright_page IN 0..(SELECT max(pg_relation_size(part)) / current_setting('block_size')::int
      FROM (SELECT ${table}::regclass UNION SELECT relid FROM pg_partition_tree(${table})) parts (part)) BY ${BATCH_PAGES} LOOP
    ${updateStatement({ ...change, where })};
    COMMIT;
  END LOOP;
END
`)}`;
}
