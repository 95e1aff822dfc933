import { type Stores, selectedModels } from "@/components/scene/stores";
import type { DesignEnum } from "@/lib/design/design";
import type { Field } from "@/lib/design/field";
import { derivedId, type Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";

/** A row of a box, or a line of the inspector. `column` is one that the model derives: its key or its type. */
export type SelectedPart = { id: Id } & (
  | { kind: "field"; model: Model; field: Field }
  | { kind: "association" | "index" | "constraint" | "timestamps" | "column"; model: Model }
  | { kind: "label"; item: DesignEnum }
);

/** What is selected within a model or an enum. Commands act on that, and never on its owner in its place. */
export function selectedPart({ editor }: Pick<Stores, "editor">): SelectedPart | undefined {
  const { design, selection } = editor.getState();
  const id = selection.memberId;
  if (id === undefined) return undefined;
  const isChosen = (part: { id: Id }): boolean => part.id === id;
  const item = design.enums.find(({ labels }) => labels.some(isChosen));
  if (item) return { kind: "label", id, item };
  const [model] = selectedModels({ editor });
  if (!model) return undefined;
  const field = model.fields.find(isChosen);
  if (field) return { kind: "field", id, model, field };
  if (model.associations.some(isChosen)) return { kind: "association", id, model };
  if (model.indexes.some(isChosen)) return { kind: "index", id, model };
  if (model.constraints.some(isChosen)) return { kind: "constraint", id, model };
  const isTimestamp = id === derivedId(model.id, "created_at") || id === derivedId(model.id, "updated_at");
  return { kind: isTimestamp ? "timestamps" : "column", id, model };
}
