// How TypeScript infers what the methods of a model take and give, from the properties of its class.

import type { BaseRecord } from "../model/record";
import type { Changes, NestedRecord } from "../model/types";

/** A field that the database fills, so that `create` does not ask for it. Any plain value can be assigned to it. */
export type Defaulted<Value> = unknown extends Value ? Value : Value & { readonly $defaulted?: true };

/** A field that `toJSON` leaves out. */
export type Hidden<Value> = unknown extends Value ? Value : Value & { readonly $hidden?: true };

/** Less than a record, so that models that name each other can be checked one at a time. */
export type AnyRecord = { readonly $state: unknown };

type Own<T> = Exclude<keyof T, keyof BaseRecord | `$${string}`>;
type Same<One, Other> = (<U>() => U extends One ? 1 : 2) extends <U>() => U extends Other ? 1 : 2 ? true : false;

/** Not a getter, nor read-only. It asks for no property's type, since a getter's may be inferred from these very types. */
type IsWritable<T, Name extends keyof T> = Same<Pick<{ [Each in keyof T]: 0 }, Name>, { -readonly [Each in Name]: 0 }>;

// biome-ignore lint/complexity/noBannedTypes: a signature would make TypeScript infer what each method returns.
type IsCallable<Value> = Value extends Function ? true : false;

type Writable<T> = { [Name in Own<T>]-?: IsWritable<T, Name> extends true ? Name : never }[Own<T>] & keyof T;
type FieldName<T> = { [Name in Writable<T>]-?: IsCallable<T[Name]> extends true ? never : Name }[Writable<T>];
type LinkName<T> = { [Name in Writable<T>]-?: "$result" extends keyof T[Name] ? Name : never }[Writable<T>];
type OneName<T> = { [Name in LinkName<T>]: T[Name] extends { $result: unknown[] } ? never : Name }[LinkName<T>] &
  string;

/** The columns that associations make. */
type LinkColumns<T> = { [Name in OneName<T> as `${Name}Id`]: IdOf<ResultOf<T[Name & keyof T]>> };
type ResultOf<Link> = Link extends { $result: infer Result } ? Result : never;
type IdOf<Target> = Target extends { id: infer Id } ? Id : Target extends null ? null : string | number;

type RequiredName<T> = {
  [Name in FieldName<T>]: null extends T[Name]
    ? never
    : undefined extends T[Name]
      ? never
      : "$defaulted" extends keyof T[Name]
        ? never
        : Name extends `${OneName<T>}${"Id" | "Type"}`
          ? never
          : Name;
}[FieldName<T>];

type Nested<Result> = Result extends (infer Item)[]
  ? Nested<Item>[]
  : Result extends BaseRecord
    ? NestedRecord<Result>
    : null;

type Optional<T> = { [Name in FieldName<T>]?: T[Name] } & {
  [Name in LinkName<T>]?: Nested<ResultOf<T[Name]>>;
} & Partial<Omit<LinkColumns<T>, keyof T>>;

type RowOf<T> = { [Name in FieldName<T> | ("type" & keyof T)]: T[Name] };

type KeyOf<T> = T extends { $key: infer Names extends readonly string[] }
  ? Names extends readonly [infer Only]
    ? KeyValue<T, Only>
    : { [Name in Names[number]]: KeyValue<T, Name> }
  : T extends { id: infer Id }
    ? Id
    : never;
type KeyValue<T, Name> = Name extends keyof T ? T[Name] : string | number;

export interface DeclaredTypes<T> {
  row: RowOf<T>;
  links: LinkColumns<T>;
  input: { [Name in RequiredName<T>]: T[Name] } & Optional<T>;
  update: Optional<T>;
  changes: Changes<RowOf<T> & LinkColumns<T>>;
  key: KeyOf<T>;
  kinds: T extends { $kinds: infer Kinds } ? Kinds : unknown;
  typeColumn: T extends { $kinds: unknown } ? "type" : never;
  hidden: { [Name in FieldName<T>]: "$hidden" extends keyof NonNullable<T[Name]> ? Name : never }[FieldName<T>];
}

type KeyProperties<Key> = Key extends "uuid" | { type: "uuid" }
  ? { id: Defaulted<string> }
  : Key extends "bigint" | "integer" | { type: string }
    ? { id: Defaulted<number> }
    : Key extends readonly string[]
      ? { readonly $key: Key }
      : Key extends { columns: infer Names }
        ? { readonly $key: Names }
        : unknown;

/** The properties that the options of `with` add. */
export type Added<Options> = (Options extends { key: infer Key } ? KeyProperties<Key> : unknown) &
  (Options extends { timestamps: true } ? { createdAt: Defaulted<Date>; updatedAt: Defaulted<Date> } : unknown);
