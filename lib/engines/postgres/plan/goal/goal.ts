import type { Column, EnumType, QualifiedName, Schema, SchemaDefinition, Table } from "../../../../schema/schema";
import { noRenames, type Renames } from "../../../../upgrade/match/renames";
import type { Alignment } from "../live/alignment";
import type { Guard, Retype, Rule, UpdateRows } from "../steps/step";

/** Where a plan should lead. An upgrade makes one from a design, and a revert from the journal. */
export interface Goal {
  renames: Renames;
  /** `live` is the database's schema in the new names. */
  wanted(live: Schema): Schema;
  /** Whether something that is not wanted may be proposed for removal. It comes as the database has it. */
  mayRemove(live: Table | EnumType): boolean;
  mayRemoveDefinition(live: SchemaDefinition): boolean;
  /** Whether the journal shows that the server made `live` of `wanted`. */
  isSpelledAs(wanted: SchemaDefinition, live: SchemaDefinition): boolean;
  formerRuleNames(table: Table, rule: Rule): string[];
  /** A revert also takes back a validation, where an upgrade finds a valid constraint good enough. */
  isRevert?: true;
  /** A revert removes the partitions that the upgrade made, while they are empty. Nothing else removes one. */
  removesPartitions?: true;
  /** The owner and grants of a table that is made again. */
  grantsOf?(table: Table): string[] | undefined;
  rows: RowWork;
}

/** A table that is in the database and stays. */
export interface TablePair {
  table: Table;
  /** In the new names. */
  live: Table;
  /** As the database has it. */
  original: Table;
  alignment: Alignment;
}

/** The column as the database has it. */
export function originalOf({ live, original }: TablePair, { name }: Column): Column | undefined {
  return original.columns[live.columns.findIndex((column) => column.name === name)];
}

export type RowUpdate = Omit<UpdateRows, "kind" | "table" | "column">;

/** What happens to the rows, which the two schemas alone do not show. */
export interface RowWork {
  conversion(pair: TablePair, column: Column, from: Column): Pick<Retype, "using" | "source"> | undefined;
  /** `from` is absent for a new column. */
  updates(pair: TablePair, column: Column, from: Column | undefined): RowUpdate[];
  /** What gives values to the rows that a new check would refuse for lack of them. */
  fillFor(pair: TablePair, check: Rule): (RowUpdate & { column: Column }) | undefined;
  guards(pair: TablePair): Guard[];
  /** The kept rows of a table that is made again. */
  keptRowsOf(table: Table): QualifiedName | undefined;
}

/** The schema as it stands: nothing is renamed or removed, and no row is touched. */
export function plainGoal(schema: Schema): Goal {
  return {
    renames: noRenames(),
    wanted: () => schema,
    mayRemove: () => false,
    mayRemoveDefinition: () => false,
    isSpelledAs: () => false,
    formerRuleNames: () => [],
    rows: {
      conversion: () => undefined,
      updates: () => [],
      fillFor: () => undefined,
      guards: () => [],
      keptRowsOf: () => undefined,
    },
  };
}
