import { rulesOf } from "../../../../../schema/rule";
import { type Constraint, displayName, nameKey, type Table } from "../../../../../schema/schema";
import { mentionedNames } from "../../../../../sql/mentions";
import { sameTokens } from "../../../../../sql/tokens";
import { parametersClause } from "../../../clauses";
import type { TablePair } from "../../live/pairs";
import type { TableSetting } from "../../steps/change";
import { keyOf } from "../../steps/keys";
import type { Comparison } from "../comparison";
import { addComment, addStep } from "../draft";
import { setSequence, standaloneFor } from "./generation";

export function createTable(comparison: Comparison, table: Table): void {
  const { origin } = table;
  const callsReader = readerTest(comparison, table);
  // A partitioned table gets its rules after its partitions, which may have their own to attach.
  // CREATE TABLE takes a NOT VALID check for a valid one.
  const isInline = (constraint: Constraint): boolean =>
    !table.partitionBy &&
    !hasTwin(table, constraint) &&
    constraint.kind !== "foreignKey" &&
    !(constraint.kind === "check" && (constraint.notValid || callsReader(constraint.expression)));
  const constraints = table.constraints.filter(isInline);
  const late = table.columns.filter((column) => !column.inherited && callsReader(column.default));
  for (const column of late)
    addStep(comparison, { kind: "setDefault", table, column, only: false }, { origin: column.origin });
  // A sequence that is there already is taken over once the table is.
  const takers = table.columns.filter((column) => standaloneFor(comparison, table, column));
  for (const column of takers) setSequence(comparison, table, { ...column, generation: undefined }, column, []);
  const columns = table.columns.map((column) => {
    if (takers.includes(column)) return { ...column, default: undefined, generation: undefined };
    return late.includes(column) ? { ...column, default: undefined } : column;
  });
  addStep(
    comparison,
    {
      kind: "createTable",
      table: late.length + takers.length > 0 ? { ...table, columns } : table,
      constraints,
    },
    { origin },
  );
  for (const rule of rulesOf(table)) {
    if (rule.kind === "index" || !isInline(rule))
      addStep(comparison, { kind: "addRule", table, rule }, { origin: rule.origin });
  }
  const source = comparison.goal.rows.get(nameKey(table))?.source;
  if (source) addStep(comparison, { kind: "restoreRows", table, source }, { origin });
}

/** Of two keys on the same columns CREATE TABLE makes only one: the primary key, or else the first. */
function hasTwin({ constraints }: Table, constraint: Constraint): boolean {
  const subjectOf = (one: Constraint): string | undefined =>
    one.kind === "exclusion"
      ? ""
      : one.kind === "unique" || one.kind === "primaryKey"
        ? one.columns.join("\0")
        : undefined;
  if (constraint.kind !== "unique" && constraint.kind !== "exclusion") return false;
  const place = constraints.indexOf(constraint);
  return constraints.some(
    (other, at) => (at < place || other.kind === "primaryKey") && subjectOf(other) === subjectOf(constraint),
  );
}

/** Tells whether SQL calls a function whose body is parsed as it is created and reads this table. That has to come between the two. */
function readerTest({ wanted }: Comparison, table: Table): (sql?: string) => boolean {
  return (sql = "") =>
    sql.includes("(") &&
    wanted.definitions.some(
      ({ kind, name, sql: body }) =>
        kind === "function" &&
        sql.includes(name) &&
        mentionedNames(sql).has(name) &&
        mentionedNames(body).has(table.name),
    );
}

export function dropTable(comparison: Comparison, { live, original }: TablePair): void {
  const step = addStep(comparison, { kind: "dropTable", table: live }, { destructive: true });
  for (const table of live.partitionBy ? [live, ...comparison.descendantsOf(live)] : [live]) {
    comparison.removals.set(keyOf.table(table), { step, name: displayName(original) });
  }
}

const SETTINGS: Record<Exclude<TableSetting, "replicaIdentity">, (table: Table) => unknown> = {
  unlogged: (table) => table.unlogged,
  parameters: (table) => parametersClause(table.parameters ?? {}),
  inherits: (table) => (table.inherits ?? []).map(nameKey).sort().join(),
  rowSecurity: (table) => table.rowSecurity,
  forceRowSecurity: (table) => table.forceRowSecurity,
};

export function diffSettings(comparison: Comparison, { table, live }: TablePair): void {
  const { speller, samples } = comparison;
  const { origin } = table;
  for (const setting of Object.keys(SETTINGS) as (keyof typeof SETTINGS)[]) {
    if (SETTINGS[setting](table) === SETTINGS[setting](live)) continue;
    // An unlogged table is emptied by a crash, and without row security every row can be seen.
    const destructive =
      setting === "unlogged" ? table.unlogged : setting !== "parameters" && setting !== "inherits" && live[setting];
    addStep(
      comparison,
      { kind: "alterTable", table, from: live, setting },
      { origin, destructive: destructive === true },
    );
  }
  addComment(comparison, { kind: "table", table }, live, table);

  const [had, has] = [live.partitionBy ?? "", table.partitionBy ?? ""];
  if (sameTokens(had, has)) return;
  if (had && has && speller.same(samples.partitionKey(table, had), samples.partitionKey(table, has))) return;
  const words = (key: string): string => (key ? `partitioned by ${key}` : "not partitioned");
  comparison.obstacles.push({
    origin,
    message: `${displayName(table)} is ${words(had)} in the database and ${words(has)} in the design. PostgreSQL cannot change that in place: make a new model and copy the rows, or make the design match.`,
  });
}
