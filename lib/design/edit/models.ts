import type { Design } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { columnNameOf } from "../naming";
import type { ModelConstraint, ModelIndex } from "../rule";
import { familyOf, unusedModelName, unusedName } from "./names";
import { assign, assignById, revise, reviseModel } from "./revise";

export function addModel(design: Design, id: Id, name: string, parentId?: Id): Design {
  const model: Model = {
    id,
    name: unusedModelName(design, name),
    fields: [],
    associations: [],
    indexes: [],
    constraints: [],
  };
  return setParent(
    revise(design, (draft) => draft.models.push(model)),
    id,
    parentId,
  );
}

export function updateModel(design: Design, id: Id, changes: Partial<Model>): Design {
  return reviseModel(design, id, (model) => assign(model, changes));
}

/** False where it would make a cycle. */
export function canInherit(lineage: Lineage, model: Model, parent: Model): boolean {
  return parent !== model && !lineage.ancestorsOf(parent).includes(model);
}

export function setParent(design: Design, id: Id, parentId: Id | undefined): Design {
  const changed = updateModel(design, id, { parentId });
  const lineage = new Lineage(changed.models);
  const parent = lineage.model(parentId);
  const base = parent && lineage.baseOf(parent);
  if (
    !base ||
    base.typeColumn ||
    lineage.descendantsOf(base).some((model) => model.parentId === base.id && model.id !== id)
  )
    return changed;
  // A column that happens to be called `type` often holds a plain category, so the first subclass does not take it over.
  const columns = familyOf(lineage, base).flatMap((model) => model.fields.map(columnNameOf));
  return columns.includes("type")
    ? updateModel(changed, base.id, { typeColumn: { column: unusedName("model_type", columns) } })
    : changed;
}

export function addIndex(design: Design, modelId: Id, index: ModelIndex): Design {
  return reviseModel(design, modelId, (model) => model.indexes.push(index));
}

export function updateIndex(design: Design, modelId: Id, id: Id, changes: Partial<ModelIndex>): Design {
  return reviseModel(design, modelId, (model) => assignById(model.indexes, id, changes));
}

export function addConstraint(design: Design, modelId: Id, constraint: ModelConstraint): Design {
  return reviseModel(design, modelId, (model) => model.constraints.push(constraint));
}

export function updateConstraint(design: Design, modelId: Id, id: Id, changes: Partial<ModelConstraint>): Design {
  return reviseModel(design, modelId, (model) => assignById(model.constraints, id, changes));
}
