import type { Design } from "../../../../design/design";
import { derivedId } from "../../../../design/id";
import type { Compilation } from "../../../../schema/compile";
import type { Column, Schema } from "../../../../schema/schema";
import { quoteName, quoteText } from "../../../../sql/quote";
import { entryOf } from "../../../../upgrade/answer";
import type { TableBindings } from "../../../../upgrade/match/bindings";
import type { Rule } from "../steps/step";
import { type Answers, asValueOf } from "./answers";
import { carriesOf } from "./carry";
import type { RowUpdate, RowWork, TablePair } from "./goal";

export interface RowContext {
  design: Design;
  compiled: Compilation;
  boundTables: Map<string, TableBindings>;
  answers: Answers;
  live: Schema;
}

/** The row changes of an upgrade: the user's answers, renamed and deleted models, and associations that change their storage. */
export function designRows(context: RowContext): RowWork {
  const { answers, compiled, live } = context;
  const schemas = [compiled.schema, live];
  const fillUpdate = (column: Column, sql: string, condition = ""): RowUpdate => ({
    purpose: "fill",
    value: asValueOf(column, sql, schemas),
    where: `${quoteName(column.name)} IS NULL${condition}`,
  });
  return {
    conversion(pair, column) {
      const sql = answers.conversion(pair, column);
      return sql === undefined ? undefined : { using: asValueOf(column, sql, schemas), source: "answer" };
    },
    updates(pair, column, from) {
      const carried = from ? undefined : carriesOf(context, pair).values.get(column.name);
      const moved = from && column.storedValues && moveOf(context, pair, column);
      const fill = answers.fill(pair, column);
      const isForCheck = fill && pair.table.constraints.some((rule) => isRequiredBy(rule, column));
      const fills = fill && !from?.notNull && (column.notNull || (fill.isChosen && !isForCheck));
      return [
        ...(carried
          ? [{ purpose: "carry" as const, value: asValueOf(column, carried.value, schemas), where: carried.where }]
          : []),
        ...(moved ? [{ ...moved, value: asValueOf(column, moved.value, schemas) }] : []),
        ...(fills ? [fillUpdate(column, fill.sql)] : []),
      ];
    },
    fillFor(pair, check) {
      const column = pair.table.columns.find((candidate) => isRequiredBy(check, candidate));
      const fill = column && answers.fill(pair, column);
      if (!fill || check.kind !== "check") return undefined;
      return { column, ...fillUpdate(column, fill.sql, ` AND NOT (${check.expression})`) };
    },
    guards: (pair) => carriesOf(context, pair).guards,
    keptRowsOf: () => undefined,
  };
}

/** Whether this is the check by which a subclass requires the column. */
export function isRequiredBy(rule: Rule, { origin }: Column): boolean {
  return rule.kind === "check" && origin !== undefined && rule.origin?.id === derivedId(origin.id, "check");
}

/** The journal knows what each model was stored as. Without it, only a former name that no model has now can be told. */
function moveOf({ design, boundTables }: RowContext, { table }: TablePair, column: Column): RowUpdate | undefined {
  const stored = column.storedValues ?? [];
  const current = new Set(stored.map(({ value }) => value));
  const [, bindings] = boundTables.get(table.origin?.id ?? "")?.stored.find(([id]) => id === column.origin?.id) ?? [];
  const bound = new Map(bindings);
  const earlier = (id: string, names: string[]): string[] => {
    const known = bound.get(id);
    return known === undefined ? (bindings ? [] : names.filter((name) => !current.has(name))) : [known];
  };
  const formerNames = (id: string): string[] => entryOf(design.formerNames, id) ?? [];
  const moves = new Map<string, string>();
  for (const { origin, value } of stored)
    for (const from of earlier(origin.id, formerNames(origin.id))) moves.set(from, value);
  const back = [...new Map([...moves].filter(([from, to]) => from !== to).map(([from, to]) => [to, from]))];
  for (const { id, storedAs, becomesId } of design.retiredModels ?? []) {
    const heir = stored.find(({ origin }) => origin.modelId === becomesId);
    const storedId = derivedId(id, "stored");
    if (!heir || stored.some(({ origin }) => origin.id === storedId)) continue;
    for (const from of earlier(storedId, [...formerNames(storedId), storedAs])) moves.set(from, heir.value);
  }
  const pairs = [...moves].filter(([from, to]) => from !== to);
  const [first] = pairs;
  if (!first) return undefined;
  const text = `${quoteName(column.name)}${/^(text|character)/.test(column.type) ? "" : "::text"}`;
  const where = `${text} IN (${pairs.map(([from]) => quoteText(from)).join(", ")})`;
  return {
    purpose: "move",
    moves: pairs,
    back,
    value: pairs.length === 1 ? quoteText(first[1]) : relabel(text, pairs),
    where,
  };
}

/** Turns some texts into others, all at once. */
export function relabel(sql: string, pairs: [from: string, to: string][]): string {
  if (pairs.length === 0) return sql;
  return `CASE ${sql} ${pairs.map(([from, to]) => `WHEN ${quoteText(from)} THEN ${quoteText(to)}`).join(" ")} ELSE ${sql} END`;
}
