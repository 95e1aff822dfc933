import type { Design } from "../design";
import type { Id } from "../id";
import { updateAssociation } from "./associations";
import { renameLabel, updateEnum } from "./enums";
import { updateField } from "./fields";
import { updateModel } from "./models";

/** Renames the model, field, association, enum or label that has this id. */
export function renamePart(design: Design, id: Id, name: string): Design {
  const has = (parts: { id: Id }[]): boolean => parts.some((part) => part.id === id);
  for (const model of design.models) {
    if (model.id === id) return updateModel(design, id, { name });
    if (has(model.fields)) return updateField(design, model.id, id, { name });
    if (has(model.associations)) return updateAssociation(design, model.id, id, { name });
  }
  const owner = design.enums.find(({ labels }) => has(labels));
  return owner ? renameLabel(design, owner.id, id, name) : updateEnum(design, id, { name });
}
