// biome-ignore-all lint/complexity/noThisInStatic: `this` is the model that the method was called on.
import type { SQL } from "drizzle-orm";
import { assign, build } from "./assignment";
import { become } from "./becoming";
import { type Delegating, delegate } from "./customizing";
import type { ModelDefinition } from "./definition";
import { destroy } from "./destroying";
import { RecordNotFound } from "./errors";
import { jsonOf } from "./json";
import { preload } from "./loading";
import { countRows, instantiate, keyOf, rowOf, type Selection, scopeOf, select } from "./query";
import { type Model, modelOf, modelOfClass } from "./registry";
import { save } from "./saving";
import { changesOf, type State } from "./state";
import type {
  AnyRecordTypes,
  Input,
  JsonOptions,
  KindInput,
  KindOf,
  Loaded,
  OnlyKnown,
  Query,
  RecordClass,
  Row,
  TargetOf,
  Where,
  With,
} from "./types";
import { validate } from "./validation";

type Nothing = Record<never, never>;

/** What every model can do. */
export abstract class BaseRecord {
  declare static definition: ModelDefinition;
  declare readonly $types: AnyRecordTypes;
  readonly $state: State = { stored: undefined };

  /** Each parent before its children. */
  static get descendants(): RecordClass[] {
    return modelOfClass(this).descendants.map((model) => model.Class);
  }

  /** Nearest first. */
  static get ancestors(): RecordClass[] {
    return modelOfClass(this).ancestors.map((model) => model.Class);
  }

  /** The condition that keeps a plain Drizzle query to this model and its descendants. */
  static get scope(): SQL | undefined {
    return scopeOf(modelOfClass(this));
  }

  /** A record that is not saved yet. With a type among the values, it is of that subclass. */
  static build<T extends BaseRecord>(this: new () => T, values?: T["$types"]["update"]): T;
  static build<T extends BaseRecord, const Given extends KindInput<T>>(
    this: RecordClass<T>,
    values: Given & OnlyKnown<T, Given>,
  ): KindOf<T, Given>;
  static build(this: RecordClass, values?: unknown): BaseRecord {
    return build(modelOfClass(this), values);
  }

  /** Builds a record and saves it, together with the records nested in the values. */
  static create<T extends BaseRecord>(this: new () => T, values: Input<T>): Promise<T>;
  static create<T extends BaseRecord, const Given extends KindInput<T>>(
    this: RecordClass<T>,
    values: Given & OnlyKnown<T, Given>,
  ): Promise<KindOf<T, Given>>;
  static async create(this: RecordClass, values: unknown): Promise<BaseRecord> {
    return build(modelOfClass(this), values).save();
  }

  /** Throws `RecordNotFound` when no row of this model has the key. A composite key is an object. */
  static async find<T extends BaseRecord, const Wanted extends With<T> = Nothing>(
    this: RecordClass<T>,
    key: T["$types"]["key"],
    options: { with?: Wanted } = {},
  ): Promise<Loaded<T, Wanted>> {
    const model = modelOfClass(this);
    const names = keyOf(model);
    const where = Object.fromEntries(names.map((name) => [name, names.length === 1 ? key : (key as Row)[name]]));
    const [record] = await findRecords(model, { where, limit: 1 }, options.with);
    if (!record)
      throw new RecordNotFound(`No ${model.name} has ${names.map((name) => `${name} ${where[name]}`).join(" and ")}.`);
    return record as Loaded<T, Wanted>;
  }

  /** The first match, or null. */
  static async findBy<T extends BaseRecord, const Wanted extends With<T> = Nothing>(
    this: RecordClass<T>,
    where: Where<T>,
    options: Pick<Query<T, Wanted>, "orderBy" | "with"> = {},
  ): Promise<Loaded<T, Wanted> | null> {
    const [record] = await findRecords(modelOfClass(this), { where, orderBy: options.orderBy, limit: 1 }, options.with);
    return (record ?? null) as Loaded<T, Wanted> | null;
  }

  static async findMany<T extends BaseRecord, const Wanted extends With<T> = Nothing>(
    this: RecordClass<T>,
    query: Query<T, Wanted> = {},
  ): Promise<Loaded<T, Wanted>[]> {
    return (await findRecords(modelOfClass(this), query, query.with)) as Loaded<T, Wanted>[];
  }

  static async count<T extends BaseRecord>(this: RecordClass<T>, where?: Where<T>): Promise<number> {
    return countRows(modelOfClass(this), where);
  }

  /** Records for whole rows that a plain Drizzle query gave, each of its own class. */
  static fromRows<T extends BaseRecord>(this: RecordClass<T>, rows: readonly Row[]): T[] {
    return instantiate(modelOfClass(this), rows) as T[];
  }

  /**
   * For custom.ts: a class to extend, with accessors for fields of an associated record, which then loads and saves
   * with this one. They read null while there is no such record, and setting one builds it.
   */
  static delegate<
    Base extends new () => BaseRecord,
    Association extends keyof InstanceType<Base> & string,
    Name extends keyof TargetOf<InstanceType<Base>[Association]> & string,
  >(
    this: Base,
    association: Association,
    names: Name[],
  ): Delegating<Base, TargetOf<InstanceType<Base>[Association]>, Name> {
    return delegate(this, association, names) as never;
  }

  get isNewRecord(): boolean {
    return this.$state.stored === undefined;
  }

  get isDestroyed(): boolean {
    return this.$state.isDestroyed === true;
  }

  /** The fields that differ from the row, each with `from` and `to`. */
  get changes(): this["$types"]["changes"] {
    return changesOf(this);
  }

  /** What the last save changed: `changes` for `afterSave`. */
  get savedChanges(): this["$types"]["changes"] {
    return this.$state.savedChanges ?? {};
  }

  /** The messages of the last validation, by field. */
  get errors(): Record<string, string[]> {
    return this.$state.errors ?? {};
  }

  addError(field: string, message: string): void {
    this.$state.errors = { ...this.errors, [field]: [...(this.errors[field] ?? []), message] };
  }

  /** Sets fields and associations, without saving. */
  assign(values: this["$types"]["update"]): this {
    assign(this, values);
    return this;
  }

  /** Fills `errors`, and tells whether there are none. */
  validate(): Promise<boolean> {
    return validate(this);
  }

  /** Throws `ValidationError`, and writes nothing, when this or a nested record is not valid. */
  async save(): Promise<this> {
    await save(this);
    return this;
  }

  async update(values: this["$types"]["update"]): Promise<this> {
    return this.assign(values).save();
  }

  /** Reads the row again, and forgets unsaved changes and loaded associations. */
  async reload(): Promise<this> {
    const model = modelOf(this);
    const [fresh] = await findRecords(model, { where: rowOf(this) }, undefined);
    if (!fresh || modelOf(fresh) !== model)
      throw new RecordNotFound(`This row is gone, or is no longer a ${model.name}.`);
    Object.assign(this.$state, { edits: undefined, links: undefined, errors: undefined }, fresh.$state);
    return this;
  }

  destroy(): Promise<void> {
    return destroy(this);
  }

  /** Saves the row as another class of its family. Go on with the record that this gives. */
  async becomes<T extends BaseRecord>(Class: new () => T, values: T["$types"]["update"] = {}): Promise<T> {
    return (await become(this, modelOfClass(Class), values)) as T;
  }

  /** All fields but the hidden ones. */
  toJSON(options?: JsonOptions): Row {
    // JSON.stringify passes the name of the property.
    return jsonOf(this, typeof options === "object" ? options : {});
  }

  // The hooks run inside the transaction, so one that throws undoes the save or the destruction.
  beforeValidation(): void | Promise<void> {}
  /** The place for checks of your own: call `addError`. */
  afterValidation(): void | Promise<void> {}
  beforeSave(): void | Promise<void> {}
  afterSave(): void | Promise<void> {}
  beforeDestroy(): void | Promise<void> {}
  afterDestroy(): void | Promise<void> {}
}

async function findRecords(model: Model, selection: Selection, wanted: object | undefined): Promise<BaseRecord[]> {
  const records = await select(model, selection);
  if (wanted || [model, ...model.descendants].some((kind) => kind.delegates.length > 0)) await preload(records, wanted);
  return records;
}
