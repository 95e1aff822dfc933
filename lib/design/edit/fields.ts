import type { Design } from "../design";
import type { Field } from "../field";
import type { Id } from "../id";
import { underscore } from "../inflection";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { columnNameOf } from "../naming";
import { isSame } from "../same";
import { familyOf, lineOf, unusedMemberName } from "./names";
import { withIdsReplaced } from "./references";
import { assignById, removeWhere, reorder, revise, reviseModel } from "./revise";

export function addField(design: Design, modelId: Id, field: Field): Design {
  return reviseModel(design, modelId, (model) => model.fields.push(field));
}

/** Siblings that share the field's column are renamed with it: the column is one, and holds the values of them all. */
export function updateField(design: Design, modelId: Id, id: Id, changes: Partial<Field>): Design {
  const changed = reviseModel(design, modelId, (model) => assignById(model.fields, id, changes));
  const [was, is] = [fieldOf(design, modelId, id), fieldOf(changed, modelId, id)];
  if (!was || !is || columnNameOf(was) === columnNameOf(is)) return changed;
  return sharersOf(design, modelId, was).reduce((result, { model, field }) => {
    const names = field.name === was.name ? { name: is.name, column: is.column } : { column: columnNameOf(is) };
    return reviseModel(result, model.id, (sibling) => assignById(sibling.fields, field.id, names));
  }, changed);
}

/** Parts a field from the siblings that share its column, by a name of its own. */
export function separateField(design: Design, modelId: Id, id: Id): Design {
  return reviseModel(design, modelId, (model) => {
    const name = `${underscore(model.name)}_${fieldOf(design, modelId, id)?.name}`;
    assignById(model.fields, id, { name: unusedMemberName(design, modelId, name), column: undefined });
  });
}

export function reorderField(design: Design, modelId: Id, id: Id, place: number): Design {
  return reviseModel(design, modelId, (model) => reorder(model.fields, id, place));
}

/** Moves a field up or down its family. It keeps its id, and takes the place of the siblings' fields that it now covers. */
export function moveField(design: Design, modelId: Id, id: Id, toId: Id): Design {
  const lineage = new Lineage(design.models);
  const [field, to] = [fieldOf(design, modelId, id), lineage.model(toId)];
  if (!field || !to || toId === modelId) return design;
  const below = lineage.descendantsOf(to);
  const covered = sharersOf(design, modelId, field).filter(({ model }) => below.includes(model));
  const leaving = new Set([id, ...covered.map((sharer) => sharer.field.id)]);
  const moved = revise(design, (draft) => {
    for (const model of draft.models) {
      removeWhere(model.fields, (candidate) => leaving.has(candidate.id));
      if (model.id === toId) model.fields.push(field);
    }
  });
  return withIdsReplaced(moved, new Map(covered.map((sharer) => [sharer.field.id, id])));
}

/** The fields of other branches of the family that are stored in the same column. */
export function sharersOf(design: Design, modelId: Id, field: Field): { model: Model; field: Field }[] {
  const lineage = new Lineage(design.models);
  const owner = lineage.model(modelId);
  if (!owner || field.virtual || !lineage.isSubclass(owner)) return [];
  const line = lineOf(lineage, owner);
  const shares = (other: Field): boolean =>
    !other.virtual && columnNameOf(other) === columnNameOf(field) && isSame(other.type, field.type);
  return familyOf(lineage, owner)
    .filter((model) => !line.includes(model))
    .flatMap((model) => model.fields.filter(shares).map((other) => ({ model, field: other })));
}

function fieldOf(design: Design, modelId: Id, id: Id): Field | undefined {
  return design.models.find((model) => model.id === modelId)?.fields.find((field) => field.id === id);
}
