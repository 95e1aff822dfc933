import { isSame } from "../../../../design/same";
import type { Rule } from "../../../../schema/rule";
import type { ShadowedTable } from "../../../../schema/scaffolding";
import { type Constraint, displayName, nameKey, type QualifiedName, type Table } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { codeTokens, isWord } from "../../../../sql/tokens";
import type { LockMode } from "../../../../upgrade/plan";
import { storedName } from "../../bridge-mark";
import { typeClause, words } from "../../clauses";
import { shadowTriggerName } from "../../shadow-names";
import type { Planned } from "..";
import { isWidening } from "../parts/types";
import { backfill } from "../statements/batches";
import { columnDetailStatements } from "../statements/details";
import { dollarQuoted } from "../statements/dollar-quoted";
import { guardTest } from "../statements/guard";
import type { Stage } from "../statements/stage";
import { addConstraint, alterTable, createIndex, dropRule, statementsOf } from "../statements/statements";
import { tablesOf } from ".";
import { NamesThen } from "./names-then";
import { isOn } from "./obstacles";
import type { Shadow, Swap } from "./shadow";

export interface Preparation extends Pick<Stage, "statements" | "isAlone"> {
  locks?: { relation: QualifiedName; mode: LockMode }[];
  /** What it does, where that takes long and has no rows to count. */
  note?: string;
}

/** A conversion may depend on these, and a trigger runs under the writer's. */
const CONVERTING =
  "search_path TimeZone DateStyle IntervalStyle lc_monetary extra_float_digits bytea_output array_nulls xmloption";

/** All that comes before the swap, while writers go on. It takes up what an interrupted run has left, where that fits. */
export function preparationsFor(planned: Planned, swap: Swap): Preparation[] {
  const names = new NamesThen(planned, swap);
  const isCleared = swap.before.some(({ change }) => change.kind === "dropShadows");
  const left = !isCleared && fitsLeftovers(planned, swap) ? (planned.original.shadows ?? []) : [];
  const tables = [...new Set(swap.shadows.map(({ table }) => table))].map(
    (table) => [table, swap.shadows.filter((one) => one.table === table)] as const,
  );
  const twins = swap.twins.map((twin) => ({ table: names.table(twin.table), rule: names.twin(twin) }));
  const required = swap.shadows
    .filter(({ column }) => column.notNull)
    .map((shadow) => ({ table: names.table(shadow.table), rule: names.requirement(shadow) }));
  const isBuilt = ({ name }: Rule): boolean =>
    twins.some(({ rule }) => rule.name === name) &&
    left.some(({ rules }) => rules.some((rule) => rule.kind === "index" && !rule.invalid && rule.name === name));
  return [
    ...withoutTwins(planned, left, isBuilt),
    ...tables.flatMap(([table, shadows]) => [
      ...(left.length > 0 ? [] : [secondColumns(names, table, shadows)]),
      backfill(
        names.relation(table),
        names.column(shadows[0] as Shadow),
        shadows
          .map((one) => `num_nonnulls(${names.column(one)}) < num_nonnulls(${names.sql(table, one.value)})`)
          .join(" OR "),
        shadowTriggerName(names.keeper(table)),
        hasUpdateTriggers(planned, table),
      ),
    ]),
    ...twins.flatMap(({ table, rule }): Preparation[] => {
      if (rule.kind !== "index" || isBuilt(rule)) return [];
      const note = `An index of ${displayName(table)} is being built anew, while writers go on.`;
      return [{ statements: [createIndex(table, rule, "CONCURRENTLY")], isAlone: true, note }];
    }),
    ...[...required, ...twins].flatMap(({ table, rule }) => (rule.kind === "index" ? [] : constrain(table, rule))),
    // A value that is written from here on is as good as one that is written just after the swap.
    ...swap.shadows.flatMap(({ step, table }) =>
      step.mustStayFalse === undefined
        ? []
        : { statements: [guardTest(step.change, names.relation(table), names.sql(table, step.mustStayFalse))] },
    ),
    // Queries would otherwise be planned with no idea of the new column.
    { statements: tables.map(([table]) => `ANALYZE ${quoteQualified(names.relation(table))}`) },
  ];
}

/** Whether an interrupted run has left just the second columns that this swap needs, with their triggers. */
export function fitsLeftovers(planned: Planned, swap: Swap): boolean {
  const names = new NamesThen(planned, swap);
  const has = (planned.original.shadows ?? []).flatMap(({ columns, definitions }) => [
    ...columns,
    ...definitions.flatMap(({ kind, name, details }) =>
      kind === "trigger" && details?.firing === "always" ? name : [],
    ),
  ]);
  const needs = swap.shadows.flatMap((one) => [names.column(one), shadowTriggerName(names.keeper(one.table))]);
  return isSame(has.sort(), [...new Set(needs)].sort());
}

/** Those that an UPDATE of a new column would fire. */
export function hasUpdateTriggers({ alignment }: Planned, table: Table): boolean {
  return alignment.schema.definitions.some((one) => {
    if (one.kind !== "trigger" || !isOn(one, table) || (one.details?.firing ?? "always") !== "always") return false;
    const tokens = codeTokens(one.sql);
    return tokens.some((token, place) => isWord(token, "update") && !isWord(tokens[place + 1], "of"));
  });
}

/** A constraint is quick to add again, and how far it was validated then need not be known. */
function withoutTwins({ original }: Planned, left: ShadowedTable[], isSpared: (rule: Rule) => boolean): Preparation[] {
  const rules = left
    .flatMap(({ table, rules: all }) => all.filter((rule) => !isSpared(rule)).map((rule) => ({ table, rule })))
    .sort((one, other) => Number(other.rule.kind === "foreignKey") - Number(one.rule.kind === "foreignKey"));
  return rules.map(({ table, rule }) => ({
    statements: [dropRule(storedName(original.bridges, table), rule)],
    locks: tablesOf({ table, rule }).map((one) => ({
      relation: storedName(original.bridges, one),
      mode: "ACCESS EXCLUSIVE",
    })),
  }));
}

function secondColumns(names: NamesThen, table: Table, shadows: Shadow[]): Preparation {
  const then = names.table(table);
  const keeper = quoteQualified({ schema: then.schema, name: names.keeper(table) });
  const trigger = quoteName(shadowTriggerName(names.keeper(table)));
  const isPlain = ({ step: { change } }: Shadow): boolean =>
    change.kind === "retype" && change.using === undefined && isWidening(change.from.type, change.column.type);
  const assignments = shadows.map((shadow) => {
    const value = names.sql(table, shadow.value);
    const given = isPlain(shadow)
      ? `NEW.${value}`
      : `(SELECT ${bracketed(value)} FROM (SELECT NEW.*) ${quoteName(table.name)})`;
    return `  NEW.${names.column(shadow)} := ${given};\n`;
  });
  const fixed = CONVERTING.split(" ").map((name) => `SET ${name} FROM CURRENT`);
  const statements = [
    ...shadows.flatMap((shadow) => {
      const { storage, compression, statistics } = shadow.column.details ?? {};
      const column = { ...shadow.column, name: names.column(shadow) };
      return [
        alterTable(then, `ADD COLUMN ${column.name} ${typeClause(column)}`),
        ...columnDetailStatements({
          kind: "setDetails",
          table: then,
          column,
          from: {},
          to: { storage, compression, statistics },
        }),
      ];
    }),
    words(
      `CREATE FUNCTION ${keeper}() RETURNS trigger LANGUAGE plpgsql`,
      !shadows.every(isPlain) && `SECURITY DEFINER ${fixed.join(" ")}`,
      `AS ${dollarQuoted(`\n#variable_conflict use_column\nBEGIN\n${assignments.join("")}  RETURN NEW;\nEND\n`)}`,
    ),
    `REVOKE ALL ON FUNCTION ${keeper} FROM PUBLIC`,
    `CREATE TRIGGER ${trigger} BEFORE INSERT OR UPDATE ON ${quoteQualified(then)} FOR EACH ROW EXECUTE FUNCTION ${keeper}()`,
    alterTable(then, `ENABLE ALWAYS TRIGGER ${trigger}`),
  ];
  return { statements, locks: [{ relation: then, mode: "ACCESS EXCLUSIVE" }] };
}

function constrain(table: Table, rule: Constraint): Preparation[] {
  if (rule.kind !== "check" && rule.kind !== "foreignKey") return [];
  const mode = rule.kind === "check" ? "ACCESS EXCLUSIVE" : "SHARE ROW EXCLUSIVE";
  const relations = new Map(tablesOf({ table, rule }).map((one) => [nameKey(one), one]));
  const add: Preparation = {
    statements: [addConstraint(table, rule.notEnforced ? rule : { ...rule, notValid: true })],
    locks: [...relations.values()].map((relation) => ({ relation, mode })),
  };
  if (rule.notValid || rule.notEnforced) return [add];
  const note = `The rows of ${displayName(table)} are being checked, while writers go on.`;
  return [add, { statements: statementsOf({ kind: "validateRule", table, rule }), note }];
}
