import type { Design, Gap } from "../../design/design";
import type { Field } from "../../design/field";
import { text } from "../../export/typescript/expression";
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
    const { mode, ...given } = typing.given;
    // An export writes these for a boolean, JSON or enum field of SQLite, which says as much by its type.
    const isSaid = mode !== undefined && /^(bool|json)/.test(column.type) && column.type.startsWith(mode.slice(0, 4));
    const labels = column.labels?.map(({ name }) => text(name)).join(" | ");
    if (labels !== undefined && given.typescript !== undefined && field.typescript === undefined) {
      if (given.typescript === labels) unused.delete(typing);
      return field;
    }
    unused.delete(typing);
    return { ...field, ...given, ...(mode && !isSaid && { mode }) };
  };
  const models = design.models.map((model) => ({
    ...model,
    fields: model.fields.map((field) => typed(model.id, field)),
  }));
  return { design: { ...design, models }, skipped: [...unused].map(({ note }) => note) };
}
