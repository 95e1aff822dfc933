import type { Design } from "../../design/design";
import { revise } from "../../design/edit/revise";
import { columnNameOf, tableNameOf } from "../../design/naming";
import { followRenames } from "../../schema/renames";

/**
 * A source that still has a former name is behind the design, and does not undo the rename.
 * `imported` already has the ids of `existing`.
 */
export function withPendingRenames(existing: Design, imported: Design): Design {
  const models = new Map(existing.models.map((model) => [model.id, model]));
  const fields = new Map(existing.models.flatMap((model) => model.fields).map((field) => [field.id, field]));
  const enums = new Map(existing.enums.map((type) => [type.id, type]));
  const had = (id: string, name: string, schema = "public"): boolean =>
    existing.formerNames[id]?.includes(schema === "public" ? name : `${schema}.${name}`) ?? false;
  const renamed = revise(imported, (draft) => {
    for (const model of draft.models) {
      const known = models.get(model.id);
      if (known && had(model.id, tableNameOf(model), model.schema))
        Object.assign(model, { table: tableNameOf(known), schema: known.schema });
      for (const field of model.fields) {
        const same = fields.get(field.id);
        if (same && had(field.id, columnNameOf(field))) Object.assign(field, { name: same.name, column: same.column });
      }
    }
    for (const type of draft.enums) {
      const known = enums.get(type.id);
      if (known && had(type.id, type.name, type.schema))
        Object.assign(type, { name: known.name, schema: known.schema });
      for (const label of type.labels)
        if (had(label.id, label.name)) label.name = known?.labels.find(({ id }) => id === label.id)?.name ?? label.name;
    }
  });
  return { ...followRenames(imported, renamed), formerNames: imported.formerNames };
}
