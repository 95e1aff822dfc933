import { derivedId } from "../../../../design/id";
import type { Rule } from "../../../../schema/rule";
import type { Column } from "../../../../schema/schema";
import { quoteName, quoteText } from "../../../../sql/quote";
import { entryOf } from "../../../../upgrade/answer";
import type { TablePair } from "../live/pairs";
import { originalOf } from "../live/pairs";
import { relabel } from "../parts/labels";
import { asValueOf } from "./answers";
import { carriesOf } from "./carry";
import type { RowUpdate, RowWork } from "./goal";
import type { RowContext } from "./row-context";

/** The row changes of an upgrade: the user's answers, renamed and deleted models, and associations that change their storage. */
export function designRows(context: RowContext, pair: TablePair): RowWork {
  const { answers, compiled, live } = context;
  const carries = carriesOf(context, pair);
  const work: Required<Omit<RowWork, "guards" | "source">> = {
    conversions: new Map(),
    updates: new Map(),
    checkFills: new Map(),
  };
  for (const column of pair.table.columns) {
    if (answers.isEmpty && !column.storedValues && carries.values.size === 0) continue;
    const typed = (sql: string): string => asValueOf(column, sql, [compiled.schema, live]);
    const from = originalOf(pair, column);
    const updates: RowUpdate[] = [];
    const carried = from ? undefined : carries.values.get(column.name);
    if (carried) updates.push({ purpose: "carry", value: typed(carried.value), where: carried.where });
    const moved = from && column.storedValues && moveOf(context, pair, column);
    if (moved) updates.push({ ...moved, value: typed(moved.value) });

    const fill = answers.fill(pair, column);
    const check = fill && pair.table.constraints.find((rule) => isRequiredBy(rule, column));
    const isEmpty = `${quoteName(column.name)} IS NULL`;
    if (fill && !from?.notNull && (column.notNull || (fill.isChosen && !check)))
      updates.push({ purpose: "fill", value: typed(fill.sql), where: isEmpty });
    if (fill && check?.kind === "check") {
      const where = `${isEmpty} AND NOT (${check.expression})`;
      work.checkFills.set(check.name, { column, purpose: "fill", isForCheck: true, value: typed(fill.sql), where });
    }
    work.updates.set(column.name, updates);
    const conversion = answers.conversion(pair, column);
    if (conversion !== undefined) work.conversions.set(column.name, { using: typed(conversion), source: "answer" });
  }
  return { ...work, guards: carries.guards };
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
