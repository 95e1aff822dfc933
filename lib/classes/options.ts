// The options of each builder. They are the design's own, but for those that lib/export/models/spellings.ts spells otherwise.

import type { Adoption } from "../design/adoption";
import type { BelongsTo, ForeignKeyOptions, Has, ManyToMany, Polymorphic } from "../design/association";
import type { AnswerStep, SqlStep } from "../design/data";
import type { Definition } from "../design/definition";
import type { Answer, Design, DesignEnum } from "../design/design";
import type { Field, SequenceOptions } from "../design/field";
import type { Model, TableOptions } from "../design/model";
import type { ModelConstraint, ModelIndex, ModelIndexKey, ModelKey } from "../design/rule";
import type { Validation } from "../design/validation";

/** The last is the latest. */
type Names = string | string[];

interface Notes<Part extends string = "name"> {
  /** What the database called it before. An upgrade renames that, and keeps its values. */
  formerly?: Names | { [Key in Part]?: Names };
  adopt?: Adoption;
}

type Own<Part, Spelled extends string = never> = Partial<Omit<Part, "id" | "kind" | Spelled>>;
type OfKind<Union, Kind> = Extract<Union, { kind: Kind }>;

type Validations = {
  [Kind in Validation["kind"]]?:
    | boolean
    | (Omit<OfKind<Validation, Kind>, "kind" | "scopeIds"> &
        (Kind extends "uniqueness" ? { scope?: string[] } : unknown));
};

export interface FieldOptions
  extends Own<Field, "type" | "indexed" | "default" | "generation">,
    Notes<"column">,
    Answer {
  index?: boolean;
  array?: boolean;
  limit?: number;
  precision?: number;
  scale?: number;
  unsigned?: boolean;
  default?: string | number | bigint | boolean | object;
  /** An expression, such as `now()`. */
  defaultSql?: string;
  identity?: boolean | { always?: boolean; sequence?: SequenceOptions };
  serial?: boolean | { sequence?: SequenceOptions };
  /** The SQL expression that the database computes it from. */
  generated?: string | { expression: string; virtual?: boolean };
  validate?: Validations;
}

export interface BelongsToOptions
  extends Own<BelongsTo, "targetId" | "columnIds" | "targetColumnIds" | "foreignKey">,
    Notes<"key" | "name">,
    Answer {
  /** Fields that the model already has, in place of a column of the association's own. */
  columns?: string[];
  /** What they point at, where that is not the target's key. */
  references?: string[];
  foreignKey?: false | (Omit<ForeignKeyOptions, "onDeleteColumnIds"> & { onDeleteColumns?: string[] });
}

export interface PolymorphicOptions extends Own<Polymorphic, "targetIds" | "pair">, Notes<"key" | "type" | "name"> {
  /** Fields that the model already has. */
  pair?: { id: string; type: string };
}

type Literal = string | number | boolean | null;

interface Scoped {
  scope?: { where?: Record<string, Literal | Literal[]>; orderBy?: Record<string, "asc" | "desc">; limit?: number };
}

export interface HasOptions extends Own<Has, "targetId" | "inverseId" | "scope">, Scoped, Notes {
  /** The association of the target that points back, where it has several. */
  as?: string;
  through?: string;
  /** The association to follow from there, where it is not named as this one is. */
  source?: string;
}

export interface ManyToManyOptions extends Own<ManyToMany, "targetId" | "scope">, Scoped, Notes {}

export interface EnumOptions extends Own<DesignEnum, "name" | "labels">, Notes {
  /** By the present label. */
  formerLabels?: Record<string, Names>;
}

type GeneratedKey = Omit<OfKind<ModelKey, "generated">, "kind">;

export interface ModelOptions
  extends Own<
      Model,
      "parentId" | "key" | "typeColumn" | "options" | "fields" | "associations" | "indexes" | "constraints" | "rows"
    >,
    Omit<TableOptions, "inheritsIds">,
    Notes<"table" | "stored" | "key" | "type"> {
  /** The type of a generated `id`, or the fields that make the key, or false for none. A bigint, when left out. */
  key?:
    | GeneratedKey["type"]
    | GeneratedKey
    | readonly string[]
    | (Own<OfKind<ModelKey, "columns">, "columnIds"> & { columns: readonly string[] })
    | false
    | "own";
  typeColumn?: Own<NonNullable<Model["typeColumn"]>, "columnId"> & { field?: string };
  /** PostgreSQL's own INHERITS. */
  inherits?: string[];
  /** Reference rows, by property. Upgrades keep them in step by key. */
  rows?: readonly Record<string, Literal | object>[];
}

export type IndexKey = string | (Own<ModelIndexKey> & ({ column: string } | { sql: string }));
export type IndexOptions = Own<ModelIndex, "keys"> & Notes;
export type ConstraintOptions<Kind> = Own<OfKind<ModelConstraint, Kind>, "expression" | "columnIds" | "definition"> &
  Notes;

/** `new URL("./name.sql", import.meta.url)`, by which bundlers know to keep the file. */
type SqlFile = { href: string };

export interface Settings extends Own<Design, "format" | "models" | "enums" | "definitions" | "dataSteps" | "layout"> {
  /** Views, functions, policies and the like, one to a file. */
  definitions?: (SqlFile | (Own<Definition, "sql"> & { kind?: Definition["kind"]; sql: SqlFile }))[];
  /** SQL that runs once in each database, in this order. The canvas adds the waypoints, and its fills and conversions. */
  dataSteps?: (SqlFile | AnswerStep | (Partial<Omit<SqlStep, "sql">> & { sql: SqlFile }))[];
}
