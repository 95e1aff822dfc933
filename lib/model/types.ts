import type { SQL } from "drizzle-orm";
import type { BaseRecord } from "./record";

export type Row = Record<string, unknown>;

export type Nothing = Record<never, never>;

export type RecordClass<T extends BaseRecord = BaseRecord> = abstract new () => T;

/** The types that the methods of a model take and give. It has no value at run time. */
export interface RecordTypes<Columns, Input, Key, Kinds = unknown, TypeColumn = never, Hidden = never> {
  row: Columns;
  input: Input;
  update: Partial<Input>;
  changes: Changes<Columns & Input>;
  key: Key;
  /** The classes of the family, by what the type column holds for each. */
  kinds: Kinds;
  typeColumn: TypeColumn;
  hidden: Hidden;
  /** The columns that have no property. */
  links: unknown;
}

/** What is known of those types for any record. */
export type AnyRecordTypes = Record<"row" | "input" | "key" | "kinds" | "typeColumn" | "hidden" | "links", unknown> &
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

/** The check that it is a record waits until a method is called, since model files infer types that name each other. */
type AsRecord<T> = Extract<T, BaseRecord>;

/** An association to one record. Call it to load the record. */
export interface ReadOne<T> {
  (query: Omit<AssociationQuery<AsRecord<T>, never>, "limit" | "offset" | "with">): Promise<T>;
  (): Promise<T>;
  readonly $result: T;
}

export interface ToOne<T> extends ReadOne<T> {
  /** Links the record, and saves. */
  set(record: T): Promise<void>;
  /** Makes a record, links it, and saves. */
  create(input: Input<AsRecord<T>> | KindInput<AsRecord<T>>): Promise<NonNullable<T>>;
}

/** An association to any number of records. Call it to load them. */
export interface ReadMany<T> {
  <const Wanted extends With<T> = Nothing>(
    query: AssociationQuery<AsRecord<T>, Wanted & Known<T, Wanted>>,
  ): Promise<Loaded<T, Wanted>[]>;
  (): Promise<T[]>;
  readonly $result: T[];
}

/** These write at once. On a record that is still new they wait for its `save`. */
export interface ToMany<T> extends ReadMany<T> {
  add(...records: T[]): Promise<void>;
  /** Unlinks the records, and does not destroy them. */
  remove(...records: T[]): Promise<void>;
  set(records: T[]): Promise<void>;
  create(input: Input<AsRecord<T>> | KindInput<AsRecord<T>>): Promise<T>;
}

type AssociationName<T> = { [Name in keyof T]-?: T[Name] extends { $result: unknown } ? Name : never }[keyof T];
type ResultOf<Association> = Association extends { $result: infer Result } ? Result : never;
export type TargetOf<Association> = Element<NonNullable<ResultOf<Association>>>;
type Element<Result> = Result extends (infer Item)[] ? Item : Result;

/** The associations to load along with the records. */
export type With<T> = { [Name in AssociationName<T>]?: true | WithOptions<TargetOf<T[Name]>> };

type WithOptions<T> = [T] extends [BaseRecord] ? AssociationQuery<T, With<T>> : never;

/** Refuses, at any depth, the names in `with` that are no associations. */
export type Known<T, Wanted> = {
  [Name in keyof Wanted]: Name extends AssociationName<T>
    ? Wanted[Name] extends { with: infer Inner }
      ? { with: Known<TargetOf<T[Name]>, Inner> }
      : unknown
    : never;
};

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

export type ColumnName<T extends BaseRecord> = keyof T["$types"]["row"] & keyof T;
type Links<T extends BaseRecord> = T["$types"]["links"];

/** A Drizzle condition, or values that must all match. A list matches any of its items. */
export type Where<T extends BaseRecord> =
  | SQL
  | ({ [Name in ColumnName<T>]?: T[Name] | readonly T[Name][] } & {
      [Name in keyof Links<T>]?: Links<T>[Name] | readonly Links<T>[Name][];
    } & {
      [Name in AssociationName<T> as ResultOf<T[Name]> extends unknown[] ? never : Name]?: ResultOf<T[Name]>;
    });

export type Order<T extends BaseRecord> = SQL | SQL[] | { [Name in ColumnName<T> | keyof Links<T>]?: "asc" | "desc" };

interface Page<T extends BaseRecord, Wanted> {
  where?: Where<T> | undefined;
  orderBy?: Order<T> | undefined;
  limit?: number | undefined;
  offset?: number | undefined;
  with?: Wanted;
}

/** The limit and the offset count for each owner. */
export interface AssociationQuery<T extends BaseRecord, Wanted> extends Page<T, Wanted> {
  /** A named scope of the target, such as `Ticket.open()`, or `Ticket.unscoped()`. */
  scope?: RecordClass | undefined;
}

export interface Lock {
  /** Locks the rows until the transaction ends. `true` is `"update"`. */
  lock?: true | "update" | "no key update" | "share" | "key share" | undefined;
  /** Passes over rows that another transaction has locked. */
  skipLocked?: boolean | undefined;
  /** Fails at once on such a row. */
  noWait?: boolean | undefined;
}

export interface Query<T extends BaseRecord, Wanted> extends Page<T, Wanted>, Lock {}

export interface Upsert<T extends BaseRecord> {
  /** The columns of a unique index. The key, when left out. */
  by?: (ColumnName<T> | keyof Links<T>)[];
  /** The columns to change in a row that exists. Those that are given, when left out. */
  update?: (ColumnName<T> | keyof Links<T>)[];
  /** The condition of that index, if it is partial. */
  where?: SQL;
}

/** For `updateAll`: each a value, or a Drizzle expression. */
export type Assignments<T extends BaseRecord> = { [Name in keyof Input<T>]?: Input<T>[Name] | SQL };

/** The record as a union that its type column tells apart. */
export type Narrowed<T extends BaseRecord> = [KindName<T>] extends [never]
  ? T
  : { [Name in KindName<T>]: Kind<T, Name> & Record<TypeColumn<T>, Name> }[KindName<T>];

export interface JsonOptions {
  /** Fields, getters or delegated fields. */
  only?: string[];
  /** Getters or delegated fields, beside the fields. */
  also?: string[];
  except?: string[];
  /** Associations that are loaded already. */
  include?: Record<string, true | JsonOptions>;
}

/** What `toJSON` gives: plain data, which can cross to a client component. In a family, a union that the type tells apart. Any other key is `unknown`. */
export type RecordJson<T, Options = Nothing> = T extends BaseRecord
  ? string extends Listed<Options, "only" | "also" | "except">
    ? Row
    : JsonOfEach<Narrowed<T>, Options> & Row
  : never;

type Listed<Options, Key> = Options[Key & keyof Options] extends infer List
  ? List extends readonly (infer Name)[]
    ? Name
    : never
  : never;

type Shown<T extends BaseRecord, Options> = Exclude<
  ("only" extends keyof Options ? Listed<Options, "only"> : keyof T["$types"]["row"]) | Listed<Options, "also">,
  T["$types"]["hidden"] | Listed<Options, "except">
> &
  keyof T;

type JsonOfEach<T, Options> = T extends BaseRecord
  ? { [Name in Shown<T, Options>]: JsonValue<T[Name]> } & (Options extends { include: infer Included }
      ? { -readonly [Name in keyof Included & keyof T]: JsonResult<ResultOf<T[Name]>, Included[Name]> }
      : unknown)
  : never;

type JsonValue<Value> = Value extends bigint ? string : Value extends bigint[] ? string[] : Value;

type JsonResult<Result, Option> = Result extends BaseRecord
  ? RecordJson<Result, Option extends true ? Nothing : Option>
  : Result extends (infer Item)[]
    ? JsonResult<Item, Option>[]
    : null;
