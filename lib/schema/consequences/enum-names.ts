import type { Design } from "../../design/design";
import { enumTypeSql } from "../../design/field-type";
import { shareUnchanged } from "../../design/same";

/** A field whose type was typed before the enum of that name was made becomes a field of the enum. */
export function followEnumNames(before: Design, after: Design): Design {
  if (before.enums === after.enums) return after;
  const present = new Set(after.enums.map(({ id }) => id));
  const named = [...before.enums.filter(({ id }) => present.has(id)), ...after.enums];
  const ids = new Map(named.map((item) => [enumTypeSql(item), item.id]));
  const models = after.models.map((model) => ({
    ...model,
    fields: model.fields.map((field) => {
      const enumId = field.type.kind === "sql" ? ids.get(field.type.name) : undefined;
      const array = field.type.array && { array: true };
      return enumId === undefined ? field : { ...field, type: { kind: "enum" as const, enumId, ...array } };
    }),
  }));
  return shareUnchanged(after, { ...after, models });
}
