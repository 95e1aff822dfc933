import { enumTypeSql } from "../../../design/field-type";
import { type Column, nameKey, primaryKeyOf, type QualifiedName, type Table } from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { mentionedColumns } from "../../../sql/mentions";
import { quoteName, quoteQualified, quoteText } from "../../../sql/quote";
import { storedName } from "../bridge-mark";
import type { Planned } from "../plan";
import type { TablePair } from "../plan/live/pairs";
import { originalOf } from "../plan/live/pairs";
import { labelsAsText } from "../plan/parts/labels";
import { sequenceOf } from "../plan/parts/sequence";
import { elementOf } from "../plan/parts/types";
import { keysQuery } from "../plan/statements/moves/keys";
import type { Reader, Write } from "../plan/statements/moves/reader";
import { writesOf } from "../plan/statements/moves/writes";
import type { Change, MoveRows } from "../plan/steps/change";
import { tablesOf } from "../plan/steps/move";
import type { Step } from "../plan/steps/step";

/** The column of a projection that tells its row in words: `id 14`. */
export const ROW_KEY = "modelwright_key";

type ValueChange = Extract<Change, { kind: "addColumn" | "retype" | "updateRows" }>;

/** Shows a table's rows as they will be at a step of the plan, as a query over the rows as they are. */
export class Projection {
  private readonly places: Map<Step, number>;
  private readonly changes = new Map<string, Step[]>();
  private readonly created = new Map<string, Table>();
  private readonly amended = new Map<Change, Change>();
  /** By the type of each enum that is set aside. */
  private readonly leavingLabels = new Map<string, string[]>();

  constructor(
    private readonly planned: Planned,
    steps: readonly Step[],
  ) {
    this.places = new Map(steps.map((step, place) => [step, place]));
    for (const step of steps) {
      const { change } = step;
      if (change.kind === "createEnum" && change.replaces)
        this.leavingLabels.set(
          enumTypeSql({ schema: change.enum.schema, name: change.replaces.aside }),
          change.replaces.removed,
        );
      if (change.kind === "createTable") this.created.set(nameKey(change.table), change.table);
      const isOwn = isValueChange(change) || change.kind === "restoreRows";
      for (const key of (change.kind === "moveRows" ? tablesOf(change.move) : isOwn ? [change.table] : []).map(nameKey))
        this.changes.set(key, [...(this.changes.get(key) ?? []), step]);
    }
  }

  /** From now on the rows are shown as the amended change leaves them. */
  amend(change: Change, amended: Change): void {
    this.amended.set(change, amended);
  }

  /** Whether the table will have rows. */
  has(table: QualifiedName): boolean {
    return this.planned.pairs.has(nameKey(table)) || this.changes.has(nameKey(table));
  }

  /**
   * A subquery with the table's name, which has those of `names` that are columns.
   * Without `before` or `after` it shows the end of the plan. `only` leaves out the children under INHERITS.
   */
  rows(
    table: QualifiedName,
    names: Iterable<string>,
    options: { before?: Step; after?: Step; only?: boolean; alias?: string } = {},
  ): string {
    const pair = this.planned.pairs.get(nameKey(table));
    const { before, after } = options;
    const end = before ? (this.places.get(before) ?? 0) : after ? (this.places.get(after) ?? 0) + 1 : Infinity;
    const earlier = (this.changes.get(nameKey(table)) ?? []).filter((step) => (this.places.get(step) ?? 0) < end);
    const changes = earlier.flatMap((step): (ValueChange | Write)[] => {
      const change = this.amended.get(step.change) ?? step.change;
      if (change.kind !== "moveRows") return isValueChange(change) ? [change] : [];
      return writesOf(change, this.readerAt(step, change)).filter((write) => nameKey(write.table) === nameKey(table));
    });
    const first = pair?.live ?? this.created.get(nameKey(table));
    const select = (needed: Set<string>, upTo: number): string => {
      const place = changes.findLastIndex((change, at) => at < upTo && bearsOn(change, needed));
      const change = changes[place];
      if (!change) return pair ? this.base(pair, needed, options.only === true) : this.kept(table, needed);
      const columns = new Map(
        [
          ...(first?.columns ?? []),
          ...changes.slice(0, place).flatMap((one) => ("column" in one ? one.column : [])),
        ].map((column) => [column.name, column]),
      );
      if (!("column" in change)) {
        const own = [...needed].flatMap((name) => columns.get(name) ?? []);
        return this.written(change, own, (more) => select(new Set([...needed, ...more]), place));
      }
      const { name } = change.column;
      const value = this.valueAfter(change);
      const others = [...needed].filter((other) => other !== name);
      const below = new Set([...others, ...mentionedColumns(value), ...(change.kind === "addColumn" ? [] : [name])]);
      const list = [
        ROW_KEY,
        ...others.filter((other) => columns.has(other)).map(quoteName),
        `${value} AS ${quoteName(name)}`,
      ];
      return `SELECT ${list.join(", ")} FROM (${select(below, place)}) ${quoteName(table.name)}`;
    };
    return `(${select(new Set(names), changes.length)}) ${quoteName(options.alias ?? table.name)}`;
  }

  /** How a move would read the rows at its step. */
  readerAt(step: Step, change: MoveRows): Reader {
    const read: Reader = {
      rows: (table, columns, alias) => this.rows(table, columns, { before: step, alias }),
      keys: (alias) => `(${keysQuery(change, read)}) ${alias}`,
      sql: (text) => this.planned.samples.sql(text),
      isPreview: true,
    };
    return read;
  }

  private written(write: Write, columns: Column[], below: (more: string[]) => string): string {
    const { samples } = this.planned;
    const own = ({ name }: Column): string => `target.${quoteName(name)}`;
    const listOf = (key: string, value: (column: Column) => string): string =>
      [`${key} AS ${ROW_KEY}`, ...columns.map((column) => `${value(column)} AS ${quoteName(column.name)}`)].join(", ");
    const rows = `(${below(write.kind === "insert" ? [] : write.reads)}) target`;
    if (write.kind === "delete")
      return `SELECT ${listOf(`target.${ROW_KEY}`, own)} FROM ${rows} WHERE NOT ${write.where}`;
    const values = new Map(write.values.map(([{ name }, value]) => [name, value]));
    if (write.kind === "update") {
      const value = (column: Column): string =>
        values.has(column.name)
          ? `CASE WHEN ${write.on} THEN ${values.get(column.name)} ELSE ${own(column)} END`
          : own(column);
      return `SELECT ${listOf(`target.${ROW_KEY}`, value)} FROM ${rows} LEFT JOIN ${write.from} ON ${write.on}`;
    }
    const arriving = (column: Column): string => {
      const { name, type, default: given } = write.table.columns.find((one) => one.name === column.name) ?? column;
      // A number that no row has stands for the one that a sequence would give.
      const drawn = sequenceOf(column) || /^nextval\(/.test(given ?? "") ? "-row_number() OVER ()" : undefined;
      return `(${values.get(name) ?? drawn ?? samples.sql(given ?? "NULL")})::${samples.typeSql(type)}`;
    };
    return `SELECT ${listOf(`target.${ROW_KEY}`, own)} FROM ${rows} UNION ALL (SELECT ${listOf(`source.${ROW_KEY}`, arriving)} FROM ${write.from})`;
  }

  /** The type that an existing column has in a projection. That of an enum which is made anew is text. */
  typeOf(pair: TablePair, column: Column): string {
    const original = originalOf(pair, column) ?? column;
    if (this.removedLabels(column)) return column.type.endsWith("[]") ? "text[]" : "text";
    const standIn = this.planned.samples.typeSql(column.type);
    return standIn === column.type ? original.type : standIn;
  }

  /** The labels that go, where the column's enum is made anew. */
  removedLabels(column: Column): string[] | undefined {
    return this.leavingLabels.get(elementOf(column.type));
  }

  private base(pair: TablePair, needed: Set<string>, only: boolean): string {
    const { live, original } = pair;
    const key = primaryKeyOf(original)?.columns.map((name) => `${quoteText(`${name} `)} || ${quoteName(name)}::text`);
    const values = live.columns.flatMap((column, place) => {
      const had = original.columns[place];
      if (!had || !needed.has(column.name)) return [];
      const type = this.typeOf(pair, column);
      const value = type === had.type ? quoteName(had.name) : `${this.relabelled(had)}::${type}`;
      return [`${value} AS ${quoteName(column.name)}`];
    });
    const list = [`${key?.join(" || ', ' || ") ?? "NULL::text"} AS ${ROW_KEY}`, ...values];
    const stored = quoteQualified(storedName(this.planned.original.bridges, original));
    return `SELECT ${list.join(", ")} FROM ${only && !original.partitionBy ? "ONLY " : ""}${stored}`;
  }

  private relabelled(original: Column): string {
    const { alignment } = this.planned;
    const type = this.planned.original.enums.find((candidate) => enumTypeSql(candidate) === elementOf(original.type));
    return labelsAsText(quoteName(original.name), original.type, type ? [...alignment.labelRenames(type)] : []);
  }

  private restored(table: QualifiedName): Extract<Change, { kind: "restoreRows" }> | undefined {
    return this.changes
      .get(nameKey(table))
      ?.map(({ change }) => change)
      .find((change) => change.kind === "restoreRows");
  }

  private kept(table: QualifiedName, needed: Set<string>): string {
    const change = this.restored(table);
    const columns =
      (change?.table ?? this.created.get(nameKey(table)))?.columns.filter(({ name }) => needed.has(name)) ?? [];
    const values = columns.map(
      ({ name, type }) =>
        `${change ? quoteName(name) : "NULL"}::${this.planned.samples.typeSql(type)} AS ${quoteName(name)}`,
    );
    return `SELECT ${[`NULL::text AS ${ROW_KEY}`, ...values].join(", ")} ${change ? `FROM ${change.source}` : "WHERE false"}`;
  }

  private valueAfter(change: ValueChange): string {
    const { samples } = this.planned;
    const { column } = change;
    const name = quoteName(column.name);
    const typed = (sql: string): string =>
      `${bracketed(samples.sql(sql))}::${samples.typeSql(column.type)}${column.collation ? ` COLLATE ${column.collation}` : ""}`;
    if (change.kind === "retype") return change.standIn ?? typed(change.using ?? name);
    if (change.kind === "updateRows")
      return `CASE WHEN ${samples.sql(change.where)} THEN ${typed(change.value)} ELSE ${name} END`;
    if (column.generation?.kind === "expression") return typed(column.generation.expression);
    return typed(column.default ?? (sequenceOf(column) ? "row_number() OVER ()" : "NULL"));
  }
}

function isValueChange(change: Change): change is ValueChange {
  return change.kind === "addColumn" || change.kind === "retype" || change.kind === "updateRows";
}

function bearsOn(change: ValueChange | Write, needed: Set<string>): boolean {
  if ("column" in change) return needed.has(change.column.name);
  return change.kind !== "update" || change.values.some(([{ name }]) => needed.has(name));
}
