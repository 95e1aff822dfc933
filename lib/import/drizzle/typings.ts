import type { Design, Gap } from "../../design/design";
import type { Field } from "../../design/field";
import { compilation } from "../../schema/compile";
import { nameKey } from "../../schema/schema";
import type { Typing } from "./schema/reading";

/** Gives each field the TypeScript type that its column has in the code. What has no field to hold it is listed. */
export function withTypings(design: Design, typings: Map<string, Typing>): { design: Design; skipped: Gap[] } {
  const { tableOf, columnOf } = compilation(design);
  const unused = new Set(typings.values());
  const typed = (modelId: string, field: Field): Field => {
    const [table, column] = [tableOf(modelId), columnOf(modelId, field.id)];
    const typing = table && column && typings.get(`${nameKey(table)}\0${column.name}`);
    if (!typing) return field;
    unused.delete(typing);
    return { ...field, ...typing.given };
  };
  const models = design.models.map((model) => ({
    ...model,
    fields: model.fields.map((field) => typed(model.id, field)),
  }));
  return { design: { ...design, models }, skipped: [...unused].map(({ note }) => note) };
}
