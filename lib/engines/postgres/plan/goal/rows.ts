import type { Column } from "../../../../schema/schema";
import { quoteName, quoteText } from "../../../../sql/quote";
import { carriesOf } from "../../../../upgrade/goal/carry";
import { isRequiredBy, storedTypeMoves } from "../../../../upgrade/goal/stored-types";
import type { TablePair } from "../live/pairs";
import { originalOf } from "../live/pairs";
import { relabel } from "../parts/labels";
import { asValueOf } from "./answers";
import type { RowUpdate, RowWork } from "./goal";
import { sortsOf } from "./moves/categories";
import type { RowContext } from "./row-context";

/** The row changes of an upgrade: the user's answers, renamed and deleted models, and associations that change their storage. */
export function designRows(context: RowContext, pair: TablePair): RowWork {
  const { answers, compiled, live } = context;
  const carries = carriesOf(context, { ...pair, renames: pair.alignment.columnRenames(pair.original) });
  const isIdle = answers.isEmpty && carries.values.size === 0;
  if (isIdle && !pair.table.columns.some(({ storedValues }) => storedValues)) return { guards: carries.guards };
  const work: Required<Omit<RowWork, "guards" | "source">> = {
    conversions: new Map(),
    updates: new Map(),
    checkFills: new Map(),
  };
  for (const column of pair.table.columns) {
    if (isIdle && !column.storedValues) continue;
    const typed = (sql: string): string => asValueOf(column, sql, [compiled.schema, live]);
    const from = originalOf(pair, column);
    const updates: RowUpdate[] = [];
    const carried = from ? undefined : carries.values.get(column.name);
    if (carried) updates.push({ purpose: "carry", value: typed(carried.value), where: carried.where });
    const moved = from && column.storedValues && moveOf(context, pair, column);
    if (moved) updates.push({ ...moved, value: typed(moved.value) });
    updates.push(...sortsOf(context, pair, column).map((sort) => ({ ...sort, value: typed(sort.value) })));

    const fill = answers.fill(pair, column);
    const check = fill && pair.table.constraints.find((rule) => isRequiredBy(rule, column));
    const isEmpty = `${quoteName(column.name)} IS NULL`;
    if (fill && !from?.notNull && (column.notNull || ((fill.isChosen || !from) && !check)))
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

function moveOf({ design, boundTables }: RowContext, { table }: TablePair, column: Column): RowUpdate | undefined {
  const { pairs, back } = storedTypeMoves(design, boundTables.get(table.origin?.id ?? ""), column);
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
