// biome-ignore-all lint/complexity/noThisInStatic: `this` is the model that the method was called on.
import type { MySqlColumn, MySqlTable } from "drizzle-orm/mysql-core";
import type { PgColumn, PgTable } from "drizzle-orm/pg-core";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import { DECLARATIONS } from "../export/models/declarations";
import type { AutoUpgradeOptions, autoUpgrade } from "../library/auto-upgrade";
import { nameModels } from "../model/connection";
import { RecordError } from "../model/errors";
import { BaseRecord } from "../model/record";
import { familyOf, modelOfClass, models } from "../model/registry";
import type { RecordClass } from "../model/types";
import { Declared } from "./builders";
import { isBeingMade, optionsOf, rulesOf } from "./inspecting";
import { link } from "./linking";
import { setOf } from "./model-sets";
import type { ConstraintOptions, IndexKey, IndexOptions, ModelOptions } from "./options";
import type { Added, DeclaredTypes, Defaulted } from "./types";

nameModels("modelwright/model");

interface DrizzleTypes {
  postgres: [PgTable, PgColumn];
  sqlite: [SQLiteTable, SQLiteColumn];
  mysql: [MySqlTable, MySqlColumn];
}

/** A model's record, whatever its key. */
export interface ModelRecord extends BaseRecord {
  readonly $types: DeclaredTypes<this>;
}

/** What `with` gives. Only where it is called on `Model` itself can the key take the place of the usual `id`. */
export type WithOptions<Class extends RecordClass, Options> = Omit<Class, "prototype"> &
  (new () => (Options extends { key: unknown }
    ? Model extends InstanceType<Class>
      ? ModelRecord
      : InstanceType<Class>
    : InstanceType<Class>) &
    Added<Options>);

/** A class that extends this declares its table by its properties. */
export class Model extends BaseRecord {
  static readonly $isRoot = true;
  declare readonly $types: DeclaredTypes<this>;
  declare id: Defaulted<number>;

  constructor() {
    super();
    if (!isBeingMade())
      throw new RecordError(`Records are not made with new. Call ${new.target.name}.build(…) or create(…).`);
  }

  /** For the class's `extends`: the model's table, key, timestamps and other options. */
  static with<Class extends RecordClass, const Options extends ModelOptions>(
    this: Class,
    options: Options,
  ): WithOptions<Class, Options> {
    const Between = class extends (this as unknown as typeof Model) {};
    optionsOf.set(Between, { ...(options as object) });
    return Between as never;
  }

  /** These four are for the class's `static` block. A column goes by its property. */
  static index(keys: IndexKey[], options?: IndexOptions): void {
    addRule(this, "index", keys, options);
  }

  static unique(columns: string[], options?: ConstraintOptions<"unique">): void {
    addRule(this, "unique", columns, options);
  }

  static check(expression: string, options?: ConstraintOptions<"check">): void {
    addRule(this, "check", expression, options);
  }

  /** `definition` is all that follows EXCLUDE. */
  static exclude(definition: string, options?: ConstraintOptions<"exclusion">): void {
    addRule(this, "exclude", definition, options);
  }

  /** The Drizzle table, for conditions and plain queries. It is always of the database's dialect: the argument only tells TypeScript. */
  static table<T extends BaseRecord, Dialect extends keyof DrizzleTypes = "postgres">(
    this: RecordClass<T>,
    _dialect?: Dialect,
  ): DrizzleTypes[Dialect][0] & {
    [Name in keyof (T["$types"]["row"] & T["$types"]["links"])]-?: DrizzleTypes[Dialect][1];
  } {
    return familyOf(modelOfClass(this)).table as never;
  }

  /** Brings the database to this model and to all that are registered with it. */
  static async autoUpgrade(options?: AutoUpgradeOptions): ReturnType<typeof autoUpgrade> {
    // Neither a bundler nor this entry is to load the upgrade's engine before it is needed.
    const name = "modelwright";
    const loaded = await import(/* webpackIgnore: true */ /* turbopackIgnore: true */ /* @vite-ignore */ name);
    return loaded.autoUpgrade([this], options);
  }

  static override $register(): unknown {
    link(setOf([this]));
    return models.get(this);
  }
}

Object.defineProperty(Model, DECLARATIONS, {
  value: (listed: object[]) => setOf(listed, listed.length > 1).declarations(),
});

function addRule(Class: object, builder: string, arg: unknown, options: object = {}): void {
  rulesOf.set(Class, [...(rulesOf.get(Class) ?? []), new Declared(builder, [arg], { ...options })]);
}
