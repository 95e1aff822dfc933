import type { ReactElement } from "react";
import { columnChoices, columnName, modelChoices, modelName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { type Choice, Picker } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import type { ColumnId, Id } from "@/lib/design/id";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { Chips, Property } from "./layout";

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
