import type { Rule } from "../../../../../schema/rule";
import { expressionsOf, rulesOf } from "../../../../../schema/rule";
import { type Column, findByName, nameKey, type Table } from "../../../../../schema/schema";
import { readName } from "../../../../../sql/mentions";
import { codeTokens, isSymbol } from "../../../../../sql/tokens";
import { columnPath, nameDefinition } from "../../../../../upgrade/names";
import type { Change } from "../../steps/change";
import { renamedAs } from "../../steps/change";
import { keyOf } from "../../steps/keys";
import type { Comparison } from "../comparison";
import type { Draft } from "../draft";
import { addStep, tie, withdraw } from "../draft";
import type { LiveDefinition } from "./dependents";

/** A function that is dropped and made again, and the tables' SQL that has to let go of it meanwhile. */
interface Remake {
  comparison: Comparison;
  drop: Draft;
  create: Draft;
}

/** Lifts the defaults, checks and indexes that call a function which is dropped and made again. It goes by name, so an overload counts too. */
export function liftCallers(comparison: Comparison, entry: LiveDefinition): void {
  const { live: routine, drop, create = entry.heir } = entry;
  if (routine.kind !== "function" || !drop) return;
  const calls = (sql = ""): boolean =>
    codeTokens(sql).some(
      (_, place, tokens) => readName(tokens, place)?.name === routine.name && isSymbol(tokens[place + 1], "("),
    );
  for (const live of comparison.live.tables) {
    const tableDrop = comparison.removals.get(keyOf.table(live))?.step;
    if (tableDrop?.needs.has(drop)) {
      tableDrop.change = { kind: "dropTable", table: releaseFunction(comparison, drop, live, calls) };
      continue;
    }
    if (!create) continue;
    const remake: Remake = { comparison, drop, create };
    const table = findByName(comparison.wanted.tables, live) ?? live;
    for (const rule of rulesOf(live)) if (expressionsOf(rule).some(calls)) liftRule(remake, table, rule);
    for (const column of live.columns) {
      if (calls(column.default)) liftDefault(remake, table, column);
      if (column.generation?.kind !== "expression" || !calls(column.generation.expression)) continue;
      const [gone] = stepsOn(
        remake,
        table,
        (change) => isOn(change, column) && ["dropColumn", "setGeneration"].includes(change.kind),
      );
      if (gone) drop.needs.add(gone);
      else
        comparison.obstacles.push({
          stepId: drop.id,
          message: `The ${nameDefinition(routine)} has to be dropped and made again, but the generated column ${columnPath(live, column)} calls it. Give the new function another name.`,
        });
    }
  }
}

/** The table's steps that fit, or else the one that drops it. */
function stepsOn({ comparison }: Remake, table: Table, fits: (change: Change) => boolean): Draft[] {
  return comparison.steps.filter(
    ({ change }) =>
      "table" in change && nameKey(change.table) === nameKey(table) && (change.kind === "dropTable" || fits(change)),
  );
}

function isOn(change: Change, { name }: Column): boolean {
  return "column" in change && change.column.name === name;
}

function liftRule(remake: Remake, table: Table, rule: Rule): void {
  const { comparison, drop, create } = remake;
  const [gone] = stepsOn(remake, table, (change) =>
    change.kind === "dropColumn"
      ? change.rules.some(({ name }) => name === rule.name)
      : change.kind === "dropRule" && change.rule.name === rule.name,
  );
  if (gone) {
    drop.needs.add(gone);
    for (const partner of gone.partners) if (partner.change.kind === "addRule") partner.needs.add(create).add(drop);
    return;
  }
  // A rule that was to be renamed is put back under its new name.
  const rename = comparison.steps.find(
    ({ change }) =>
      change.kind === "rename" &&
      change.owner === table &&
      change.from.name === rule.name &&
      change.object === renamedAs(rule),
  );
  if (rename) withdraw(comparison, rename);
  const name = rename?.change.kind === "rename" ? rename.change.to.name : rule.name;
  const wanted = rulesOf(table).find((other) => other.name === name) ?? rule;
  const { origin } = wanted;
  const lift = addStep(comparison, { kind: "dropRule", table, rule }, { origin, role: "lift" });
  drop.needs.add(lift);
  tie(
    lift,
    addStep(
      comparison,
      { kind: "addRule", table, rule: wanted },
      { origin, role: "putBack", needs: [lift, drop, create] },
    ),
  );
}

/** A function that reads a table goes before it, so the table has to stop calling it first. It gives what is left of the table. */
function releaseFunction(comparison: Comparison, drop: Draft, table: Table, calls: (sql?: string) => boolean): Table {
  const stays = (rule: Rule): boolean => !expressionsOf(rule).some(calls);
  const changes: Change[] = [
    ...rulesOf(table)
      .filter((rule) => !stays(rule))
      .map((rule): Change => ({ kind: "dropRule", table, rule })),
    ...table.columns
      .filter((column) => calls(column.default))
      .map((column): Change => ({ kind: "setDefault", table, column: withoutDefault(column), only: false })),
  ];
  for (const change of changes) {
    const step = addStep(comparison, change);
    drop.needs.add(step);
    tie(step, drop);
  }
  return {
    ...table,
    columns: table.columns.map((column) => (calls(column.default) ? withoutDefault(column) : column)),
    indexes: table.indexes.filter(stays),
    constraints: table.constraints.filter(stays),
  };
}

function withoutDefault(column: Column): Column {
  return { ...column, default: undefined, generation: undefined };
}

function liftDefault(remake: Remake, table: Table, live: Column): void {
  const { comparison, drop, create } = remake;
  const column = table.columns.find(({ name }) => name === live.name) ?? live;
  const { origin } = column;
  const others = stepsOn(
    remake,
    table,
    (change) => isOn(change, live) && ["setDefault", "retype", "dropColumn"].includes(change.kind),
  );
  const change = {
    kind: "setDefault",
    table,
    only: !table.partitionBy && comparison.descendantsOf(table).length > 0,
  } as const;
  const bare = withoutDefault(live);
  const lift =
    others.find(({ role }) => role === "lift") ??
    addStep(comparison, { ...change, column: bare }, { origin, role: "lift" });
  drop.needs.add(lift);
  // Another step may set the default anyway, or do away with it.
  const rest = others.filter((step) => step !== lift);
  if (rest.length === 0) rest.push(addStep(comparison, { ...change, column }, { origin, role: "putBack" }));
  for (const step of rest) {
    step.needs.add(create);
    if (step.change.kind === "setDefault") {
      step.change = { ...step.change, from: undefined };
      step.needs.add(drop);
    }
    tie(lift, step);
  }
}
