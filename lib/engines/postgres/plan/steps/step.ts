import type {
  Column,
  Constraint,
  EnumType,
  Generation,
  Index,
  Origin,
  QualifiedName,
  SchemaDefinition,
  Sequence,
  Table,
} from "../../../../schema/schema";
import type { WayOut } from "../../../../upgrade/plan";

/** An index or a constraint. */
export type Rule = (Index & { kind: "index" }) | Constraint;

export function rulesOf(table: Table): Rule[] {
  return [...table.constraints, ...table.indexes.map((index): Rule => ({ kind: "index", ...index }))];
}

/** Whether it has an index, whose name no table or other index of the schema may have. */
export function hasIndex(rule: Rule): boolean {
  return rule.kind !== "check" && rule.kind !== "foreignKey";
}

/** Renames run first, so every other change speaks in the new names. */
export interface Rename {
  kind: "rename";
  object: "table" | "enum" | "sequence" | "index" | "column" | "label" | "constraint" | "key";
  /** The table of a column, constraint, key, index or sequence, or the enum of a label. */
  owner?: QualifiedName;
  from: QualifiedName;
  to: QualifiedName;
  /** `aside` frees the name of something that is about to go. `detour` is the first half of a rename in a swap. */
  purpose?: "aside" | "detour";
  /** The name before a detour or a move's neutral name. */
  original?: QualifiedName;
  /** The neutral name under which a table or enum moves to another schema, and those of a table's indexes and sequences. */
  via?: string;
  parked?: { object: "index" | "sequence"; from: string; to: string }[];
}

interface OnTable {
  table: Table;
}

interface OnColumn extends OnTable {
  column: Column;
}

export interface Retype extends OnColumn {
  kind: "retype";
  from: Column;
  /** Left out where PostgreSQL converts by itself. */
  using?: string;
  /** `using` comes from the user, or from kept data. */
  source?: "answer" | "kept";
  /** The column keeps its enum, which is made anew: it moves from the one that is set aside. */
  staysInEnum?: boolean;
}

export interface UpdateRows extends OnColumn {
  kind: "updateRows";
  /** `fill` gives empty rows the user's answer, `carry` moves an association to new columns, `move` changes stored types. */
  purpose: "fill" | "carry" | "move" | "restore";
  value: string;
  where: string;
  moves?: [from: string, to: string][];
  /** The moves that rename a model, turned round. Those of a deleted one cannot be. */
  back?: [from: string, to: string][];
  /** Spares the children under INHERITS. */
  only?: boolean;
  /** The table has triggers, and they are not to fire. */
  isQuiet?: boolean;
}

export type TableSetting = "unlogged" | "parameters" | "inherits" | "rowSecurity" | "forceRowSecurity";

export type Change =
  | Rename
  /** With `replaces`, the enum of that name is first renamed to `aside`, and `grants` pass its owner and grants on. */
  | { kind: "createEnum"; enum: EnumType; replaces?: { aside: string; removed: string[] }; grants?: string[] }
  /** `live` and `before` have the names from before any rename, since a label may have to commit first. */
  | { kind: "addLabel"; enum: EnumType; live: QualifiedName; label: string; before?: string }
  | { kind: "dropEnum"; enum: EnumType }
  /** `grants` give a table the owner and grants that it had when it was dropped. */
  | ({ kind: "createTable"; constraints: Constraint[]; grants?: string[] } & OnTable)
  | ({ kind: "alterTable"; setting: TableSetting; from: Table } & OnTable)
  | ({ kind: "dropTable"; grants?: string[] } & OnTable)
  | ({ kind: "restoreRows"; source: QualifiedName } & OnTable)
  /** `grants` are those of a column that is put back. */
  | ({ kind: "addColumn"; grants?: string[] } & OnColumn)
  /** PostgreSQL drops `rules` with the column. `only` leaves it to the children under INHERITS to drop theirs. */
  | ({ kind: "dropColumn"; rules: Rule[]; only: boolean } & OnColumn)
  | Retype
  /** `only` spares the children under INHERITS, which have defaults of their own. `starts` is a new sequence that it draws from. */
  | ({ kind: "setDefault"; from?: string; only: boolean; starts?: { schema: string; sequence: Sequence } } & OnColumn)
  | ({ kind: "setNotNull" } & OnColumn)
  | ({ kind: "dropNotNull" } & OnColumn)
  /** `standalone`: the sequence exists on its own before the change, or lives on after it. */
  | ({ kind: "setGeneration"; from?: Generation; standalone?: true } & OnColumn)
  | UpdateRows
  /** `marks` make its index the replica identity or the clustering index, as the one that it replaces was. */
  | ({ kind: "addRule"; rule: Rule; marks?: string[] } & OnTable)
  | ({ kind: "validateRule"; rule: Rule } & OnTable)
  | ({ kind: "dropRule"; rule: Rule } & OnTable)
  | { kind: "createDefinition"; definition: SchemaDefinition; inPlace?: true }
  /** `clauses` each follow `ALTER KIND name`. `checks` are what a domain's values must now pass, as conditions on `value`. `required` are the columns that a partition now requires. */
  | { kind: "alterDefinition"; definition: SchemaDefinition; clauses: string[]; checks?: string[]; required?: string[] }
  | { kind: "dropDefinition"; definition: SchemaDefinition }
  | { kind: "comment"; on: Commented; text?: string };

export type Commented =
  | ({ kind: "table" } & OnTable)
  | ({ kind: "column" } & OnColumn)
  | ({ kind: "rule"; rule: Rule } & OnTable)
  | { kind: "enum"; enum: EnumType }
  | { kind: "definition"; definition: SchemaDefinition };

export interface Step {
  /** The same in every plan that has this change. */
  id: string;
  change: Change;
  origin?: Origin;
  destructive: boolean;
  /**
   * - `lift` and `putBack` are the halves of something unchanged that stands in the way of another step.
   * - `old` and `new` are the halves of a replacement.
   * - `leftover` clears what an interrupted low-lock upgrade left.
   */
  role?: "lift" | "putBack" | "old" | "new" | "leftover";
  /** These run first. While one is held, so is this step. */
  needs: Set<Step>;
  /** These run with it or not at all, in any order. */
  partners: Set<Step>;
}

/** A change that cannot be made, whatever the rows hold. One that belongs to a step counts only when the step is to run. */
export interface Obstacle {
  message: string;
  step?: Step;
  origin?: Origin;
  wayOut?: WayOut;
}

export function tie(one: Step, other: Step): void {
  one.partners.add(other);
  other.partners.add(one);
}

/** The table that a change works on, by the name that it has after the renames. */
export function tableOf(change: Change): QualifiedName | undefined {
  if ("table" in change) return change.table;
  if (change.kind === "comment") return "table" in change.on ? change.on.table : undefined;
  if (change.kind === "rename") {
    return change.object === "table" ? change.to : change.object === "label" ? undefined : change.owner;
  }
  const { on, schema = "public" } = "definition" in change ? change.definition : {};
  return on === undefined ? undefined : { schema, name: on };
}

/** Starts the names of what a low-lock upgrade makes for a while. Any that is found is a leftover. */
export const TEMPORARY_PREFIX = "modelwright_tmp_";

/** Rows that must not exist, though no statement would fail on them. */
export interface Guard {
  table: Table;
  column: Column;
  where: string;
  /** Completes "3 rows of notes …". */
  complaint: string;
}

export function renamedAs(rule: Rule): Rename["object"] {
  return rule.kind === "index" ? "index" : hasIndex(rule) ? "key" : "constraint";
}
