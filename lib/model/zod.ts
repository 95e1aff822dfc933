import { z } from "zod";
import { shapeOf } from "./drizzle";
import { columnsOfPointer } from "./pointer";
import type { BaseRecord } from "./record";
import { type Field, familyOf, type Model, modelOfClass } from "./registry";
import { typeFault } from "./type-check";
import type { Input, KindInput, RecordClass } from "./types";
import { faultOf } from "./validation";

/**
 * Checks the values for `create` as they come from outside: the model's fields, with their types and validations.
 * With a type among them, they are checked as that subclass's. What the database fills, and any other key, is dropped.
 */
export function zodSchemaOf<T extends BaseRecord>(Class: RecordClass<T>): z.ZodType<Input<T> | KindInput<T>> {
  const model = modelOfClass(Class);
  const { typeColumn } = familyOf(model);
  const [first = z.object({}), ...rest] = [model, ...model.descendants]
    .filter((kind) => kind.stored !== undefined)
    .map((kind) => {
      const type = z.literal(kind.stored);
      return z.object({
        ...shapeOfModel(kind),
        ...(typeColumn && { [typeColumn]: kind === model ? type.optional() : type }),
      });
    });
  return (typeColumn && rest.length > 0 ? z.discriminatedUnion(typeColumn, [first, ...rest]) : first) as never;
}

function shapeOfModel(model: Model): Record<string, z.ZodType> {
  const { columns, key, typeColumn, createdAt, updatedAt } = familyOf(model);
  const pointing = [...model.associations.values()].flatMap((association) =>
    association.kind === "pointer" &&
    association.required &&
    (association.typeColumn || association.routes.length === 1)
      ? columnsOfPointer(association)
      : [],
  );
  const isFilled = (name: string): boolean =>
    [typeColumn, createdAt, updatedAt].includes(name) ||
    Boolean(
      columns[name]?.generated || columns[name]?.generatedIdentity || (key.includes(name) && columns[name]?.hasDefault),
    );
  // A hidden column, such as a password's hash, is the server's to set. A hidden virtual field is the password itself.
  const given = [...model.fields].filter(([name, field]) => !isFilled(name) && (field.virtual || !field.hidden));
  return Object.fromEntries(
    given.map(([name, field]) => [name, fieldSchema(model, name, field, pointing.includes(name))]),
  );
}

function fieldSchema(model: Model, name: string, field: Field, isPointing: boolean): z.ZodType {
  const column = familyOf(model).columns[name];
  const { validations = [] } = field;
  const shape = column && shapeOf(column);
  const item = shape?.labels?.length ? z.enum(shape.labels) : itemSchema(shape?.valueType ?? field.valueType);
  const checked = (shape?.isList ? z.array(item) : item).superRefine((value, context) => {
    const faults = validations.map((each) => faultOf(value, each) && (each.message ?? faultOf(value, each)));
    for (const message of [column && typeFault(column, value), ...faults]) if (message) context.addIssue(message);
  });
  const refusesNull = validations.some(({ kind }) => kind === "presence" || kind === "acceptance");
  if (!(field.required || column?.notNull || isPointing || refusesNull)) return checked.nullish();
  return column?.hasDefault || field.default !== undefined ? checked.optional() : checked;
}

/** JSON has no dates and no bigints, so their text is taken too. */
function itemSchema(valueType: string | undefined): z.ZodType {
  if (valueType === "date")
    return z.union([z.date(), z.iso.datetime({ offset: true }).transform((text) => new Date(text))]);
  if (valueType === "bigint")
    return z.union([
      z.bigint(),
      z
        .string()
        .regex(/^-?\d+$/)
        .transform(BigInt),
    ]);
  if (valueType === "json") return z.json();
  if (valueType === "string") return z.string();
  if (valueType === "number") return z.number();
  return valueType === "boolean" ? z.boolean() : z.unknown();
}
