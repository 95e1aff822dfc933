import type { Choice } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { shortType } from "@/lib/design/field-type";
import type { ColumnId, Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { holderIdOf } from "@/lib/schema/references/model-sql";
import type { Column } from "@/lib/schema/schema";

export function modelChoices(
  design: Design,
  choose: (model: Model) => void,
  isOffered: (model: Model) => boolean = () => true,
): Choice[] {
  const { tableOf } = cachedCompilation(design);
  return design.models
    .filter(isOffered)
    .toSorted((one, other) => one.name.localeCompare(other.name))
    .map((model) => ({
      key: model.id,
      label: model.name,
      hint: tableOf(model.id)?.name ?? "abstract",
      choose: () => choose(model),
    }));
}

export function modelName(design: Design, id: Id | undefined): string {
  return cachedCompilation(design).lineage.model(id)?.name ?? "missing model";
}

/** The columns that a model's rules can name. An abstract model can name only those that it lends. */
function columnsOf(design: Design, modelId: Id): (Pick<Column, "name" | "type"> & { id: ColumnId })[] {
  const { lineage, tableOf } = cachedCompilation(design);
  const model = lineage.model(modelId);
  if (!model) return [];
  const table = tableOf(holderIdOf(cachedCompilation(design), modelId));
  if (!table) return model.fields.filter((field) => !field.virtual).map(({ id, name }) => ({ id, name, type: "" }));
  const lenders = tableOf(modelId) ? undefined : [model, ...lineage.ancestorsOf(model)].map(({ id }) => id);
  return table.columns.flatMap(({ name, type, origin }) =>
    origin && (lenders?.includes(origin.modelId ?? "") ?? true) ? { id: origin.id, name, type } : [],
  );
}

export function columnName(design: Design, modelId: Id, id: ColumnId): string {
  const column =
    cachedCompilation(design).columnOf(holderIdOf(cachedCompilation(design), modelId), id) ??
    columnsOf(design, modelId).find((other) => other.id === id);
  return column?.name ?? "missing column";
}

export function columnChoices(
  design: Design,
  modelId: Id,
  choose: (id: ColumnId) => void,
  without: ColumnId[] = [],
): Choice[] {
  return columnsOf(design, modelId)
    .filter(({ id }) => !without.includes(id))
    .map(({ id, name, type }) => ({
      key: id,
      label: name,
      hint: shortType(type, design.dialect),
      choose: () => choose(id),
    }));
}
