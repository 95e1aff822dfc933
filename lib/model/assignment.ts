import { RecordError } from "./errors";
import { linkOf, point } from "./pointer";
import type { BaseRecord } from "./record";
import {
  type Association,
  associationOf,
  blankRecord,
  familyOf,
  type Has,
  isKindOf,
  isRecord,
  type Join,
  kindOf,
  type Model,
  modelOf,
  type Pointer,
  pointerOf,
  type Through,
} from "./registry";
import { bothOf, scopeValues } from "./scopes";
import { setLink } from "./state";
import type { Row } from "./types";

/** A new record of the model, or of the subclass that the values' type names. */
export function build(model: Model, values: unknown = {}, scoped: Row = scopeValues(model, undefined)): BaseRecord {
  const family = familyOf(model);
  const { [family.typeColumn ?? ""]: stored, ...rest } = values as Row;
  const kind = stored === undefined ? model : kindOf(family, stored);
  if (!kind)
    throw new RecordError(
      `"${stored}" is none of the models of ${family.base.name} (${[...family.kinds.keys()].join(", ")}).`,
    );
  if (!isKindOf(kind, model)) throw new RecordError(`${kind.name} is not a kind of ${model.name}.`);
  const record = blankRecord(kind);
  assign(record, scoped);
  assign(record, rest);
  return record;
}

/** Goes through the accessors, so that overrides apply. An undefined value counts as not given. */
export function assign(record: BaseRecord, values: object): void {
  const model = modelOf(record);
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const association = model.associations.get(name);
    if (association) assignAssociation(record, association, value);
    else if (hasSetter(record, name)) Reflect.set(record, name, value);
    else if (name === model.family?.typeColumn)
      throw new RecordError(`Use becomes() to change the ${name} of a ${model.name}.`);
    else throw new RecordError(`${model.name} has no field "${name}" that can be set.`);
  }
}

export function assignAssociation(owner: BaseRecord, association: Association, value: unknown): void {
  if (association.kind === "pointer") {
    point(owner, association, value === null ? null : targetFrom(association, value));
    return;
  }
  if (association.kind === "through" && association.many) writablePath(owner, association);
  const records = (value === null ? [] : [value].flat()).map((item) => memberFrom(association, item));
  const earlier = linkOf(owner, association.name);
  for (const record of earlier?.isPending ? earlier.records : [])
    if (!records.includes(record) && record.isNewRecord) pointBack(record, association, null);
  for (const record of records) pointBack(record, association, owner);
  setLink(owner, association.name, { records, isPending: true });
}

/** The members of a has-one or has-many point at their owner, so that they validate before it has a key. */
export function pointBack(member: BaseRecord, association: Has | Through | Join, owner: BaseRecord | null): void {
  if (association.kind === "has") point(member, pointerOf(modelOf(member), association.inverse), owner);
}

export function memberFrom({ name, target, scope = {} }: Has | Through | Join, value: unknown): BaseRecord {
  if (!isRecord(value))
    return build(target, plainObject(name, value), scopeValues(target, bothOf(target, scope, {}).scope));
  if (isKindOf(modelOf(value), target)) return value;
  throw new RecordError(`${name} takes ${target.name}, not ${modelOf(value).name}.`);
}

/** Records can be linked through a has-many whose members each point at one of them. */
export function writablePath(owner: BaseRecord, { name, through, source }: Through): { step: Has; pointer: Pointer } {
  const step = associationOf(modelOf(owner), through);
  const pointer = step.kind === "has" && step.many ? step.target.associations.get(source) : undefined;
  if (step.kind === "has" && pointer?.kind === "pointer") return { step, pointer };
  throw new RecordError(`${modelOf(owner).name}.${name} can only be read. Change ${through} instead.`);
}

export function targetFrom({ name, routes }: Pointer, value: unknown): BaseRecord {
  if (isRecord(value)) return value;
  const [only, ...others] = routes;
  if (only && others.length === 0) return build(only.target, plainObject(name, value));
  throw new RecordError(`${name} is polymorphic, so it takes a record. Make one with build().`);
}

function plainObject(name: string, value: unknown): object {
  if (typeof value === "object" && value !== null) return value;
  throw new RecordError(`${name} takes a record, or the values for one, not ${String(value)}.`);
}

/** Values may come straight from a request, so they must not reach a method or `__proto__`. */
function hasSetter(record: BaseRecord, name: string): boolean {
  for (let layer = record; layer !== Object.prototype; layer = Object.getPrototypeOf(layer)) {
    const descriptor = Object.getOwnPropertyDescriptor(layer, name);
    if (descriptor) return descriptor.set !== undefined;
  }
  return false;
}
