import type { Table } from "drizzle-orm";
import type { RecordClass } from "./types";

/** What a model adds to its parent. Columns go by their properties in the Drizzle table. */
export interface ModelDefinition {
  name: string;
  /** What type columns hold for it. An abstract model has none. */
  stored?: string;
  /** The topmost concrete model of a family has these five. */
  table?: Table;
  key?: string[];
  typeColumn?: string;
  createdAt?: string;
  updatedAt?: string;
  columns?: string[];
  /** The virtual fields, and the columns that have options. */
  fields?: Record<string, FieldDefinition>;
  associations?: Record<string, AssociationDefinition>;
}

export interface FieldDefinition {
  virtual?: true;
  /** The first value, where no column has it as a constant. */
  default?: unknown;
  /** What `typeof` gives for the values of a virtual field. */
  valueType?: string;
  /** Where the column itself allows null, for the sake of other subclasses. */
  required?: true;
  hidden?: true;
  validations?: Validation[];
}

export type Validation = { message?: string } & (
  | { kind: "presence" | "acceptance" }
  | { kind: "uniqueness"; scope?: string[]; ignoreCase?: true }
  | { kind: "length" | "range"; min?: number; max?: number }
  | { kind: "format"; pattern: RegExp }
  | { kind: "inclusion"; values: string[] }
);

export type DeleteAction = "restrict" | "cascade" | "setNull" | "setDefault";

interface PointerOptions {
  required?: true;
  onDelete?: DeleteAction;
}

/** Keeps an association to some of its records. Fields go by their properties. */
export interface AssociationScope {
  where?: Record<string, unknown>;
  orderBy?: Record<string, "asc" | "desc">;
  limit?: number;
}

interface ReaderOptions {
  target: () => RecordClass;
  scope?: AssociationScope;
}

/** Targets are functions, since a class may name one that is declared after it. */
export type AssociationDefinition =
  | (PointerOptions & {
      kind: "belongsTo";
      target: () => RecordClass;
      columns: string[];
      /** The target's key, when left out. */
      references?: string[];
      foreignKey?: false;
    })
  | (PointerOptions & {
      kind: "polymorphic";
      targets: () => RecordClass[];
      typeColumn: string;
      idColumn: string;
      stores?: "subclass";
    })
  /** `columns` has one list for each target. */
  | (PointerOptions & { kind: "polymorphicKeys"; targets: () => RecordClass[]; columns: string[][] })
  | (ReaderOptions & { kind: "hasOne" | "hasMany"; inverse: string })
  | (ReaderOptions & { kind: "hasOneThrough" | "hasManyThrough"; through: string; source: string })
  | (ReaderOptions & {
      kind: "manyToMany";
      table: Table;
      columns: string[];
      targetColumns: string[];
      foreignKeys?: false;
    });
