import type { Design } from "../../../../../design/design";
import { derivedId, isMadeUp } from "../../../../../design/id";
import type { Compilation } from "../../../../../schema/compile";
import { type Column, nameKey, type QualifiedName, type Schema, type Table } from "../../../../../schema/schema";
import { entryOf } from "../../../../../upgrade/answer";
import { type Assignment, isNamed } from "../../../../../upgrade/choices";
import { isSameDesign } from "../../../../../upgrade/goal/scope";
import type { Bindings, TableBindings } from "../../../../../upgrade/match/bindings";
import type { Alignment } from "../../live/alignment";
import { originalOf } from "../../live/pairs";
import { keyOf } from "../../steps/keys";

export interface Facts {
  design: Design;
  compiled: Compilation;
  bindings: Bindings;
  alignment: Alignment;
  wanted: Schema;
  removable: ReadonlySet<string>;
  /** Each `OLD=NEW` that the user has said is no move. */
  declined: Assignment[];
}

/** What the database, its journal and the design's former names say of where things were. Tables go by their new names. */
export class Ground {
  private readonly liveTables: Map<string, Table>;
  private readonly wantedTables: Map<string, Table>;
  private readonly bound: Map<string, TableBindings>;
  private readonly isJournalled: boolean;

  constructor(readonly facts: Facts) {
    const { alignment, wanted, bindings } = facts;
    this.liveTables = new Map(alignment.schema.tables.map((table) => [nameKey(table), table]));
    this.wantedTables = new Map(wanted.tables.map((table) => [nameKey(table), table]));
    this.bound = new Map(bindings.tables.map((table) => [nameKey(alignment.table(table)), table]));
    this.isJournalled = isSameDesign(bindings, wanted);
  }

  live(table: QualifiedName): Table | undefined {
    return this.liveTables.get(nameKey(table));
  }

  wanted(table: QualifiedName): Table | undefined {
    return this.wantedTables.get(nameKey(table));
  }

  bindingsOf(table: QualifiedName): TableBindings | undefined {
    return this.bound.get(nameKey(table));
  }

  /** Whether the upgrade drops it. */
  goes(live: Table, column?: string): boolean {
    const wanted = this.wanted(live);
    if (wanted) return column !== undefined && !columnOf(wanted, column);
    return this.facts.removable.has(keyOf.table(this.facts.alignment.source(live)));
  }

  isNew(table: QualifiedName, column: string): boolean {
    return !columnOf(this.live(table), column);
  }

  /**
   * Whether the journal may know this part of the design by its name alone. Model files and Ruby have no ids that
   * last through a move. SQL has tables and no models, so nothing moves in it.
   */
  goesByName(id: string): boolean {
    return !this.facts.design.exact && !(this.isJournalled && isMadeUp(id));
  }

  /** What the journal knows under this name, in the new names. */
  aligned(live: Table, name: string): string {
    const { alignment } = this.facts;
    return alignment.columnRenames(alignment.source(live)).get(name) ?? name;
  }

  /** The column that had this id at the last upgrade. */
  boundColumn(live: Table, id: string | undefined): Column | undefined {
    const name = this.bindingsOf(live)?.columns.find(([bound]) => bound === id)?.[1];
    return name === undefined ? undefined : columnOf(live, this.aligned(live, name));
  }

  /** Where the design says that a model or a column has been, the latest first. */
  formerPlaces(id: string | undefined, part: "place" | "link" | "numbers" = "place"): string[] {
    return id === undefined ? [] : (entryOf(this.facts.design.formerNames, derivedId(id, part)) ?? []).toReversed();
  }

  /** Whether the text names the table, or this column of it, as the database has it or by its new name. */
  isCalled(text: string, live: Table, column?: Column): boolean {
    const { alignment } = this.facts;
    const original = alignment.source(live);
    const had = column && originalOf({ table: live, live, original, alignment }, column);
    return isNamed(text, original, had?.name) || isNamed(text, live, column?.name);
  }

  isDeclined(from: Table, to: Table, columns?: [from: Column, to: Column]): boolean {
    return this.facts.declined.some(
      ({ left, right }) => this.isCalled(left, from, columns?.[0]) && isNamed(right, to, columns?.[1].name),
    );
  }
}

export function columnOf(table: Table | undefined, name: string | undefined): Column | undefined {
  return table?.columns.find((column) => column.name === name);
}
