import type { ObjectClass } from "../design/access";
import type { ReferentialAction } from "../design/association";
import type { DefinitionName } from "../design/definition";
import type { ColumnDetails, DefinitionDetails } from "../design/details";
import type { Id } from "../design/id";
import type { Deferrable } from "../design/rule";
import type * as Dialect from "./dialect-parts";
import type { Scaffolding } from "./scaffolding";

/**
 * What a database holds, or should hold. `compile` makes one from a design and `inspect` from a database.
 * Names are plain text; types, expressions, collations and operator classes are SQL, read with `search_path = public`.
 * An optional property is left out when it is false, empty or PostgreSQL's default, so that equal things are written equally.
 */
export interface Schema extends Scaffolding {
  /** PostgreSQL when left out. The others have no enums of their own, and every `schema` in them is "public". */
  dialect?: "sqlite" | "mysql";
  tables: Table[];
  enums: EnumType[];
  definitions: SchemaDefinition[];
  defaultPrivileges?: DefaultPrivileges[];
  /** Inspected only, and no part of the schema's state. */
  server?: Server;
}

export interface QualifiedName {
  schema: string;
  name: string;
}

/** What in the design made a part of the schema. Inspected parts have none. */
export interface Origin {
  /** Stable through renames: the id of a model, field, index or enum, or a `derivedId`. */
  id: string;
  /** The part in the user's words: `Dog`, `Dog.breed`, `Pet.owner`. */
  label: string;
  modelId?: Id;
  /** The field, association, index or constraint of that model. */
  memberId?: Id;
}

export interface Table extends QualifiedName, Dialect.SqliteTable, Dialect.MysqlTable {
  origin?: Origin;
  columns: Column[];
  /** Without those that back a constraint. */
  indexes: Index[];
  /** Without NOT NULL, and without checks that only come through INHERITS. */
  constraints: Constraint[];
  unlogged?: true;
  parameters?: Record<string, string>;
  partitionBy?: string;
  inherits?: QualifiedName[];
  rowSecurity?: true;
  forceRowSecurity?: true;
  replicaIdentity?: ReplicaIdentity;
  /** From a journal of format 1: the statements that give it its owner and grants. They are run, and never read. */
  restore?: string[];
  comment?: string;
  access?: Access;
  /** Compiled only, as on enums and definitions: the design points at it, and does not own it. */
  external?: true;
}

/** Only a design says `default`. */
export type ReplicaIdentity = "default" | "full" | "nothing" | { index: string };

export interface Column extends Dialect.DialectColumn {
  origin?: Origin;
  name: string;
  /** As `format_type` writes it, for the common types and enums: `character varying(40)[]`. */
  type: string;
  notNull?: true;
  /** On a serial column it is left out for the usual `nextval`, and is `NULL` for no default. */
  default?: string;
  generation?: Generation;
  /** Only where it is not the type's own. */
  collation?: string;
  /** A parent under INHERITS has this column too, so it comes, goes and changes with the parent's. */
  inherited?: true;
  comment?: string;
  details?: ColumnDetails;
  /** Compiled type columns only: the models whose stored value the column may hold. */
  storedValues?: StoredValue[];
  /** Compiled only, on SQLite and MySQL: the labels of its enum. */
  labels?: EnumLabel[];
  grants?: Grant[];
}

export interface StoredValue {
  origin: Origin;
  value: string;
}

export type Generation =
  | { kind: "identity"; always?: true; sequence: Sequence }
  | { kind: "serial"; sequence: Sequence }
  | { kind: "expression"; expression: string; virtual?: true };

/** A sequence that a column owns. It lives in the schema of its table. */
export interface Sequence {
  name: string;
  type: "smallint" | "integer" | "bigint";
  start: string;
  increment: string;
  min: string;
  max: string;
  cache: string;
  cycle?: true;
  access?: Access;
}

export type IndexKey = ({ column: string } | { expression: string }) & {
  collation?: string;
  operatorClass?: string;
  length?: number;
  descending?: true;
  /** Only where it is not the default: `first` when ascending, `last` when descending. */
  nulls?: "first" | "last";
};

export interface Index {
  kind: "index";
  origin?: Origin;
  name: string;
  keys: IndexKey[];
  unique?: true;
  nullsNotDistinct?: true;
  /** btree when left out. */
  method?: string;
  include?: string[];
  where?: string;
  invisible?: true;
  parameters?: Record<string, string>;
  comment?: string;
  /** Left by a concurrent build that failed, or on a partitioned table of which some partition lacks its share. */
  invalid?: true;
}

interface NamedConstraint {
  origin?: Origin;
  name: string;
  comment?: string;
}

export interface KeyConstraint extends NamedConstraint, Dialect.DialectKey {
  kind: "primaryKey" | "unique";
  columns: string[];
  include?: string[];
  nullsNotDistinct?: true;
  withoutOverlaps?: true;
  deferrable?: Deferrable;
  parameters?: Record<string, string>;
  /** Some partition lacks its share. */
  invalid?: true;
}

export interface ForeignKey extends NamedConstraint, Dialect.SqliteForeignKey {
  kind: "foreignKey";
  columns: string[];
  target: QualifiedName;
  targetColumns: string[];
  onDelete?: ReferentialAction;
  onDeleteColumns?: string[];
  onUpdate?: ReferentialAction;
  matchFull?: true;
  period?: true;
  deferrable?: Deferrable;
  notValid?: true;
  /** Implies that it is not valid, so `notValid` is left out. */
  notEnforced?: true;
  /** Inspected only: the unique index of the target that it leans on. */
  targetIndex?: string;
}

export interface CheckConstraint extends NamedConstraint {
  kind: "check";
  expression: string;
  notValid?: true;
  notEnforced?: true;
  noInherit?: true;
}

export interface ExclusionConstraint extends NamedConstraint {
  kind: "exclusion";
  /** All that follows EXCLUDE. */
  definition: string;
}

export type Constraint = KeyConstraint | ForeignKey | CheckConstraint | ExclusionConstraint;

export interface EnumType extends QualifiedName {
  origin?: Origin;
  labels: EnumLabel[];
  comment?: string;
  access?: Access;
  external?: true;
}

export interface EnumLabel {
  origin?: Origin;
  name: string;
}

export interface SchemaDefinition extends DefinitionName, Dialect.MysqlDefinition {
  origin?: Origin;
  sql: string;
  comment?: string;
  details?: DefinitionDetails;
  /** Inspected only: a partition's index or constraint, as it would be on a table of its own. */
  rule?: Index | Constraint;
  /** Inspected only: the columns, indexes and constraints that need something of this extension. */
  usedBy?: { table: QualifiedName; column?: string; rule?: string }[];
  /** Inspected only: what PostgreSQL records that it depends on. */
  uses?: Use[];
  access?: Access;
  external?: true;
  /** Those columns of a view, partition or composite type that have more than `sql` gives them. */
  columns?: DefinitionColumn[];
  /** Inspected only: statements that complete an object which no one statement makes. They are run, and never read. */
  restore?: string[];
  /** Inspected only: it comes with something else (a partition's share of its parent's index, the `public` schema), so an import leaves it out. */
  implied?: true;
}

export type DefinitionColumn = Pick<Column, "name" | "comment" | "default" | "grants">;

/** An object's owner, and how its grants differ from those that PostgreSQL gives a new one. `revoked` counts first. */
export interface Access {
  /** An inspected object always has one. */
  owner?: string;
  revoked?: Grant[];
  granted?: Grant[];
}

/** What new objects get. Those for one schema add to those for all. */
export interface DefaultPrivileges extends Omit<Access, "owner"> {
  on: ObjectClass;
  /** Only a design leaves it out, for the role that runs the upgrade. */
  creator?: string;
  schema?: string;
}

/** What a plan has to know of the server and the connection. */
export interface Server {
  version: number;
  /** The one that is connected. */
  role: string;
  /** Policies apply to that role, also on its own tables where they are forced. */
  obeysRowSecurity?: true;
  databaseOwner: string;
  roles: string[];
  /** An event trigger switches row security on for each new table, as Supabase's does. */
  securesNewTables?: true;
  /** The replication slots through which subscribers read this database's publications. */
  subscribers?: string[];
}

export interface Grant {
  /** Null stands for PUBLIC. */
  role: string | null;
  privilege: string;
  grantable: boolean;
}

export type Use =
  /** A table or a partition, or one of its columns. */
  | { kind: "table"; table: QualifiedName; column?: string }
  /** The primary key by which a view groups. */
  | { kind: "constraint"; table: QualifiedName; name: string }
  /** Also stands for an array of the enum. */
  | { kind: "enum"; enum: QualifiedName }
  /** Another definition, by its `definitionKey`. */
  | { kind: "definition"; key: string };

/** Equal for two names exactly when they are the same, whatever characters they hold. */
export function nameKey({ schema, name }: QualifiedName): string {
  return `${schema}\0${name}`;
}

/** The name alone, without what else a table, enum or definition holds. */
export function qualifiedName({ schema = "public", name }: { schema?: string; name: string }): QualifiedName {
  return { schema, name };
}

export function findByName<Item extends QualifiedName>(
  items: Item[],
  { schema, name }: QualifiedName,
): Item | undefined {
  return items.find((item) => item.name === name && item.schema === schema);
}

/** For messages: `pets`, or `billing.invoices`. */
export function displayName({ schema, name }: QualifiedName): string {
  return schema === "public" ? name : `${schema}.${name}`;
}

export function primaryKeyOf(table: Table): KeyConstraint | undefined {
  return table.constraints.find((constraint): constraint is KeyConstraint => constraint.kind === "primaryKey");
}
