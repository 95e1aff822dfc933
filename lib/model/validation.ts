import { and, not, sql } from "drizzle-orm";
import { equals } from "./columns";
import type { Validation } from "./definition";
import { dialectOf } from "./dialects";
import { ValidationError } from "./errors";
import { fetchAssociated } from "./loading";
import { columnsOfPointer, linkOf, mismatchesOf, routeIfKnown } from "./pointer";
import { countRows, rowOf } from "./query";
import type { BaseRecord } from "./record";
import { columnOf, type Field, familyOf, modelOf, type Pointer } from "./registry";
import { UNSCOPED } from "./scopes";
import { changesOf, isSet, read, readAll } from "./state";
import { typeFault } from "./type-check";
import { isAbsent } from "./values";

export async function assertValid(record: BaseRecord, seen = new Set<BaseRecord>()): Promise<void> {
  if (!(await validate(record, seen))) throw new ValidationError(modelOf(record).name, record.errors);
}

/** Checks the record, and those that would be saved with it. Without `mayAsk`, it leaves out what takes a query. */
export async function validate(record: BaseRecord, seen = new Set<BaseRecord>(), mayAsk = true): Promise<boolean> {
  if (seen.has(record)) return true;
  seen.add(record);
  record.$state.errors = {};
  await record.beforeValidation();
  const { fields, associations } = modelOf(record);
  const { columns } = familyOf(modelOf(record));
  const judged = new Set<string>();
  for (const [name, { to }] of Object.entries(changesOf(record))) {
    const fault = columns[name] && typeFault(columns[name], to);
    if (fault) record.addError(name, fault);
  }
  // The database would refuse to compare such a value.
  const canAsk = mayAsk && Object.keys(record.errors).length === 0;
  for (const association of associations.values()) {
    if (association.kind !== "pointer") continue;
    const isMissing = association.required && !pointsSomewhere(record, association);
    const fault = isMissing ? "must exist" : await targetFault(record, association, canAsk);
    if (fault) record.addError(association.name, fault);
    if (isMissing || linkOf(record, association.name)?.records[0])
      for (const name of columnsOfPointer(association)) judged.add(name);
  }
  for (const [name, field] of fields)
    if (!record.errors[name] && (!judged.has(name) || !isAbsent(read(record, name))))
      await validateField(record, name, field, canAsk);
  for (const [name, association] of associations) {
    for (const [place, other] of savedAlong(record, name).entries()) {
      if (await validate(other, seen)) continue;
      const path = association.kind !== "pointer" && association.many ? `${name}.${place}` : name;
      for (const [field, messages] of Object.entries(other.errors))
        for (const message of messages) record.addError(`${path}.${field}`, message);
    }
  }
  await record.afterValidation();
  return Object.keys(record.errors).length === 0;
}

/** The records of an association that a save of the owner saves too. */
export function savedAlong(record: BaseRecord, name: string): BaseRecord[] {
  const link = linkOf(record, name);
  if (!link) return [];
  const { associations, delegates } = modelOf(record);
  if (link.isPending && associations.get(name)?.kind !== "pointer") return link.records;
  const isDelegate = delegates.includes(name);
  return link.records.filter((other) => other.isNewRecord || (isDelegate && Object.keys(changesOf(other)).length > 0));
}

function pointsSomewhere(record: BaseRecord, pointer: Pointer): boolean {
  if (linkOf(record, pointer.name)?.records[0] || pointer.routes.length === 0) return true;
  const type = pointer.typeColumn ? [pointer.typeColumn] : [];
  return pointer.routes.some(
    ({ columns }) =>
      ![...columns, ...type].some((name) => isAbsent(read(record, name)) && !isFilledOnSave(record, name)),
  );
}

/** A foreign key knows neither which subclass a row is of, nor that the record must stay with its tenant. */
async function targetFault(record: BaseRecord, pointer: Pointer, canAsk: boolean): Promise<string | undefined> {
  const link = linkOf(record, pointer.name);
  const [target] = link?.records ?? [];
  const [differing] = target && link?.isPending ? mismatchesOf(record, pointer, target) : [];
  if (differing) return `must have the same ${differing}`;
  if (target || !canAsk || !columnsOfPointer(pointer).some((name) => isSet(record, name) && name in changesOf(record)))
    return undefined;
  const route = routeIfKnown(record, pointer);
  if (!route || route === "unknown" || familyOf(route.target).base === route.target) return undefined;
  const [found] = (await fetchAssociated([record], pointer, { scope: UNSCOPED })).get(record) ?? [];
  return found ? undefined : `must be a ${pointer.routes.map((each) => each.target.name).join(" or ")}`;
}

async function validateField(record: BaseRecord, name: string, field: Field, canAsk: boolean): Promise<void> {
  const family = familyOf(modelOf(record));
  // A loaded record never has its virtual fields, so it cannot be held to them until they are set.
  if (field.virtual && !record.isNewRecord && !isSet(record, name)) return;
  if (name === family.typeColumn || (isFilledOnSave(record, name) && isAbsent(read(record, name)))) return;
  const value: unknown = Reflect.get(record, name);
  for (const validation of field.validations ?? []) {
    const fault =
      validation.kind === "uniqueness"
        ? canAsk && (await uniquenessFault(record, name, field, validation))
        : faultOf(value, validation);
    if (fault) record.addError(name, validation.message ?? fault);
  }
  const isRequired = field.required || family.columns[name]?.notNull;
  if (isRequired && isAbsent(field.virtual ? value : read(record, name)) && !record.errors[name])
    record.addError(name, "is required");
}

function isFilledOnSave(record: BaseRecord, name: string): boolean {
  const { columns, createdAt, updatedAt } = familyOf(modelOf(record));
  const column = columns[name];
  if (column?.generated) return true;
  if (!record.isNewRecord) return false;
  return name === createdAt || name === updatedAt || (column?.hasDefault === true && !isSet(record, name));
}

export function faultOf(value: unknown, validation: Validation): string | false {
  switch (validation.kind) {
    case "presence":
      return isBlank(value) && "can't be blank";
    case "acceptance":
      return value !== true && "must be accepted";
    case "length":
      return !isAbsent(value) && lengthFault(value, validation);
    case "range":
      return !isAbsent(value) && rangeFault(isBlank(value) ? Number.NaN : Number(value), validation);
    case "format":
      return !isAbsent(value) && !validation.pattern.test(String(value)) && "is invalid";
    case "inclusion":
      return (
        !isAbsent(value) &&
        ![value].flat().every((item) => validation.values.includes(String(item))) &&
        `must be one of ${validation.values.join(", ")}`
      );
    case "uniqueness":
      return false;
  }
}

function isBlank(value: unknown): boolean {
  return (
    isAbsent(value) ||
    (typeof value === "string" && value.trim() === "") ||
    (Array.isArray(value) && value.length === 0)
  );
}

function lengthFault(value: unknown, { min, max }: { min?: number; max?: number }): string | false {
  const isList = Array.isArray(value) || value instanceof Uint8Array;
  const length = isList ? value.length : [...String(value)].length;
  const units = (count: number): string => `${count} ${isList ? "item" : "character"}${count === 1 ? "" : "s"}`;
  if (min !== undefined && length < min) return `is too short (at least ${units(min)})`;
  return max !== undefined && length > max && `is too long (at most ${units(max)})`;
}

function rangeFault(number: number, { min, max }: { min?: number; max?: number }): string | false {
  if (Number.isNaN(number)) return "is not a number";
  if (min !== undefined && number < min) return `must be at least ${min}`;
  return max !== undefined && number > max && `must be at most ${max}`;
}

/** Two saves at once can both pass this. Only a unique index rules that out. */
async function uniquenessFault(
  record: BaseRecord,
  name: string,
  { declaredBy, virtual }: Field,
  { scope = [], ignoreCase }: { scope?: string[]; ignoreCase?: true },
): Promise<string | false> {
  const value = read(record, name);
  const changes = changesOf(record);
  const isUntouched = !record.isNewRecord && ![name, ...scope].some((each) => each in changes);
  if (virtual || isAbsent(value) || isUntouched) return false;
  const family = familyOf(modelOf(record));
  const column = columnOf(family, name);
  const scoped = readAll(record, scope);
  const self = record.isNewRecord ? undefined : rowOf(record);
  const twins = and(
    ignoreCase ? sql`lower(${dialectOf(column).asText(column)}) = lower(${String(value)})` : equals(column, value),
    ...scope.map((each, place) => equals(columnOf(family, each), scoped[place])),
    self && not(self),
  );
  return (
    (await countRows(declaredBy.family ? declaredBy : family.base, { scope: UNSCOPED, where: twins })) > 0 &&
    "has already been taken"
  );
}
