// biome-ignore-all lint/complexity/noThisInStatic: `this` is the model that the method was called on.
import { assign } from "./assignment";
import { become } from "./becoming";
import { type Delegating, delegate } from "./customizing";
import type { ModelDefinition } from "./definition";
import { destroy } from "./destroying";
import { RecordNotFound } from "./errors";
import { jsonOf } from "./json";
import { findRecords } from "./loading";
import { ModelClass } from "./model-class";
import { rowOf } from "./query";
import { adoptSubclass } from "./registering";
import { modelOf, modelOfClass } from "./registry";
import { save } from "./saving";
import { UNSCOPED } from "./scopes";
import { changesOf, inOwnDatabase, newState, type State } from "./state";
import type { AnyRecordTypes, JsonOptions, Lock, Nothing, RecordJson, Row, TargetOf } from "./types";
import { validate } from "./validation";

/** What every record can do. */
export abstract class BaseRecord extends ModelClass {
  declare static definition: ModelDefinition;
  declare readonly $types: AnyRecordTypes;
  declare readonly $state: State;

  constructor() {
    super();
    newState(this);
  }

  /** For the runtime, which calls it when a class that it does not know is first used. */
  static $register(): unknown {
    return adoptSubclass(this);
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
    return inOwnDatabase(this, () => validate(this));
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
  async reload(options: Lock = {}): Promise<this> {
    const model = modelOf(this);
    const [fresh] = await inOwnDatabase(this, () =>
      findRecords(model, { ...options, scope: UNSCOPED, where: rowOf(this) }),
    );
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
    return (await inOwnDatabase(this, () => become(this, modelOfClass(Class), values))) as T;
  }

  /** All fields but the hidden ones. */
  toJSON<T extends BaseRecord, const Options extends JsonOptions = Nothing>(
    this: T,
    options?: Options,
  ): RecordJson<T, Options>;
  toJSON(options?: JsonOptions): Row;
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
  /** Runs once the transaction that saved or destroyed the record has committed. */
  afterCommit?(): void | Promise<void>;
}
