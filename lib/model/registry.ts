import type { Column, Table } from "drizzle-orm";
import type { AssociationScope, DeleteAction, FieldDefinition } from "./definition";
import { RecordError } from "./errors";
import type { BaseRecord } from "./record";
import type { RecordClass } from "./types";

/** A model with all that it inherits. */
export interface Model {
  name: string;
  Class: RecordClass;
  stored: string | undefined;
  /** Nearest first. */
  ancestors: Model[];
  descendants: Model[];
  /** An abstract model at the top has none. */
  family: Family | undefined;
  fields: Map<string, Field>;
  associations: Map<string, Association>;
  /** The associations that accessors are delegated to. They load and save with the record. */
  delegates: string[];
  /** Makes an instance, where `new` would not do. */
  make?: (() => BaseRecord) | undefined;
}

/** The models that share one table. */
export interface Family {
  base: Model;
  table: Table;
  columns: Record<string, Column>;
  key: string[];
  typeColumn: string | undefined;
  createdAt: string | undefined;
  updatedAt: string | undefined;
  /** By stored value. */
  kinds: Map<string, Model>;
  /** What points at this table, and has to be seen to when a row is destroyed. */
  dependents: { holder: Model; pointer: Pointer }[];
}

export interface Field extends FieldDefinition {
  declaredBy: Model;
}

/** A belongs-to or polymorphic association: the record holds the columns. */
export interface Pointer {
  kind: "pointer";
  name: string;
  routes: Route[];
  typeColumn?: string;
  storesSubclass?: boolean;
  required: boolean;
  onDelete: DeleteAction | undefined;
  hasForeignKey: boolean;
  /** Its columns that serve other ends too, such as the tenant's id in a composite key. Setting a target never changes them. */
  shared: string[];
}

export interface Route {
  target: Model;
  columns: string[];
  references: string[];
}

interface Reader {
  name: string;
  many: boolean;
  target: Model;
  scope?: AssociationScope;
}

export type Has = Reader & { kind: "has"; inverse: string };
export type Through = Reader & { kind: "through"; through: string; source: string };
export type Join = Reader & {
  kind: "join";
  table: Table;
  joinColumns: Record<string, Column>;
  columns: string[];
  targetColumns: string[];
  hasForeignKeys: boolean;
};
export type Association = Pointer | Has | Through | Join;

export const models = new Map<unknown, Model>();

/** Also for what `where` gives in place of a class. */
export function modelOfClass(Class: unknown): Model {
  const known = models.get(Class);
  if (known) return known;
  if (typeof Class === "object" && Class !== null) return modelOfClass(Object.getPrototypeOf(Class));
  const register: unknown = typeof Class === "function" && Reflect.get(Class, "$register");
  if (typeof register !== "function") throw new RecordError("This is not a model. Import the classes from the export.");
  return register.call(Class);
}

export function modelOf(record: BaseRecord): Model {
  return modelOfClass(record.constructor);
}

export function isRecord(value: unknown): value is BaseRecord {
  return typeof value === "object" && value !== null && "$state" in value && value.constructor !== Object;
}

export function isKindOf(model: Model, other: Model): boolean {
  return model === other || model.ancestors.includes(other);
}

export function familyOf(model: Model): Family {
  if (!model.family) throw new RecordError(`${model.name} is abstract, and has no table. Use one of its subclasses.`);
  return model.family;
}

export function columnOf({ columns, base }: Family, name: string): Column {
  const column = Object.hasOwn(columns, name) ? columns[name] : undefined;
  if (!column) throw new RecordError(`${base.name} has no column "${name}".`);
  return column;
}

export function associationOf(model: Model, name: string): Association {
  const association = model.associations.get(name);
  if (!association) throw new RecordError(`${model.name} has no association "${name}".`);
  return association;
}

export function pointerOf(model: Model, name: string): Pointer {
  const association = associationOf(model, name);
  if (association.kind !== "pointer") throw new RecordError(`${model.name}.${name} has no columns in ${model.name}.`);
  return association;
}

/** The class of a row with this type. One with none is of the base model, as in ActiveRecord. */
export function kindOf({ base, kinds }: Family, stored: unknown): Model | undefined {
  return stored === null || stored === undefined || stored === "" ? base : kinds.get(String(stored));
}

/** An instance with no values. */
export function blankRecord(model: Model): BaseRecord {
  if (model.stored === undefined) throw new RecordError(`${model.name} is abstract. Use one of its subclasses.`);
  return model.make ? model.make() : new (model.Class as new () => BaseRecord)();
}

/** The pointers that a model brings to its table: its own, and for a base model those of its abstract ancestors. */
export function ownPointers({ family, ancestors: [parent], associations }: Model): Pointer[] {
  const isInherited = (pointer: Pointer): boolean =>
    parent?.family === family && parent?.associations.get(pointer.name) === pointer;
  const pointers = [...associations.values()].filter((association) => association.kind === "pointer");
  return family ? pointers.filter((pointer) => !isInherited(pointer)) : [];
}
