// biome-ignore-all lint/complexity/noThisInStatic: `this` is the model, or the scope, that the method was called on.
import type { SQL } from "drizzle-orm";
import { build } from "./assignment";
import { aggregate, insertMany, updateWhere } from "./bulk";
import { deleteWhere } from "./destroying";
import { RecordError, RecordNotFound } from "./errors";
import { findRecords } from "./loading";
import { conditionOf, countRows, instantiate, keyCondition, ownRows } from "./query";
import type { BaseRecord } from "./record";
import { modelOfClass } from "./registry";
import { narrowed, scopeValues } from "./scopes";
import type {
  Assignments,
  ColumnName,
  Input,
  KindInput,
  KindOf,
  Known,
  Loaded,
  Lock,
  Narrowed,
  Nothing,
  OnlyKnown,
  Order,
  Query,
  RecordClass,
  Row,
  Upsert,
  Where,
  With,
} from "./types";

/** What every model can do as a class. */
// biome-ignore lint/complexity/noStaticOnlyClass: BaseRecord extends it.
export abstract class ModelClass {
  /** Each parent before its children. */
  static get descendants(): RecordClass[] {
    return modelOfClass(this).descendants.map((model) => model.Class);
  }

  /** Nearest first. */
  static get ancestors(): RecordClass[] {
    return modelOfClass(this).ancestors.map((model) => model.Class);
  }

  /** The condition that keeps a plain Drizzle query to this model, its descendants and its scope. */
  static get scope(): SQL | undefined {
    return conditionOf(modelOfClass(this), { scope: this });
  }

  /** The model, kept to these records. A named scope is a static method that returns this. */
  static where<Class extends RecordClass>(
    this: Class,
    where: Where<InstanceType<Class>>,
    orderBy?: Order<InstanceType<Class>>,
  ): Class {
    return narrowed(this, { conditions: [required(this, "where", where)], orderBy });
  }

  /** Override it to return `this.where(…)`. All queries and associations then keep to that, and new records get its values. */
  static defaultScope(): object {
    return this;
  }

  /** The model without its default scope. */
  static unscoped<Class extends RecordClass>(this: Class): Class {
    return narrowed(this, { conditions: [], isUnscoped: true });
  }

  /** A record that is not saved yet. With a type among the values, it is of that subclass. */
  static build<T extends BaseRecord>(this: new () => T, values?: T["$types"]["update"]): T;
  static build<T extends BaseRecord, const Given extends KindInput<T>>(
    this: RecordClass<T>,
    values: Given & OnlyKnown<T, Given>,
  ): KindOf<T, Given>;
  static build(this: RecordClass, values?: unknown): BaseRecord {
    return buildIn(this, values);
  }

  /** Builds a record and saves it, together with the records nested in the values. */
  static create<T extends BaseRecord>(this: new () => T, values: Input<T>): Promise<T>;
  static create<T extends BaseRecord, const Given extends KindInput<T>>(
    this: RecordClass<T>,
    values: Given & OnlyKnown<T, Given>,
  ): Promise<KindOf<T, Given>>;
  static async create(this: RecordClass, values: unknown): Promise<BaseRecord> {
    return buildIn(this, values).save();
  }

  /** Validates all, and inserts them together. The hooks up to `beforeSave` run, and the later ones do not. */
  static async createMany<T extends BaseRecord>(
    this: RecordClass<T>,
    list: readonly (Input<T> | KindInput<T>)[],
  ): Promise<T[]> {
    return (await insertMany(modelOfClass(this), this, list)) as T[];
  }

  /** Inserts, or updates the row that has the same values in `by`, in one statement. Hooks run as in `createMany`. */
  static upsert<T extends BaseRecord>(
    this: RecordClass<T>,
    list: readonly (Input<T> | KindInput<T>)[],
    options?: Upsert<T>,
  ): Promise<T[]>;
  static upsert<T extends BaseRecord>(
    this: RecordClass<T>,
    values: Input<T> | KindInput<T>,
    options?: Upsert<T>,
  ): Promise<T>;
  static async upsert(this: RecordClass, values: unknown, options: object = {}): Promise<unknown> {
    const records = await insertMany(modelOfClass(this), this, [values].flat(), options);
    return Array.isArray(values) ? records : records[0];
  }

  /** One statement, with no validation or hook. `{}` matches all. Gives the number of rows. */
  static async updateAll<T extends BaseRecord>(
    this: RecordClass<T>,
    where: Where<T>,
    values: Assignments<T>,
  ): Promise<number> {
    return updateWhere(modelOfClass(this), this, required(this, "updateAll", where), values);
  }

  /** Runs no hook of these records. `{}` matches all. Gives the number of rows. */
  static async deleteAll<T extends BaseRecord>(this: RecordClass<T>, where: Where<T>): Promise<number> {
    return deleteWhere(modelOfClass(this), this, required(this, "deleteAll", where));
  }

  /** Throws `RecordNotFound` when no row of this model has the key. A composite key is an object. */
  static async find<T extends BaseRecord, const Wanted extends With<T> = Nothing>(
    this: RecordClass<T>,
    key: T["$types"]["key"],
    options: Lock & { with?: Wanted & Known<T, Wanted> } = {},
  ): Promise<Loaded<T, Wanted>> {
    const model = modelOfClass(this);
    const where = keyCondition(model, key);
    const [record] = await findRecords(model, { ...options, scope: this, where, limit: 1 });
    if (record) return record as Loaded<T, Wanted>;
    const values = Object.entries(where).map(([name, value]) => `${name} ${value}`);
    throw new RecordNotFound(`No ${model.name} has ${values.join(" and ")}.`);
  }

  /** The first match, or null. */
  static async findBy<T extends BaseRecord, const Wanted extends With<T> = Nothing>(
    this: RecordClass<T>,
    where: Where<T>,
    options: Omit<Query<T, Wanted & Known<T, Wanted>>, "where" | "limit" | "offset"> = {},
  ): Promise<Loaded<T, Wanted> | null> {
    const [record] = await findRecords(modelOfClass(this), { ...options, scope: this, where, limit: 1 });
    return (record ?? null) as Loaded<T, Wanted> | null;
  }

  static async findMany<T extends BaseRecord, const Wanted extends With<T> = Nothing>(
    this: RecordClass<T>,
    query: Query<T, Wanted & Known<T, Wanted>> = {},
  ): Promise<Loaded<T, Wanted>[]> {
    return (await findRecords(modelOfClass(this), { ...query, scope: this })) as Loaded<T, Wanted>[];
  }

  static async count<T extends BaseRecord>(this: RecordClass<T>, where?: Where<T>): Promise<number> {
    return countRows(modelOfClass(this), { scope: this, where });
  }

  /** Null where no row has a value, as for `minimum`, `sum` and `average`. */
  static maximum<T extends BaseRecord, Name extends ColumnName<T>>(
    this: RecordClass<T>,
    name: Name,
    where?: Where<T>,
  ): Promise<T[Name] | null> {
    return aggregate(this, "max", name, where);
  }

  static minimum<T extends BaseRecord, Name extends ColumnName<T>>(
    this: RecordClass<T>,
    name: Name,
    where?: Where<T>,
  ): Promise<T[Name] | null> {
    return aggregate(this, "min", name, where);
  }

  static sum<T extends BaseRecord, Name extends ColumnName<T>>(
    this: RecordClass<T>,
    name: Name,
    where?: Where<T>,
  ): Promise<T[Name] | null> {
    return aggregate(this, "sum", name, where);
  }

  static average<T extends BaseRecord>(
    this: RecordClass<T>,
    name: ColumnName<T>,
    where?: Where<T>,
  ): Promise<number | null> {
    return aggregate(this, "avg", name, where);
  }

  /** The same record, typed so that a test of its type column narrows it to a subclass. */
  static narrow<T extends BaseRecord>(record: T): Narrowed<T> {
    return record as Narrowed<T>;
  }

  /** Records for whole rows that a plain Drizzle query gave, each of its own class. */
  static fromRows<T extends BaseRecord>(this: RecordClass<T>, rows: readonly Row[]): T[] {
    const model = modelOfClass(this);
    return instantiate(model, ownRows(model, rows)) as T[];
  }
}

function buildIn(Class: object, values: unknown): BaseRecord {
  const model = modelOfClass(Class);
  return build(model, values, scopeValues(model, Class));
}

/** Drizzle's `and()` of nothing is undefined, which must not stand for every row. */
function required(Class: object, method: string, where: object | undefined): object {
  if (where) return where;
  throw new RecordError(`${modelOfClass(Class).name}.${method} needs a condition. Give {} for all records.`);
}
