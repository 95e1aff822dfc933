import type { SQL } from "drizzle-orm";
import type { BaseRecord } from "./record";

export type Row = Record<string, unknown>;

export type RecordClass<T extends BaseRecord = BaseRecord> = abstract new () => T;

/** The types that the methods of a model take and give. It has no value at run time. */
export interface RecordTypes<Columns, Input, Key, Kinds = unknown, TypeColumn = never> {
  row: Columns;
  input: Input;
  update: Partial<Input>;
  changes: Changes<Columns & Input>;
  key: Key;
  /** The classes of the family, by what the type column holds for each. */
  kinds: Kinds;
  typeColumn: TypeColumn;
}

/** What is known of those types for any record. */
export type AnyRecordTypes = Record<"row" | "input" | "key" | "kinds" | "typeColumn", unknown> &
  Record<"update" | "changes", object>;

export type Changes<Fields> = { readonly [Name in keyof Fields]?: { from: Fields[Name] | null; to: Fields[Name] } };

export type Input<T extends BaseRecord> = T["$types"]["input"];
type TypeColumn<T extends BaseRecord> = T["$types"]["typeColumn"] & keyof T;
type KindName<T extends BaseRecord> = T[TypeColumn<T>] & keyof T["$types"]["kinds"];
type Kind<T extends BaseRecord, Name> = Extract<T["$types"]["kinds"][Name & KindName<T>], BaseRecord>;

/** The input of one of a model's subclasses, with the type that names it. */
export type KindInput<T extends BaseRecord> = {
  [Name in KindName<T>]: Record<TypeColumn<T>, Name> & Input<Kind<T, Name>>;
}[KindName<T>];

/** The class that such an input names. */
export type KindOf<T extends BaseRecord, Given> = Kind<T, Given[TypeColumn<T> & keyof Given]>;

/** Refuses the fields that the named class does not have. */
export type OnlyKnown<T extends BaseRecord, Given> = Record<
  Exclude<keyof Given, keyof Input<KindOf<T, Given>> | TypeColumn<T>>,
  never
>;

/** A record, or the values to create one from. */
export type NestedRecord<T extends BaseRecord> = T | Input<T> | KindInput<T>;

/** An association to one record. Call it to load the record. */
export interface ReadOne<T extends BaseRecord | null> {
  (): Promise<T>;
  readonly $result: T;
}

export interface ToOne<T extends BaseRecord | null> extends ReadOne<T> {
  /** Links the record, and saves. */
  set(record: T): Promise<void>;
}

/** An association to any number of records. Call it to load them. */
export interface ReadMany<T extends BaseRecord> {
  (): Promise<T[]>;
  readonly $result: T[];
}

/** These write at once. On a record that is still new they wait for its `save`. */
export interface ToMany<T extends BaseRecord> extends ReadMany<T> {
  add(...records: T[]): Promise<void>;
  /** Unlinks the records, and does not destroy them. */
  remove(...records: T[]): Promise<void>;
  set(records: T[]): Promise<void>;
  create(input: Input<T> | KindInput<T>): Promise<T>;
}

type AssociationName<T> = { [Name in keyof T]-?: T[Name] extends { $result: unknown } ? Name : never }[keyof T];
type ResultOf<Association> = Association extends { $result: infer Result } ? Result : never;
export type TargetOf<Association> = Element<NonNullable<ResultOf<Association>>>;
type Element<Result> = Result extends (infer Item)[] ? Item : Result;

/** The associations to load along with the records. */
export type With<T> = { [Name in AssociationName<T>]?: true | { with: With<TargetOf<T[Name]>> } };

/** A record whose associations named in `with` also have `loaded`, which needs no `await`. */
export type Loaded<T, Wanted> = [keyof Wanted] extends [never]
  ? T
  : T & { [Name in keyof Wanted & keyof T]: { readonly loaded: LoadedResult<ResultOf<T[Name]>, Wanted[Name]> } };

type LoadedResult<Result, Option> = Option extends { with: infer Wanted }
  ? Result extends (infer Item)[]
    ? Loaded<Item, Wanted>[]
    : Result extends null
      ? null
      : Loaded<Result, Wanted>
  : Result;

type ColumnName<T extends BaseRecord> = keyof T["$types"]["row"] & keyof T;

/** A Drizzle condition, or values that must all match. A list matches any of its items. */
export type Where<T extends BaseRecord> =
  | SQL
  | ({ [Name in ColumnName<T>]?: T[Name] | readonly T[Name][] } & {
      [Name in AssociationName<T> as ResultOf<T[Name]> extends unknown[] ? never : Name]?: ResultOf<T[Name]>;
    });

export type Order<T extends BaseRecord> = SQL | SQL[] | { [Name in ColumnName<T>]?: "asc" | "desc" };

export interface Query<T extends BaseRecord, Wanted> {
  where?: Where<T> | undefined;
  orderBy?: Order<T> | undefined;
  limit?: number | undefined;
  offset?: number | undefined;
  with?: Wanted;
}

export interface JsonOptions {
  only?: string[];
  except?: string[];
  /** Associations that are loaded already. */
  include?: Record<string, true | JsonOptions>;
}
