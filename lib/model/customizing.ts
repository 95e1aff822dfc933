import { assignAssociation } from "./assignment";
import { RecordError } from "./errors";
import { linkOf, routeTaken } from "./pointer";
import type { BaseRecord } from "./record";
import { associationOf, modelOf } from "./registry";
import type { RecordClass } from "./types";

type Customized<Base, Custom, Name> = Name extends keyof Custom
  ? Custom[Name] extends (base: Base) => infer Class
    ? Class
    : never
  : Base;

/** Puts the user's class on top of the generated one, where custom.ts has a function of this name. */
export function customize<Base extends RecordClass, Custom extends object, Name extends string>(
  base: Base,
  custom: Custom,
  name: Name,
): Customized<Base, Custom, Name> {
  const extend: unknown = Reflect.get(custom, name);
  const Class = typeof extend === "function" ? extend(base) : base;
  if (Class !== base && !(Class?.prototype instanceof base))
    throw new RecordError(`${name} must return a class that extends the one that it is given.`);
  return Class;
}

type WithFields<Base extends RecordClass, Fields> = Omit<Base, "prototype"> &
  (new () => InstanceType<Base> & Fields & { $types: Record<"input" | "update", Partial<Fields>> });

export type Delegating<Base extends RecordClass, Target, Name extends keyof Target> = WithFields<
  Base,
  { [Each in Name]: Target[Each] | null }
>;

/** A subclass whose accessors of these names are those of an associated record. */
export function delegate(Parent: new () => BaseRecord, association: string, names: string[]): RecordClass {
  const Class = class extends Parent {
    static $delegates = [...delegatesOf(Parent), association];
  };
  for (const name of names) {
    Object.defineProperty(Class.prototype, name, {
      get(this: BaseRecord): unknown {
        const target = targetOf(this, association);
        return target ? Reflect.get(target, name) : null;
      },
      set(this: BaseRecord, value: unknown): void {
        const target = targetOf(this, association);
        if (target) target.assign({ [name]: value });
        else assignAssociation(this, associationOf(modelOf(this), association), { [name]: value });
      },
    });
  }
  return Class;
}

export function delegatesOf(Class: object): string[] {
  return Reflect.get(Class, "$delegates") ?? [];
}

function targetOf(record: BaseRecord, name: string): BaseRecord | undefined {
  const link = linkOf(record, name);
  const association = associationOf(modelOf(record), name);
  const isEmpty = association.kind === "pointer" ? !routeTaken(record, association) : record.isNewRecord;
  if (link || isEmpty) return link?.records[0];
  throw new RecordError(
    `${modelOf(record).name}.${name} is not loaded. Call reload(), or load the record with find().`,
  );
}
