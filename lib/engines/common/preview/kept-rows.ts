import type { Schema, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { lookUp } from "../journal/copies";
import type { Kept, Undo } from "../journal/entry";
import { reversed, withoutAsides } from "../plan/alignment";
import type { RowUpdate } from "../plan/change";
import type { EngineSql } from "../plan/engine-sql";
import { byName, type RowWork } from "../plan/goal";
import { COUNTER, ROW_ID, VALUE } from "../plan/own-names";
import { type Answers, moveOf } from "../plan/rows";

/** One table of the database: by its names now, by those that the entry left, and by those of the revert. */
type Views = Record<"original" | "asLeft" | "aligned", Table>;

/** How a revert reads what its entry kept. */
export class KeptRows {
  /** By the revert's names. */
  private readonly views = new Map<string, Views>();

  /** `isResumed`: an interrupted revert may have added a column again, and not filled it. */
  constructor(
    private readonly sql: EngineSql,
    private readonly undo: Undo,
    private readonly atHand: ReadonlySet<string>,
    schemas: Record<keyof Views, Schema>,
    private readonly isResumed: boolean,
  ) {
    for (const [place, aligned] of schemas.aligned.tables.entries()) {
      const [original = aligned, asLeft = aligned] = [schemas.original.tables[place], schemas.asLeft.tables[place]];
      this.views.set(aligned.name, { original, asLeft, aligned });
    }
  }

  /** The names that the entry left for a table of the revert, and for one of its columns. */
  asLeft(table: string, column?: string): { table: string; column?: string } {
    const views = this.views.get(table);
    const place = views?.aligned.columns.findIndex(({ name }) => name === column) ?? -1;
    return { table: views?.asLeft.name ?? table, column: views?.asLeft.columns[place]?.name };
  }

  workFor(wanted: Schema, answers: Answers): Map<string, RowWork> {
    const { undo, sql } = this;
    const back = reversed(undo.names);
    const oldTables = new Map(back.tables);
    const oldName = (table: string, column: string): string =>
      new Map(new Map(back.columns).get(table)).get(column) ?? column;
    const work = new Map<string, RowWork>();
    for (const table of wanted.tables) {
      const views = this.views.get(table.name);
      const isOwn = (item: { table: string }): boolean => (oldTables.get(item.table) ?? item.table) === table.name;
      const kept = undo.kept.filter((item) => isOwn(item) && this.has(item.before));
      if (!views) {
        const [{ before, columns = [], hasRowId, hasCounter } = {}] = kept;
        const names = [
          ...columns.map(({ name }) => name),
          ...(hasRowId ? [ROW_ID] : []),
          ...(hasCounter ? [COUNTER] : []),
        ];
        if (before) work.set(table.name, { source: { name: before, columns: names } });
        continue;
      }
      const pair = { original: views.original, live: views.aligned, table };
      const updates = ({ name }: { name: string }): RowUpdate[] => {
        const isFor = (item: { table: string; column?: string }): boolean =>
          item.column !== undefined && oldName(item.table, item.column) === name;
        const exists = views.aligned.columns.some((column) => column.name === name);
        const moves = undo.moves.filter((move) => exists && isOwn(move) && isFor(move));
        return [
          ...moves.map((move) =>
            moveOf(
              sql.dialect,
              name,
              move.back,
              move.back.map(([from, to]) => [to, from]),
            ),
          ),
          ...kept.filter(isFor).flatMap((item) => this.restoration(item, views, name, exists) ?? []),
        ];
      };
      work.set(table.name, answers.workFor(pair, updates));
    }
    return work;
  }

  /** A condition for the rows in which this column still has what the entry wrote, where that is on record. */
  isAsWritten(table: string, column: string): string | undefined {
    const [views, left] = [this.views.get(table), this.asLeft(table, column)];
    const kept = this.undo.kept.find((item) => item.table === left.table && item.column === left.column);
    if (!views || !kept?.written || !this.has(kept.written) || !this.hasKey(kept, views)) return undefined;
    const { name } = QUOTE[this.sql.dialect];
    const found = lookUp(this.sql, { ...kept, isAmbiguous: undefined }, kept.written, views.aligned, renamesOf(views));
    return `EXISTS (SELECT 1 ${found} AND ${this.sql.isIdentical(`${name(kept.written)}.${VALUE}`, `${name(table)}.${name(column)}`)})`;
  }

  /** What cannot be brought back. */
  limits(): string[] {
    const tables = byName([...this.views.values()].map(({ asLeft }) => asLeft));
    return this.undo.kept.flatMap((kept) => {
      const asLeft = tables.get(kept.table);
      if (kept.before === undefined) return [];
      if (!this.has(kept.before))
        return `${kept.summary} were not kept, or have been purged, so they do not come back.`;
      const isFindable = kept.column === undefined || !asLeft || this.hasKey(kept, { asLeft });
      return isFindable
        ? []
        : `${kept.summary} do not come back, because ${withoutAsides(kept.table)} has lost the key that finds their rows.`;
    });
  }

  has(table: string | undefined): boolean {
    return table !== undefined && this.atHand.has(table);
  }

  private restoration(kept: Kept, views: Views, column: string, exists: boolean): RowUpdate | undefined {
    if (!kept.before || !this.hasKey(kept, views)) return undefined;
    const found = lookUp(this.sql, kept, kept.before, views.aligned, renamesOf(views));
    const isUnchanged = kept.written ? this.isAsWritten(views.aligned.name, column) : undefined;
    if (kept.written ? isUnchanged === undefined : exists && !this.isResumed) return undefined;
    return {
      purpose: "restore",
      value: `(SELECT ${VALUE} ${found} LIMIT 1)`,
      where: `EXISTS (SELECT 1 ${found})${isUnchanged ? ` AND ${isUnchanged}` : ""}`,
    };
  }

  private hasKey({ columns }: Kept, { asLeft }: Pick<Views, "asLeft">): boolean {
    return columns.slice(0, -1).every((key) => asLeft.columns.some(({ name }) => name === key.name));
  }
}

function renamesOf({ asLeft, aligned }: Views): Map<string, string> {
  return new Map(asLeft.columns.map(({ name }, place) => [name, aligned.columns[place]?.name ?? name]));
}
