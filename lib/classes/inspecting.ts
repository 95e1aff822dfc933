// A class's fields are known only to its instances, so one is made and looked at.
import type { Declaration, Options } from "../export/models/declarations";
import { RecordError } from "../model/errors";
import type { BaseRecord } from "../model/record";
import { newState } from "../model/state";
import { Declared } from "./builders";

export type AnyClass = abstract new () => BaseRecord;

/** By the class that `with` made. */
export const optionsOf = new WeakMap<object, Options>();
export const rulesOf = new WeakMap<object, Declaration[]>();

let isMaking = false;

/** Whether the runtime, and not the app, has called `new`. */
export function isBeingMade(): boolean {
  const answer = isMaking;
  isMaking = false;
  return answer;
}

/** With the inherited ones, by property. */
export function membersOf(Class: AnyClass): Map<string, Declared> {
  const entries = Object.entries(constructed(Class));
  return new Map(entries.filter((entry): entry is [string, Declared] => entry[1] instanceof Declared));
}

/**
 * Makes records of the class. Running its constructor would make each declaration anew, to hide the accessor of its name,
 * so that is done only for a class that has other properties to set up.
 */
export function makerOf(Class: AnyClass): () => BaseRecord {
  const names = [...membersOf(Class).keys()];
  if (Object.keys(constructed(Class)).length === names.length && !mayHoldMore(Class))
    return () => {
      const record = Object.create(Class.prototype);
      newState(record);
      return record;
    };
  return () => {
    const record = constructed(Class);
    for (const name of names) Reflect.deleteProperty(record, name);
    return record;
  };
}

/** Code that is compiled for an older target assigns its fields, and so reaches the accessors of a linked class. */
export function letDeclarationsPass(prototype: object, names: string[]): void {
  for (const name of names) {
    const { get, set } = Object.getOwnPropertyDescriptor(prototype, name) ?? {};
    if (!get) continue;
    Object.defineProperty(prototype, name, {
      set(this: object, value: unknown) {
        if (value instanceof Declared)
          Object.defineProperty(this, name, { value, enumerable: true, configurable: true });
        else if (set) set.call(this, value);
        else
          throw new RecordError(
            `${name} cannot be assigned: the database fills it, or it is an association, which has set().`,
          );
      },
    });
  }
}

function constructed(Class: AnyClass): BaseRecord {
  isMaking = true;
  return Reflect.construct(Class, []);
}

/** Private fields show only in the source. */
function mayHoldMore(Class: object): boolean {
  if (Object.hasOwn(Class, "$isRoot")) return false;
  return (
    /#[\p{L}_$]|private/iu.test(Function.prototype.toString.call(Class)) || mayHoldMore(Object.getPrototypeOf(Class))
  );
}
