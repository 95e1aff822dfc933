import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { type Choice, Picker } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { shortType } from "@/lib/design/field-type";
import type { ColumnId, Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import type { Column } from "@/lib/schema/schema";
import { Chips, Property } from "./layout";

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

interface TargetPickerProps {
  label: string;
  design: Design;
  targetId: Id;
  onChange: (targetId: Id) => void;
}

/** The model that an association points at, among those that have a table. */
export function TargetPicker({ label, design, targetId, onChange }: TargetPickerProps): ReactElement {
  const choices = (): Choice[] =>
    modelChoices(
      design,
      ({ id }) => onChange(id),
      ({ id }) => cachedCompilation(design).tableOf(id) !== undefined,
    );
  return (
    <Property label={label}>
      <Picker label={label} value={modelName(design, targetId)} choices={choices} />
    </Property>
  );
}

/** The model itself, or for an abstract one the first that has a table with its columns. */
function holderOf(design: Design, modelId: Id): Id {
  const { lineage, tableOf } = cachedCompilation(design);
  const model = lineage.model(modelId);
  return (model && !tableOf(modelId) && lineage.kindsOf(model)[0]?.id) || modelId;
}

/** The columns that a model's rules can name. An abstract model can name only those that it lends. */
export function columnsOf(design: Design, modelId: Id): (Pick<Column, "name" | "type"> & { id: ColumnId })[] {
  const { lineage, tableOf } = cachedCompilation(design);
  const model = lineage.model(modelId);
  if (!model) return [];
  const table = tableOf(holderOf(design, modelId));
  if (!table) return model.fields.filter((field) => !field.virtual).map(({ id, name }) => ({ id, name, type: "" }));
  const lenders = tableOf(modelId) ? undefined : [model, ...lineage.ancestorsOf(model)].map(({ id }) => id);
  return table.columns.flatMap(({ name, type, origin }) =>
    origin && (lenders?.includes(origin.modelId ?? "") ?? true) ? { id: origin.id, name, type } : [],
  );
}

export function columnName(design: Design, modelId: Id, id: ColumnId): string {
  const column =
    cachedCompilation(design).columnOf(holderOf(design, modelId), id) ??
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
    .map(({ id, name, type }) => ({ key: id, label: name, hint: shortType(type), choose: () => choose(id) }));
}

interface ColumnListProps {
  /** For the button that adds one. */
  label: string;
  modelId: Id;
  ids: ColumnId[] | undefined;
  onChange: (ids: ColumnId[] | undefined) => void;
}

/** Some columns of a model's table, in order. None is `undefined`. */
export function ColumnList({ label, modelId, ids = [], onChange }: ColumnListProps): ReactElement {
  const { design } = useEditorStore().getState();
  return (
    <>
      <Chips
        items={ids.map((id) => ({ id, name: columnName(design, modelId, id) }))}
        onRemove={(id) => onChange(ids.length > 1 ? ids.filter((other) => other !== id) : undefined)}
      />
      <Picker label={label} choices={() => columnChoices(design, modelId, (id) => onChange([...ids, id]), ids)} />
    </>
  );
}
