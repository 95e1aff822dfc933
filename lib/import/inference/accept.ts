import type { Design } from "../../design/design";
import { addAssociation, addReader, addTarget } from "../../design/edit/associations";
import { moveField } from "../../design/edit/fields";
import { unusedModelName } from "../../design/edit/names";
import { assign, removeWhere, revise, reviseModel } from "../../design/edit/revise";
import { type Id, newId } from "../../design/id";
import { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { storedValueOf } from "../../design/naming";
import { readAsManyToMany } from "./many-to-many";
import type { NewTarget, PolymorphicPair, Proposal, Subclasses } from "./proposal";

/**
 * The design with these proposals taken up. The models adopt the columns that are there, so it compiles to the same tables.
 * One that no longer fits the design is passed over.
 */
export function acceptProposals(design: Design, proposals: Proposal[]): Design {
  // A pair's columns may turn out to be a subclass's, and then the association moves with them.
  const order: Proposal["kind"][] = ["polymorphic", "target", "manyToMany", "subclasses", "subclass"];
  return proposals.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)).reduce(accept, design);
}

function accept(design: Design, proposal: Proposal): Design {
  const model = design.models.find(({ id }) => id === proposal.modelId);
  if (!model) return design;
  switch (proposal.kind) {
    case "subclasses":
      return withSubclasses(design, model, proposal);
    case "polymorphic":
      return withPolymorphic(design, model, proposal);
    case "subclass":
      return withSubclass(design, model, proposal.name, proposal.value).design;
    case "target":
      return withTarget(design, model, proposal);
    case "manyToMany":
      return readAsManyToMany(design, model, proposal.linkIds);
  }
}

function withSubclasses(design: Design, base: Model, { typeFieldId, baseValue, subclasses }: Subclasses): Design {
  if (base.typeColumn || !base.fields.some(({ id }) => id === typeFieldId)) return design;
  let result = reviseModel(design, base.id, (model) => {
    model.typeColumn = { columnId: typeFieldId, index: false };
    if (baseValue !== undefined) storeAs(model, baseValue);
  });
  for (const { name, value, fieldIds } of subclasses) {
    const added = withSubclass(result, base, name, value);
    result = fieldIds.reduce((moved, id) => moveField(moved, base.id, id, added.id), added.design);
    result = withLinksMoved(result, base, added.id, fieldIds);
  }
  return result;
}

function withSubclass(design: Design, base: Model, name: string, value: string): { design: Design; id: Id } {
  const known = new Lineage(design.models).descendantsOf(base).find((model) => storedValueOf(model) === value);
  if (known) return { design, id: known.id };
  const isTaken = design.models.some((model) => model.name === name);
  const subclass: Model = {
    id: newId(),
    name: unusedModelName(design, isTaken ? name + base.name : name),
    parentId: base.id,
    fields: [],
    associations: [],
    indexes: [],
    constraints: [],
  };
  storeAs(subclass, value);
  return { design: { ...design, models: [...design.models, subclass] }, id: subclass.id };
}

function withTarget(design: Design, owner: Model, { linkId, targetId, value }: NewTarget): Design {
  const added = addTarget(design, owner.id, linkId, targetId);
  return added === design || value === undefined
    ? added
    : reviseModel(added, targetId, (model) => storeAs(model, value));
}

/** An association whose columns are all a subclass's own is that subclass's. */
function withLinksMoved(design: Design, base: Model, subclassId: Id, fieldIds: Id[]): Design {
  const moving = base.associations.filter((link) => {
    const columnIds =
      link.kind === "belongsTo" ? link.columnIds : link.kind === "polymorphic" && Object.values(link.pair ?? {});
    return columnIds && columnIds.length > 0 && columnIds.every((id) => fieldIds.includes(id));
  });
  const isMoving = (id: Id): boolean => moving.some((link) => link.id === id);
  if (moving.length === 0) return design;
  return revise(design, (draft) => {
    for (const model of draft.models) {
      if (model.id === base.id) removeWhere(model.associations, ({ id }) => isMoving(id));
      for (const reader of model.associations)
        if ("inverseId" in reader && isMoving(reader.inverseId)) reader.targetId = subclassId;
      if (model.id === subclassId) model.associations.push(...moving);
    }
  });
}

function withPolymorphic(
  design: Design,
  owner: Model,
  { name, idFieldId, typeFieldId, targets }: PolymorphicPair,
): Design {
  const hasFields = [idFieldId, typeFieldId].every((id) => owner.fields.some((field) => field.id === id));
  const isDone = owner.associations.some(
    (link) => link.kind === "polymorphic" && link.pair?.typeColumnId === typeFieldId,
  );
  if (!hasFields || isDone) return design;
  const id = newId();
  const models = design.models.filter((model) => targets.some(({ modelId }) => modelId === model.id));
  let result = addAssociation(design, owner.id, {
    kind: "polymorphic",
    id,
    name,
    targetIds: models.map((model) => model.id),
    ...(targets.some(({ value }) => value === undefined) && { stores: "subclass" }),
    pair: { idColumnId: idFieldId, typeColumnId: typeFieldId },
    index: false,
  });
  for (const model of models) result = addReader(result, "hasMany", model, owner, id, newId());
  for (const { modelId, value } of targets)
    if (value !== undefined) result = reviseModel(result, modelId, (model) => storeAs(model, value));
  return result;
}

function storeAs(model: Model, value: string): void {
  assign(model, { storedAs: value === model.name ? undefined : value });
}
