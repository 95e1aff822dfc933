import type { Field } from "../../../design/field";
import type { Model } from "../../../design/model";
import type { Validation } from "../../../design/validation";
import { allColumnsOf, type Links } from "../associations/links";
import { lineOf, type ModelClass } from "../models/classes";
import { textOf } from "../ruby/value";
import type { Sort, Subject } from "./checks";
import { enumsOf } from "./enums";

const SORTS: [Sort, RegExp][] = [
  ["text", /^(text|varchar|char|(\w+\.)?citext)$/],
  ["whole", /^(smallint|integer|bigint)$/],
  ["fraction", /^(numeric|float|real)$/],
  ["boolean", /^boolean$/],
  ["scalar", /^(date|time(stamp)?(tz)?|interval|uuid|inet)$/],
];

/** After these, Ruby sees another value than the column holds. */
const RECODERS = new Set(["attribute", "encrypts", "mount_uploader", "mount_uploaders", "serialize", "store"]);

/** The fields that a class's validations can be put on: those that hold for just the rows of that class. */
export class Attributes {
  private readonly enums: ReadonlySet<string>;
  private readonly recoded: ReadonlySet<string | undefined>;

  /** `holders` are the models whose fields count. For a class that is only an alias there are none. */
  constructor(
    private readonly links: Links,
    modelClass: ModelClass,
    private readonly model: Model,
    private readonly holders: readonly Model[],
  ) {
    const line = lineOf(modelClass);
    const calls = line.flatMap((member) => member.calls);
    // An attribute with no type given only gets a default.
    const recoders = calls.filter(({ name, args }) => RECODERS.has(name) && (name !== "attribute" || args.length > 1));
    this.enums = new Set(calls.flatMap((call) => (call.name === "enum" ? [...enumsOf(call).keys()] : [])));
    this.recoded = new Set([
      ...recoders.flatMap(({ args }) => args.map(textOf)),
      ...line.flatMap((member) => member.instanceMethods),
    ]);
  }

  /** The field of this name, unless the database computes it. */
  field(name: string): Field | undefined {
    return this.holders.flatMap(({ fields }) => fields).find((field) => field.name === name && !field.generation);
  }

  /** The field that a validator reads. That of a belongs-to will do where a foreign key proves that its record exists. */
  validated(name: string): Field | undefined {
    const association = this.links.find(this.model, name);
    if (!association) return this.recoded.has(name) ? undefined : this.field(name);
    const isProved = association.kind === "belongsTo" && association.foreignKey !== false;
    const [column, ...more] = this.links.linkOf(association)?.columns ?? [];
    return isProved && column !== undefined && more.length === 0 ? this.field(column) : undefined;
  }

  subject(field: Field): Subject {
    const isPresent = field.validations?.some(({ kind }) => kind === "presence") ?? false;
    return {
      // An enum is validated by its names, so only what holds for any value carries over.
      sort: this.enums.has(field.name) ? "scalar" : sortOf(field),
      isFilled: isPresent || field.required === true,
      isPresent,
      columnIdsOf: (name) => this.columnIdsOf(name),
    };
  }

  private columnIdsOf(name: string): string[] | undefined {
    const link = this.links.linkOf(this.links.find(this.model, name));
    const columns = link ? allColumnsOf(link) : [name];
    const ids = columns.map((column) => this.links.findColumnId(this.model, column));
    return ids.every((id) => id !== undefined) ? ids : undefined;
  }
}

export function sortOf({ type }: Field): Sort {
  if (type.array) return "list";
  return type.kind === "enum" ? "label" : (SORTS.find(([, names]) => names.test(type.name))?.[0] ?? "other");
}

/** A field of an abstract class is reached once for each of its tables, so repeats are dropped. */
export function addValidation(field: Field, validation: Validation): void {
  const known = field.validations ?? [];
  const isSame = (other: Validation): boolean =>
    JSON.stringify({ ...other, message: undefined }) === JSON.stringify({ ...validation, message: undefined });
  if (!known.some(isSame)) field.validations = [...known, validation];
}
