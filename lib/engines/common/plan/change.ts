import type { Rule } from "../../../schema/rule";
import type { Column, SchemaDefinition, Table } from "../../../schema/schema";
import type { Undone } from "../../../upgrade/plan";

/** The properties of a column that change together, each group in a step of its own. */
export const ASPECTS = {
  type: ["type", "collation", "charset", "srid"],
  generation: ["generation", "autoIncrement"],
  default: ["default", "onUpdate"],
  required: ["notNull", "onConflict"],
  comment: ["comment"],
  visibility: ["invisible"],
} as const satisfies Record<string, (keyof Column)[]>;
export type Aspect = keyof typeof ASPECTS;

/** The same for a table. */
export const SETTINGS = {
  strictness: ["strict"],
  rowid: ["withoutRowid"],
  engine: ["engine"],
  "character set": ["charset", "collation"],
  "row format": ["rowFormat"],
  options: ["parameters"],
  partitions: ["partitionBy"],
  comment: ["comment"],
} as const satisfies Record<string, (keyof Table)[]>;
export type Setting = keyof typeof SETTINGS;

/** `value` and `where` read the row as it is before the upgrade, in the new names. */
export interface RowUpdate {
  purpose: "carry" | "move" | "restore" | "fill";
  value: string;
  /** A fill also asks that the column is empty, once it has been converted and all else has been written. */
  where?: string;
  /** Of a move: the stored values that it changes, and what undoes that. */
  moves?: [from: string, to: string][];
  back?: [from: string, to: string][];
}

/**
 * All names are the new ones, but for a rename's `from`. `table` is the table as it is wanted, or as the database has
 * it where it is dropped. `isAside` renames something that goes, to free its name.
 */
export type TableChange = { table: Table } & (
  | { kind: "createTable"; source?: RowSource }
  | { kind: "dropTable" }
  | { kind: "renameTable"; from: string; isAside?: true }
  | { kind: "alterTable"; setting: Setting }
  | { kind: "renameColumn"; column: Column; from: string; isAside?: true }
  /** `place` is where a revert puts it back among the columns. Any other comes last. */
  | { kind: "addColumn"; column: Column; place?: number }
  | { kind: "dropColumn"; column: Column }
  | { kind: "alterColumn"; column: Column; from: Column; aspect: Aspect; using?: string }
  | ({ kind: "updateRows"; column: Column } & RowUpdate)
  /** `other` is the other half of a replacement. */
  | { kind: "addRule"; rule: Rule; other?: Rule }
  | { kind: "dropRule"; rule: Rule; other?: Rule }
  | { kind: "renameRule"; rule: Rule; from: Rule }
);

export type DefinitionChange = { definition: SchemaDefinition; isReplaced?: true } & (
  | { kind: "createDefinition" }
  | { kind: "dropDefinition" }
);

export type Change = TableChange | DefinitionChange;

/** The kept rows of a table that a revert makes again: a table, and those of its columns that are to be copied. */
export interface RowSource {
  name: string;
  columns: string[];
}

/** One change, in its place among the others. It is frozen: a probe's findings make new steps. */
export interface Step<Own extends Change = Change> {
  /** The same in every plan that has this change. */
  readonly id: string;
  readonly change: Readonly<Own>;
  readonly summary: string;
  readonly destructive: boolean;
  readonly undoes?: Undone;
  /** The ids of the steps without which it must not run. They say nothing about order, which is the engine's. */
  readonly needs: readonly string[];
}

export type ChangeOf<Kind extends Change["kind"]> = Change & { kind: Kind };

export function stepsOf<Kind extends Change["kind"]>(steps: readonly Step[], ...kinds: Kind[]): Step<ChangeOf<Kind>>[] {
  return steps.filter((step): step is Step<ChangeOf<Kind>> => kinds.some((kind) => kind === step.change.kind));
}

/** What within its table a change is about: nothing, a setting, a rule, a column, or one aspect of a column. */
export function memberOf(change: TableChange): string[] {
  if ("rule" in change) return [change.rule.kind, change.rule.name];
  if (change.kind === "alterTable") return ["setting", change.setting];
  if (change.kind === "alterColumn") return ["column", change.column.name, change.aspect];
  if (change.kind === "updateRows") return ["column", change.column.name, change.purpose];
  return "column" in change ? ["column", change.column.name] : [];
}

export function idOf(change: Change): string {
  const path = "table" in change ? [change.table.name, ...memberOf(change)] : [keyOfDefinition(change.definition)];
  return [change.kind, ...path.map((part) => part.replaceAll(":", "::"))].join(":");
}

/** On both databases a trigger's name is its own in the whole schema. */
export function keyOfDefinition({ kind, name }: Pick<SchemaDefinition, "kind" | "name">): string {
  return `${kind} ${name}`;
}
