import type { Association, BelongsTo, Polymorphic } from "../association";
import type { Design } from "../design";
import { type Id, newId } from "../id";
import { plural, underscore } from "../inflection";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { isStandInName, lineOf, secondJoinNames, unusedLinkName, unusedMemberName } from "./names";
import { removeParts } from "./removal";
import { assignById, removeWhere, revise, reviseModel } from "./revise";
import { targetIdsOf } from "./ways";

export type LinkKind = "belongsTo" | "hasOne" | "hasMany" | "manyToMany" | "polymorphic";

/** Joins two models with an association of `from` that gets the id `id`, and with its other side. */
export function connect(design: Design, kind: LinkKind, fromId: Id, toId: Id, id: Id): Design {
  const [from, to] = [modelOf(design, fromId), modelOf(design, toId)];
  if (!from || !to) return design;
  switch (kind) {
    case "belongsTo":
      return addReader(addBelongsTo(design, from, to, id), "hasMany", to, from, id, newId());
    case "hasOne":
    case "hasMany": {
      const unread = to.associations.find(
        (other) => other.kind === "belongsTo" && other.targetId === fromId && !readerOf(from, other.id),
      );
      const inverseId = unread?.id ?? newId();
      return addReader(unread ? design : addBelongsTo(design, to, from, inverseId), kind, from, to, inverseId, id);
    }
    case "manyToMany":
      return addManyToMany(design, from, to, id);
    case "polymorphic":
      return addTarget(addAssociation(design, fromId, { kind, id, name: "subject", targetIds: [] }), fromId, id, toId);
  }
}

/** The association gets another name if its own is taken. */
export function addAssociation(design: Design, modelId: Id, association: Association): Design {
  const makesColumns =
    (association.kind === "polymorphic" && !association.pair) ||
    (association.kind === "belongsTo" && !association.columnIds);
  const name = unusedLinkName(design, modelId, association.name, makesColumns);
  return reviseModel(design, modelId, (model) => model.associations.push({ ...association, name }));
}

export function updateAssociation(design: Design, modelId: Id, id: Id, changes: Partial<Association>): Design {
  const changed = reviseModel(design, modelId, (model) => assignById(model.associations, id, changes));
  const was = modelOf(design, modelId)?.associations.find((link) => link.id === id)?.name;
  if (was === undefined || changes.name === undefined || !isStandInName(was)) return changed;
  // The other side was named after the stand-in, as `second_user_comments` is, and takes the real name with it.
  return revise(changed, ({ models }) => {
    for (const reader of models.flatMap((model) => model.associations))
      if (isReader(reader, id) && reader.name.startsWith(`${was}_`))
        reader.name = changes.name + reader.name.slice(was.length);
  });
}

/** Points a belongs-to at another model. Its other side moves there too, with the associations that go through that. */
export function retarget(design: Design, modelId: Id, link: BelongsTo, targetId: Id): Design {
  if (link.targetId === targetId) return design;
  const changed = updateAssociation(design, modelId, link.id, { targetId, targetColumnIds: undefined });
  const moving: Association[] = [];
  const left = modelOf(design, link.targetId)?.associations ?? [];
  const isMoving = (other: Association): boolean =>
    !moving.includes(other) &&
    (isReader(other, link.id) || ("throughId" in other && moving.some(({ id }) => id === other.throughId)));
  for (let next = left.find(isMoving); next; next = left.find(isMoving)) moving.push(next);
  const cleared = reviseModel(changed, link.targetId, ({ associations }) =>
    removeWhere(associations, ({ id }) => moving.some((other) => other.id === id)),
  );
  return moving.reduce((result, association) => addAssociation(result, targetId, association), cleared);
}

/** Adds a target to a polymorphic association, and the association by which the target reads it. */
export function addTarget(design: Design, modelId: Id, id: Id, targetId: Id): Design {
  const [owner, target] = [modelOf(design, modelId), modelOf(design, targetId)];
  const link = owner?.associations.find((association) => association.id === id);
  if (!owner || !target || link?.kind !== "polymorphic" || link.targetIds.includes(targetId)) return design;
  const changed = updateAssociation(design, modelId, id, { targetIds: [...link.targetIds, targetId] });
  // Where all targets have one, the link is unique, and a has-many would end that.
  const isOne =
    link.targetIds.length > 0 &&
    link.targetIds.every((other) => readerOf(modelOf(design, other), id)?.kind === "hasOne");
  return addReader(changed, isOne ? "hasOne" : "hasMany", target, owner, id, newId());
}

export function removeTarget(design: Design, modelId: Id, link: Polymorphic, targetId: Id): Design {
  const changed = updateAssociation(design, modelId, link.id, {
    targetIds: link.targetIds.filter((id) => id !== targetId),
  });
  const lineage = new Lineage(design.models);
  const target = lineage.model(targetId);
  // Its rows may still be pointed at as those of an ancestor or a subclass.
  if (target && lineOf(lineage, target).some((other) => other !== target && link.targetIds.includes(other.id)))
    return changed;
  const dependants = design.models.flatMap((model) =>
    model.associations.filter((other) =>
      "sourceId" in other
        ? other.sourceId === link.id && other.targetId === targetId
        : model.id === targetId && isReader(other, link.id),
    ),
  );
  return removeParts(
    changed,
    dependants.map(({ id }) => id),
  );
}

/** Lets `model` read the link `inverseId` of `owner`: as `comments`, or if that is taken as `editor_comments`. */
export function addReader(
  design: Design,
  kind: "hasOne" | "hasMany",
  model: Model,
  owner: Model,
  inverseId: Id,
  id: Id,
): Design {
  const stem = model.id === owner.id ? "child" : underscore(owner.name);
  const usual = kind === "hasMany" ? plural(stem) : stem;
  const role = modelOf(design, owner.id)?.associations.find((link) => link.id === inverseId)?.name;
  const isTaken = unusedMemberName(design, model.id, usual) !== usual;
  return addAssociation(design, model.id, {
    kind,
    id,
    name: isTaken && role ? `${role}_${usual}` : usual,
    targetId: owner.id,
    inverseId,
  });
}

/** The model's has-one or has-many that reads this link. */
export function readerOf(model: Model | undefined, linkId: Id): Association | undefined {
  return model?.associations.find((association) => isReader(association, linkId));
}

/** What a has-one or has-many of the model could read: each link to it or an ancestor, with each model whose rows hold that link. */
export function linksTo(lineage: Lineage, model: Model): { holder: Model; link: BelongsTo | Polymorphic }[] {
  const line = new Set([model, ...lineage.ancestorsOf(model)].map(({ id }) => id));
  return lineage.models.flatMap((owner) =>
    owner.associations.flatMap((link) =>
      (link.kind === "belongsTo" || link.kind === "polymorphic") && targetIdsOf(link).some((id) => line.has(id))
        ? [owner, ...lineage.descendantsOf(owner)]
            .filter((holder) => lineage.baseOf(holder))
            .map((holder) => ({ holder, link }))
        : [],
    ),
  );
}

function isReader(association: Association, linkId: Id): boolean {
  return "inverseId" in association && association.inverseId === linkId;
}

/** Takes over a field such as `person_id` that the model already has, as an imported table without a foreign key does. */
function addBelongsTo(design: Design, from: Model, to: Model, id: Id): Design {
  const name = from === to ? "parent" : underscore(to.name);
  const adopted = new Set(from.associations.flatMap((other) => (other.kind === "belongsTo" && other.columnIds) || []));
  const keyIds = from.key?.kind === "columns" && from.key.columnIds.length === 1 ? from.key.columnIds : [];
  const field = from.fields.find(
    (other) => other.name === `${name}_id` && !other.virtual && !adopted.has(other.id) && !keyIds.includes(other.id),
  );
  return addAssociation(design, from.id, {
    kind: "belongsTo",
    id,
    name,
    targetId: to.id,
    ...(field && { columnIds: [field.id] }),
  });
}

function addManyToMany(design: Design, from: Model, to: Model, id: Id): Design {
  const usual = plural(underscore(from.name));
  const inverseName = unusedLinkName(design, to.id, usual, false);
  const name = unusedLinkName(design, from.id, from === to ? `related_${usual}` : plural(underscore(to.name)), false);
  const joins = (model: Model, other: Model): boolean =>
    model.associations.some((link) => link.kind === "manyToMany" && link.targetId === other.id);
  const isSecond = joins(from, to) || joins(to, from);
  return addAssociation(design, from.id, {
    kind: "manyToMany",
    id,
    name,
    targetId: to.id,
    ...(inverseName !== usual && { inverseName }),
    ...(isSecond && secondJoinNames(from, name)),
  });
}

function modelOf(design: Design, id: Id): Model | undefined {
  return design.models.find((model) => model.id === id);
}
