import type { Association, BelongsTo, Polymorphic } from "../association";
import type { Design } from "../design";
import type { Field } from "../field";
import { type Id, newId } from "../id";
import { Lineage } from "../lineage";
import { removeTarget, updateAssociation } from "./associations";
import { addField } from "./fields";
import { unusedMemberName } from "./names";
import { assign, removeWhere, revise, reviseModel } from "./revise";

// Each of these keeps the association's id, which is how an upgrade knows to move the rows.

/** A pair has one id column, which points at a primary key. */
export function canBePolymorphic(link: BelongsTo): boolean {
  return (link.columnIds?.length ?? 1) === 1 && link.targetColumnIds === undefined;
}

export function makePolymorphic(design: Design, modelId: Id, link: BelongsTo): Design {
  const { id, name, required, index, onDelete, targetId } = link;
  const polymorphic: Polymorphic = { kind: "polymorphic", id, name, targetIds: [targetId] };
  assign(polymorphic, { onDelete });
  const idColumnId = link.columnIds?.[0];
  if (idColumnId === undefined) {
    assign(polymorphic, { required, index });
    return replaceAssociation(design, modelId, polymorphic);
  }
  // An adopted column stays the field that it is, and gets a type field beside it.
  const typeField: Field = {
    id: newId(),
    name: unusedMemberName(design, modelId, `${name}_type`),
    type: { kind: "sql", name: "varchar" },
    ...(fieldById(design, idColumnId)?.required && { required: true }),
  };
  return replaceAssociation(addField(design, modelId, typeField), modelId, {
    ...polymorphic,
    pair: { idColumnId, typeColumnId: typeField.id },
  });
}

/** `targetId` is one of the targets, or an ancestor of some. The others' has-many associations go. */
export function makePlain(design: Design, modelId: Id, link: Polymorphic, targetId: Id): Design {
  const lineage = new Lineage(design.models);
  const target = lineage.model(targetId);
  if (!target) return design;
  const kept = new Set([target, ...lineage.descendantsOf(target)].map((model) => model.id));
  const narrowed = link.targetIds
    .filter((id) => !kept.has(id))
    .reduce((result, id) => removeTarget(result, modelId, link, id), design);
  const pair = link.storage === "keys" ? undefined : link.pair;
  const plain: BelongsTo = { kind: "belongsTo", id: link.id, name: link.name, targetId };
  assign(plain, {
    required: link.required,
    index: link.index,
    onDelete: link.onDelete,
    columnIds: pair && [pair.idColumnId],
  });
  const changed = replaceAssociation(narrowed, modelId, plain);
  return pair ? withoutFields(changed, [pair.typeColumnId]) : changed;
}

export function setStorage(design: Design, modelId: Id, link: Polymorphic, storage: "pair" | "keys"): Design {
  if (storage === "pair") return updateAssociation(design, modelId, link.id, { storage: undefined });
  if (!link.pair) return updateAssociation(design, modelId, link.id, { storage });
  const { idColumnId, typeColumnId } = link.pair;
  const required = fieldById(design, idColumnId)?.required;
  const changed = updateAssociation(design, modelId, link.id, { storage, pair: undefined, index: undefined, required });
  return withoutFields(changed, [idColumnId, typeColumnId]);
}

/** The rules on these fields stay, for `outcomeOf` to carry over to the link's new columns or to list as lost. */
function withoutFields(design: Design, ids: Id[]): Design {
  return revise(design, ({ models }) => {
    for (const model of models) removeWhere(model.fields, ({ id }) => ids.includes(id));
  });
}

function replaceAssociation(design: Design, modelId: Id, association: Association): Design {
  return reviseModel(design, modelId, (model) => {
    model.associations = model.associations.map((other) => (other.id === association.id ? association : other));
  });
}

function fieldById(design: Design, id: Id): Field | undefined {
  return design.models.flatMap((model) => model.fields).find((field) => field.id === id);
}
