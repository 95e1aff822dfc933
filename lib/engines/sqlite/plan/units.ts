import type { Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { namesBetween } from "../../common/plan/alignment";
import { type ChangeOf, type Step, stepsOf } from "../../common/plan/change";
import type { TableWork, Unit, Work } from "../../common/plan/engine-sql";
import { folded, hasSubquery } from "../../common/plan/expressions";
import { COUNTER, ROW_ID } from "../../common/plan/own-names";
import { indexSql } from "./clauses";
import { inPlace, ownSteps } from "./in-place";
import { insertion, rebuild } from "./rebuild";
import { renameStatements } from "./renames";
import { tableSql } from "./table-sql";
import { isRowIdAlias, rowId } from "./values";

const { name: quote } = QUOTE.sqlite;

/**
 * All runs in one transaction with foreign keys off, so the order has only to keep names free, and to give SQLite
 * views that work whenever it renames or drops a column.
 */
export function units(work: Work): Unit[] {
  const { steps, after } = work;
  const created = new Set(stepsOf(steps, "createDefinition").map(({ change }) => change.definition));
  /** Dropping a table or a view takes its triggers along. */
  const triggersOn = (name: string): string[] =>
    after.definitions.filter((one) => one.on === name && !created.has(one)).map(({ sql }) => sql);
  const tables = work.tables.map((table) => tableUnits(table, triggersOn(table.after.name)));
  // A fill or a conversion may read another table, which has to be as it was until all have their values.
  const readsOthers = work.tables.some(({ values }) =>
    [...values.values()].some((value) => hasSubquery("sqlite", value)),
  );

  const claimed = new Set(stepsOf(steps, "renameTable").map(({ change }) => folded(change.table.name)));
  const isInTheWay = ({ change }: Step<ChangeOf<"dropDefinition">>): boolean =>
    claimed.has(folded(change.definition.on ?? change.definition.name));
  const drops = stepsOf(steps, "dropDefinition");
  const dropOf = (step: Step<ChangeOf<"dropDefinition">>): Unit => {
    const { kind, name } = step.change.definition;
    return {
      steps: [step],
      statements: [`DROP ${kind === "virtualTable" ? "TABLE" : kind.toUpperCase()} ${quote(name)}`],
    };
  };
  const indexes = stepsOf(steps, "addRule", "dropRule", "renameRule").flatMap((step) => {
    const { change } = step;
    return change.rule.kind === "index" ? { step, change, index: change.rule } : [];
  });
  const afterTables = new Map(after.tables.map((table) => [table.name, table]));
  return [
    ...drops.filter(isInTheWay).map(dropOf),
    ...renameUnits(work),
    ...drops.filter((step) => !isInTheWay(step)).map(dropOf),
    ...indexes.flatMap(({ step, change }) =>
      change.kind === "addRule"
        ? []
        : {
            steps: [step],
            statements: [`DROP INDEX ${quote((change.kind === "renameRule" ? change.from : change.rule).name)}`],
          },
    ),
    ...(readsOthers
      ? [
          ...tables.flatMap(({ copy }) => copy),
          ...tables.flatMap(({ early }) => early),
          ...tables.flatMap(({ swap }) => swap),
        ]
      : tables.flatMap(({ copy, early, swap }) => [
          ...early,
          ...swap.map((one) => ({
            ...one,
            statements: [...copy.flatMap(({ statements }) => statements), ...one.statements],
          })),
        ])),
    ...stepsOf(steps, "dropTable").map((step) => ({
      steps: [step],
      statements: [`DROP TABLE ${quote(step.change.table.name)}`],
    })),
    ...stepsOf(steps, "createTable").map((step) => ({ steps: [step], statements: creation(step.change) })),
    ...indexes.flatMap(({ step, change, index }): Unit[] => {
      if (change.kind === "dropRule") return [];
      const table = afterTables.get(change.table.name) ?? change.table;
      const message = `Reads all of ${table.name}. Writers wait until the upgrade commits.`;
      return [
        { steps: [step], statements: [indexSql(table, index)], hazards: [{ kind: "scan", message }], stalls: true },
      ];
    }),
    ...stepsOf(steps, "createDefinition").map((step) => {
      const { definition, isReplaced } = step.change;
      return {
        steps: [step],
        statements: [definition.sql, ...(isReplaced && definition.kind === "view" ? triggersOn(definition.name) : [])],
      };
    }),
    ...tables.flatMap(({ late }) => late),
  ];
}

function renameUnits({ steps, original, aligned }: Work): Unit[] {
  const renames = stepsOf(steps, "renameTable", "renameColumn");
  return renameStatements(original, namesBetween(original, aligned)).map(({ table, to, statements }) => ({
    statements,
    steps: renames.filter(({ change }) =>
      change.kind === "renameTable"
        ? table === undefined && to.includes(change.table.name)
        : table === change.table.name && to.includes(change.column.name),
    ),
  }));
}

function tableUnits(work: TableWork, triggers: string[]): Record<"early" | "copy" | "swap" | "late", Unit[]> {
  const altered = inPlace(work, triggers.length > 0);
  if (altered) return { ...altered, copy: [], swap: [] };
  const { after } = work;
  const [steps, { copy, swap }] = [ownSteps(work), rebuild(work)];
  const made = new Set(stepsOf(work.steps, "addRule", "renameRule").map(({ change }) => change.rule.name));
  const indexes = after.indexes.filter(({ name }) => !made.has(name)).map((index) => indexSql(after, index));
  const message = `Rebuilds ${after.name}: its rows are copied to a new table, which takes its place. Writers wait until the upgrade commits.`;
  return {
    early: [],
    copy: [{ steps, statements: copy }],
    swap: [
      { steps, statements: [...swap, ...indexes, ...triggers], hazards: [{ kind: "rewrite", message }], stalls: true },
    ],
    late: [],
  };
}

function creation({ table, source }: ChangeOf<"createTable">): string[] {
  const rows = source ? [insertion(table.name, restored(table, source.columns), quote(source.name))] : [];
  const counter = source?.columns.includes(COUNTER)
    ? [
        `INSERT INTO sqlite_sequence SELECT ${QUOTE.sqlite.text(table.name)}, ${COUNTER} FROM ${quote(source.name)} LIMIT 1`,
      ]
    : [];
  return [tableSql(table), ...counter, ...rows, ...table.indexes.map((index) => indexSql(table, index))];
}

function restored(table: Table, kept: string[]): [string, string][] {
  const id = kept.includes(ROW_ID) && !table.columns.some((column) => isRowIdAlias(column, table)) && rowId(table);
  const columns = table.columns
    .filter(({ name, generation }) => !generation && kept.includes(name))
    .map(({ name }) => quote(name));
  return [...(id ? [[id, ROW_ID] as [string, string]] : []), ...columns.map((name): [string, string] => [name, name])];
}
