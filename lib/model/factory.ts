import { build } from "./assignment";
import { RecordError } from "./errors";
import { columnsOfPointer, linkOf, point } from "./pointer";
import type { BaseRecord } from "./record";
import { modelOfClass } from "./registry";
import { read } from "./state";
import type { Input, Row } from "./types";

export interface RecordFactory<T extends BaseRecord> {
  /** Values for the fields alone, as a form would send them. */
  attributesFor(overrides?: T["$types"]["update"]): Input<T>;
  /** The same, with the keys of the associations that it requires. Those records are saved for it. */
  attributesWithKeys(overrides?: T["$types"]["update"]): Promise<Input<T>>;
  /** Nothing is saved, the records of its required associations included. */
  build(overrides?: T["$types"]["update"]): T;
  create(overrides?: T["$types"]["update"]): Promise<T>;
}

/** Shared by all factories, since subclasses share a table and its unique indexes. */
let sequence = 0;

/** The associations being built, outermost first. */
let building: string[] = [];

/** `fields` gets a number that no other call gets. `associations` builds the records that a new one requires. */
export function factory<T extends BaseRecord>(
  Class: new () => T,
  fields: (number: number) => Input<T>,
  associations: Record<string, () => BaseRecord> = {},
): RecordFactory<T> {
  const model = modelOfClass(Class);
  const attributesFor = (overrides: object = {}): Row => ({ ...(fields(++sequence) as Row), ...overrides });
  const buildOne = (overrides?: object): T => {
    const values = attributesFor(overrides);
    const path = [...building];
    try {
      for (const [name, make] of Object.entries(associations)) {
        const association = model.associations.get(name);
        const names = association?.kind === "pointer" ? [name, ...columnsOfPointer(association)] : [name];
        if (names.some((each) => each in values)) continue;
        building = [...path, `${model.name}.${name}`];
        if (path.includes(`${model.name}.${name}`))
          throw new RecordError(
            `Required associations go round in a circle (${building.join(", ")}). Give one of them.`,
          );
        values[name] = make();
      }
    } finally {
      building = path;
    }
    return build(model, values) as T;
  };
  const attributesWithKeys = async (overrides: object = {}): Promise<Row> => {
    const [values, record] = [attributesFor(overrides), buildOne(overrides)];
    for (const [name, association] of model.associations) {
      const [target] = linkOf(record, name)?.records ?? [];
      if (association.kind !== "pointer" || !target) continue;
      point(record, association, target.isNewRecord ? await target.save() : target);
      delete values[name];
      for (const column of columnsOfPointer(association)) values[column] = read(record, column);
    }
    return values;
  };
  return { attributesFor, attributesWithKeys, build: buildOne, create: (overrides) => buildOne(overrides).save() };
}
