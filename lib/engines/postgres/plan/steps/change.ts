import type { ColumnDetails, DefinitionDetails } from "../../../../design/details";
import type { Rule } from "../../../../schema/rule";
import { hasIndex } from "../../../../schema/rule";
import type { Bridge, ShadowedTable } from "../../../../schema/scaffolding";
import type {
  Column,
  Constraint,
  EnumType,
  Generation,
  QualifiedName,
  SchemaDefinition,
  Sequence,
  Table,
} from "../../../../schema/schema";
import type { SetAccess } from "./access-change";
import type { DataChange } from "./data-change";
import type { Bystander, PlannedMove } from "./move";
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
  /** `using` reads the new keys of a move, which no preview has. This is as good for a preview's questions. */
  standIn?: string;
}

/** One stage of a move. `table` is where the rows go. */
export interface MoveRows extends OnTable, PlannedMove {
  kind: "moveRows";
  /** `keys` chooses the key that each row is to have, and `rows` writes. */
  stage: "keys" | "rows";
  /** Tells its table of keys from those of the plan's other moves. */
  place: number;
  source: Table;
  /** The tables of its pointers, as they are to be. */
  others: Table[];
  isRevert?: true;
  /** It makes the rows that a link lacks. */
  creates: boolean;
  /** Its inverse would give all that the source had, so a revert does not read the kept copy. */
  isWhole: boolean;
  /** Rows may be linked already. */
  hasLinks: boolean;
  /** What points at the table that the rows leave, and will go on doing so. */
  staying: Bystander[];
  /** The tables that it writes and that have triggers, which are not to fire. */
  triggered: QualifiedName[];
  /** By the type of a column that it writes: what to cast to, so that no value is cut. */
  casts: ReadonlyMap<string, string>;
}

interface Drop {
  /** A move has taken all that it holds to another place. */
  isCarried?: true;
}

export interface UpdateRows extends OnColumn {
  kind: "updateRows";
  /** `fill` gives empty rows the user's answer, `carry` moves an association to new columns, `move` changes stored types, and `sort` takes them from `category`. */
  purpose: "fill" | "carry" | "move" | "sort" | "restore";
  category?: string;
  value: string;
  where: string;
  moves?: [from: string, to: string][];
  /** The moves that rename a model, turned round. Those of a deleted one cannot be. */
  back?: [from: string, to: string][];
  /** Spares the children under INHERITS. */
  only?: boolean;
  /** It fills just the rows that a subclass's new check would refuse. */
  isForCheck?: true;
  /** The table has triggers, and they are not to fire. */
  isQuiet?: boolean;
  /** The path that its triggers need, where ours would give one of their names another meaning. */
  searchPath?: string;
}

/** The views that keep one table's old names working. `dropBridge` comes before the renames, and has the name from then. */
export interface Bridging extends OnTable {
  kind: "addBridge" | "dropBridge";
  bridges: Bridge[];
  /** They run with their user's rights, and not their owner's. */
  isInvoker?: boolean;
}

export type TableSetting =
  "unlogged" | "parameters" | "inherits" | "rowSecurity" | "forceRowSecurity" | "replicaIdentity";

/** One clause of ALTER on a definition. `column` is one of a partition's. */
export type Alteration =
  | { kind: "sequence"; from: Sequence; to: Sequence }
  | { kind: "schema"; schema: string }
  | { kind: "default"; column?: string; value?: string }
  | { kind: "notNull"; column?: string; isRequired: boolean }
  | { kind: "addCheck"; name: string; expression: string; notValid?: true }
  | { kind: "dropCheck" | "validateCheck"; name: string }
  | { kind: "addAttribute" | "dropAttribute"; name: string; type: string }
  | { kind: "detach"; parent: QualifiedName }
  | { kind: "attach"; parent: QualifiedName; values: string }
  /** An index or key of a partition, while that is detached. */
  | { kind: "addShare" | "dropShare"; share: SchemaDefinition }
  /** Of a partition's NOT NULL, while that is detached. */
  | { kind: "renameNotNull"; from: string; to: string }
  /** Without `owner`, the sequence belongs to no column. */
  | { kind: "ownedBy"; owner?: { table: QualifiedName; column: string } }
  | { kind: "details"; from: DefinitionDetails; to: DefinitionDetails }
  | { kind: "logging"; unlogged: boolean }
  | { kind: "parameters"; from: Record<string, string>; to: Record<string, string> };

/** What an index can be to its table. */
export type IndexMark = "cluster" | "replicaIdentity";

/** What is made gets the `access` that it carries, which is that of what it replaces or brings back. */
export type Change =
  | Rename
  /** With `replaces`, the enum of that name is first renamed to `aside`. */
  | { kind: "createEnum"; enum: EnumType; replaces?: { aside: string; removed: string[] } }
  /** `live` and `before` have the names from before any rename, since a label may have to commit first. */
  | { kind: "addLabel"; enum: EnumType; live: QualifiedName; label: string; before?: string }
  | { kind: "dropEnum"; enum: EnumType }
  | ({ kind: "createTable"; constraints: Constraint[] } & OnTable)
  | ({ kind: "alterTable"; setting: TableSetting; from: Table } & OnTable)
  | ({ kind: "dropTable" } & OnTable & Drop)
  | ({ kind: "restoreRows"; source: string } & OnTable)
  | ({ kind: "addColumn" } & OnColumn)
  /** PostgreSQL drops `rules` with the column. `only` leaves it to the children under INHERITS to drop theirs. */
  | ({ kind: "dropColumn"; rules: Rule[]; only: boolean } & OnColumn & Drop)
  | MoveRows
  | Retype
  /** `only` spares the children under INHERITS, which have defaults of their own. `starts` is a new sequence that it draws from. */
  | ({ kind: "setDefault"; from?: string; only: boolean; starts?: { schema: string; sequence: Sequence } } & OnColumn)
  | ({ kind: "setNotNull" } & OnColumn)
  | ({ kind: "dropNotNull" } & OnColumn)
  /** `standalone`: the sequence exists on its own before the change, or lives on after it. */
  | ({ kind: "setGeneration"; from?: Generation; standalone?: true } & OnColumn)
  /** `from` and `to` have only what differs, with a storage and a name always spelled out. */
  | ({ kind: "setDetails"; from: ColumnDetails; to: ColumnDetails } & OnColumn)
  | UpdateRows
  /** `marks` are those of the index that it replaces. With `onlyWith` it is made on no partition, and takes those shares. */
  | ({ kind: "addRule"; rule: Rule; marks?: IndexMark[]; onlyWith?: QualifiedName[] } & OnTable)
  | ({ kind: "validateRule"; rule: Rule } & OnTable)
  /** PostgreSQL drops the partitions' `shares` with it. */
  | ({ kind: "dropRule"; rule: Rule; shares?: SchemaDefinition[] } & OnTable)
  /** A partition with `shares` is made apart from its parent, and attached when it has them. */
  | { kind: "createDefinition"; definition: SchemaDefinition; inPlace?: true; shares?: SchemaDefinition[] }
  | { kind: "alterDefinition"; definition: SchemaDefinition; alterations: Alteration[] }
  /** A partition that a foreign key reaches has to leave its `parent` first. */
  | { kind: "dropDefinition"; definition: SchemaDefinition; shares?: SchemaDefinition[]; parent?: QualifiedName }
  | SetAccess
  | DataChange
  | Bridging
  /** It comes before all else, and has the names under which the server has the tables then. */
  | { kind: "dropShadows"; shadows: ShadowedTable[] }
  | { kind: "comment"; on: Commented; text?: string };

export type Commented =
  | ({ kind: "table" } & OnTable)
  | ({ kind: "column" } & OnColumn)
  | ({ kind: "rule"; rule: Rule } & OnTable)
  | { kind: "enum"; enum: EnumType }
  | { kind: "definition"; definition: SchemaDefinition };

/** The table that a change works on, by the name that it has after the renames. */
export function tableOf(change: Change): QualifiedName | undefined {
  if ("table" in change) return change.table;
  if (change.kind === "comment" || change.kind === "setAccess")
    return "table" in change.on ? change.on.table : undefined;
  if (change.kind === "rename") {
    return change.object === "table" ? change.to : change.object === "label" ? undefined : change.owner;
  }
  const { on, schema = "public" } = "definition" in change ? change.definition : {};
  return on === undefined ? undefined : { schema, name: on };
}

export function worksOn(change: Change, { schema, name }: QualifiedName): boolean {
  const own = tableOf(change);
  return own?.schema === schema && own.name === name;
}

/** Starts the names of what a low-lock upgrade makes for a while. Any that is found is a leftover. */
export const TEMPORARY_PREFIX = "modelwright_tmp_";

export function renamedAs(rule: Rule): Rename["object"] {
  return rule.kind === "index" ? "index" : hasIndex(rule) ? "key" : "constraint";
}

/** Whether it only detaches a partition, or only attaches one. */
export function isMove(change: Change): change is Change & { kind: "alterDefinition" } {
  return (
    change.kind === "alterDefinition" && change.alterations.every(({ kind }) => kind === "detach" || kind === "attach")
  );
}

/** Whether it only brings in line what a partition has from its parent. That is not worth a scan, so one with rows is spared. */
export function tidiesPartition(change: Change): boolean {
  const alterations = change.kind === "alterDefinition" ? change.alterations : [];
  return alterations.some(({ kind }) => kind === "renameNotNull" || kind === "validateCheck");
}

/** Whether only the rows can tell that it is still to be done. */
export function turnsOnRows(change: Change): boolean {
  return change.kind === "updateRows" || change.kind === "moveRows" || tidiesPartition(change);
}

/** The indexes and keys of partitions that come and go with a change. */
export function sharesOf(change: Change): { added: SchemaDefinition[]; dropped: SchemaDefinition[] } {
  const own = "shares" in change ? (change.shares ?? []) : [];
  const altered = (kind: "addShare" | "dropShare"): SchemaDefinition[] =>
    change.kind === "alterDefinition" ? change.alterations.flatMap((one) => (one.kind === kind ? one.share : [])) : [];
  return change.kind === "createDefinition"
    ? { added: own, dropped: [] }
    : { added: altered("addShare"), dropped: [...own, ...altered("dropShare")] };
}

/** Whether stored values have to meet it. */
export function isRestriction(alteration: Alteration): boolean {
  return alteration.kind === "addCheck" ? !alteration.notValid : alteration.kind === "notNull" && alteration.isRequired;
}
