// Each builder gives a declaration, but is typed as the value that the property will have on a record.
import { ARGUMENT_COUNTS, type Declaration, FIELD_BUILDERS, type Options } from "../export/models/declarations";
import type { ToMany, ToOne } from "../model/types";
import type {
  BelongsToOptions,
  EnumOptions,
  FieldOptions,
  HasOptions,
  ManyToManyOptions,
  PolymorphicOptions,
} from "./options";
import type { AnyRecord, Defaulted, Hidden } from "./types";

/** What a builder gives. */
export class Declared implements Declaration {
  name = "";

  constructor(
    readonly builder: string,
    readonly args: unknown[],
    readonly options: Options,
  ) {}
}

function builder(name: string): never {
  const count = ARGUMENT_COUNTS[name] ?? 0;
  return ((...given: unknown[]) =>
    new Declared(name, given.slice(0, count), { ...(given[count] as Options) })) as never;
}

interface Plain extends FieldOptions {
  required?: false;
  hidden?: false;
  array?: false;
  identity?: false;
}

type Filled =
  { default: unknown } | { defaultSql: string } | { defaultFn: string } | { serial: unknown } | { generated: unknown };
type Single = FieldOptions & { array?: false };
type List = FieldOptions & { array: true };

/** `Args` come before the options, and `When` are options that must be among them. */
interface FieldBuilder<Usual, Args extends unknown[] = [], When = unknown> {
  <Value = Usual>(
    ...args: [...Args, ...(unknown extends When ? [options?: Plain] : [options: Plain & When])]
  ): Value | null;
  <Value = Usual>(
    ...args: [...Args, Single & When & { hidden?: false } & (({ required: true } & Filled) | { identity: unknown })]
  ): Defaulted<Value>;
  <Value = Usual>(...args: [...Args, Single & When & { hidden?: false; required: true }]): Value;
  <Value = Usual>(...args: [...Args, Single & When & { required: true } & Filled]): Hidden<Defaulted<Value>>;
  <Value = Usual>(...args: [...Args, Single & When & { required: true }]): Hidden<Value>;
  <Value = Usual>(...args: [...Args, Single & When & { hidden: true }]): Hidden<Value> | null;
  <Value = Usual[]>(...args: [...Args, List & When & { hidden: true }]): Hidden<Value> | null;
  <Value = Usual[]>(...args: [...Args, List & When & { required: true } & Filled]): Defaulted<Value>;
  <Value = Usual[]>(...args: [...Args, List & When & { required: true }]): Value;
  <Value = Usual[]>(...args: [...Args, List & When]): Value | null;
}

export interface Enumeration<Label extends string> {
  readonly labels: readonly Label[];
}

type Valued<Value, Options> = Options extends { required: true }
  ? Options extends Filled
    ? Defaulted<Value>
    : Value
  : Value | null;

type TextType =
  | "text"
  | "varchar"
  | "char"
  | "numeric"
  | "date"
  | "time"
  | "timetz"
  | "interval"
  | "uuid"
  | "inet"
  | "tsvector"
  | "decimal"
  | `${Size}text`;
type Size = "tiny" | "medium" | "long";
type NumberType = "integer" | "smallint" | "float" | "real" | "int" | "tinyint" | "mediumint" | "double" | "year";

interface Fields
  extends Record<TextType, FieldBuilder<string>>,
    Record<NumberType, FieldBuilder<number>>,
    Record<"timestamp" | "timestamptz" | "datetime", FieldBuilder<Date>>,
    Record<"bytea" | "binary" | "varbinary" | "bit" | `${Size | ""}blob`, FieldBuilder<Uint8Array>>,
    Record<"json" | "jsonb" | "any" | "geometry" | "point", FieldBuilder<unknown>> {
  bigint: FieldBuilder<bigint, [], { exact: true }> & FieldBuilder<number>;
  boolean: FieldBuilder<boolean>;
  /** Any other type, as SQL: `field.of("geometry(Point,4326)")`. */
  of: FieldBuilder<string, [sqlType: string]>;
  enum<Label extends string, const Given extends FieldOptions = FieldOptions>(
    type: Enumeration<Label>,
    options?: Given,
  ): Valued<Given extends { array: true } ? Label[] : Label, Given>;
}

export const field: Fields = Object.fromEntries(
  FIELD_BUILDERS.map((name) => [name.slice("field.".length), builder(name)]),
) as never;

/** An enum, for `field.enum`. */
export function enumeration<const Label extends string>(
  name: string,
  labels: readonly Label[],
  options: EnumOptions = {},
): Enumeration<Label> {
  return Object.assign(new Declared("enumeration", [name, labels], { ...options }), { labels });
}

interface PointerBuilder<Target, Given> {
  <T extends AnyRecord>(target: Target, options: Given & { required: true }): ToOne<T>;
  <T extends AnyRecord>(target: Target, options?: Given): ToOne<T | null>;
}

/** Targets go by name, so that files need to import each other's types only, and load in any order. */
export const belongsTo: PointerBuilder<string, BelongsToOptions> = builder("belongsTo");
export const polymorphic: PointerBuilder<string[], PolymorphicOptions> = builder("polymorphic");
export const hasOne: <T extends AnyRecord>(target: string, options?: HasOptions) => ToOne<T | null> = builder("hasOne");
export const hasMany: <T extends AnyRecord>(target: string, options?: HasOptions) => ToMany<T> = builder("hasMany");
export const manyToMany: <T extends AnyRecord>(target: string, options?: ManyToManyOptions) => ToMany<T> =
  builder("manyToMany");
