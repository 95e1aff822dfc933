import { parseType } from "../../../../design/field-type";
import { type Column, nameKey, type Schema } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName } from "../../../../sql/quote";
import type { Kept } from "../../journal/entry";
import { keptName, keptRows, keyText } from "../../journal/kept/names";
import { type Answers, asValueOf } from "../../plan/goal/answers";
import type { RowUpdate, RowWork } from "../../plan/goal/goal";
import type { TablePair } from "../../plan/live/pairs";
import { relabel } from "../../plan/parts/labels";
import { castTarget, conversionOf } from "../../plan/parts/types";
import type { Retype } from "../../plan/steps/change";

const FROM_JSONB = ["smallint", "integer", "bigint", "numeric", "real", "float", "boolean"];

/** The conversions and updates by which a revert brings kept values back. */
export class KeptRows {
  constructor(
    private readonly kept: Kept[],
    private readonly isAtHand: (item: Kept) => boolean,
    private readonly answers: Answers,
    private readonly schemas: Schema[],
  ) {}

  /** By the key of each table. */
  workFor(pairs: TablePair[]): Map<string, RowWork> {
    const work = new Map<string, RowWork>();
    for (const pair of pairs) {
      const [conversions, updates] = [new Map(), new Map()];
      for (const column of pair.table.columns) {
        const from = pair.live.columns.find(({ name }) => name === column.name);
        const conversion = from && this.conversion(pair, column, from);
        if (conversion) conversions.set(column.name, conversion);
        updates.set(column.name, this.updates(pair, column, from));
      }
      work.set(nameKey(pair.table), { conversions, updates });
    }
    for (const item of this.kept)
      if (item.kind === "table" && this.isAtHand(item)) work.set(nameKey(item.table), { source: keptRows(item) });
    return work;
  }

  /** The old value as text. A row that has been added or changed since keeps the value that it has. */
  restored(pair: TablePair, column: Column, nameOf = ({ name }: Column): string => quoteName(name)): string {
    return this.itemsOf(pair, column).reduce(
      (current, item) => {
        const isDropped = item.kind === "column";
        const fallback = isDropped
          ? `${bracketed(column.default ?? "NULL")}::${column.type}::text`
          : relabel(current, item.back ?? []);
        if (!this.isAtHand(item) || !item.key) return fallback;
        const key = item.key.columns.flatMap((name) => pair.table.columns.find((one) => one.name === name) ?? []);
        return `${keptName(item)}(${keyText(item.key, key, nameOf)}, ${isDropped ? "NULL" : current}, ${fallback})`;
      },
      `${nameOf(column)}::text`,
    );
  }

  /** The latest first. */
  private itemsOf({ table }: TablePair, { name }: Column): Kept[] {
    return this.kept
      .filter((item) => item.column === name && nameKey(item.table) === nameKey(table))
      .filter((item) => this.isAtHand(item) || (item.back ?? []).length > 0)
      .toReversed();
  }

  private typed(column: Column, text: string): string {
    return `${bracketed(text)}::${castTarget(column.type, this.schemas)}`;
  }

  private conversion(pair: TablePair, column: Column, from: Column): Pick<Retype, "using" | "source"> | undefined {
    const given = this.answers.conversion(pair, column);
    if (given !== undefined) return { using: asValueOf(column, given, this.schemas), source: "answer" };
    const items = this.itemsOf(pair, column);
    const [name, text] = [quoteName(column.name), this.restored(pair, column)];
    // PostgreSQL casts jsonb to numbers and booleans, but none of them back. Their text is JSON.
    const isOneWay = column.type === "jsonb" && FROM_JSONB.includes(parseType(from.type).name);
    const throughText = isOneWay ? this.typed(column, `${name}::text`) : undefined;
    if (items.length === 0) return isOneWay ? { using: throughText, source: "kept" } : undefined;
    const explicit = conversionOf(from, column, this.schemas);
    // A conversion that was copied may have no cast that leads back, while every type is read from text.
    if (explicit !== undefined && items.some(({ kind }) => kind === "conversion"))
      return { using: this.typed(column, text), source: "kept" };
    const cast = throughText ?? explicit ?? this.typed(column, from.type === column.type ? `${name}::text` : name);
    const using = `CASE WHEN ${text} IS DISTINCT FROM ${name}::text THEN ${this.typed(column, text)} ELSE ${cast} END`;
    return { using, source: "kept" };
  }

  private updates(pair: TablePair, column: Column, from: Column | undefined): RowUpdate[] {
    const [name, text] = [quoteName(column.name), this.restored(pair, column)];
    const fill = this.answers.fill(pair, column);
    const updates: RowUpdate[] = [];
    if (this.itemsOf(pair, column).length > 0) {
      const where = from ? `${text} IS DISTINCT FROM ${name}::text` : "true";
      updates.push({ purpose: "restore", value: this.typed(column, text), where });
    }
    if (fill && !from?.notNull)
      updates.push({ purpose: "fill", value: asValueOf(column, fill.sql, this.schemas), where: `${name} IS NULL` });
    return updates;
  }
}
