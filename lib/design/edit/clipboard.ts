import { type Design, emptyDesign, type Position } from "../design";
import type { Field } from "../field";
import { type Id, newId } from "../id";
import type { Model } from "../model";
import { partsOf } from "../parts";
import { unusedMemberName, unusedName } from "./names";
import { replaceIds } from "./references";
import { removeParts } from "./removal";
import { assign, revise, reviseModel } from "./revise";

/** These models and enums as a design of their own, with the enums that their fields use. */
export function copyParts(design: Design, ids: readonly Id[], positions: Record<Id, Position>): Design {
  const models = design.models.filter(({ id }) => ids.includes(id));
  const used = new Set(
    models.flatMap((model) => model.fields.flatMap(({ type }) => (type.kind === "enum" ? type.enumId : []))),
  );
  return {
    ...emptyDesign(design.name),
    models,
    enums: design.enums.filter(({ id }) => ids.includes(id) || used.has(id)),
    layout: { positions: Object.fromEntries(Object.entries(positions).filter(([id]) => ids.includes(id))) },
  };
}

/**
 * Adds a copy with new ids and free names, and gives the new id of each copied model and enum.
 * Links among the copies point at the copies. Links to other models stay where the design has those models.
 */
export function pasteParts(design: Design, copied: Design): { design: Design; newIds: Map<Id, Id> } {
  const present = new Set([...design.models, ...design.enums].map(({ id }) => id));
  const enums = copied.enums.filter(({ id }) => !present.has(id) || copied.models.length === 0);
  const parts = partsOf({ models: copied.models, enums, definitions: [] });
  const newIds = new Map(parts.map(({ id }) => [id, newId()]));
  const copy = replaceIds({ models: copied.models, enums }, newIds);
  const pasted = revise(design, (draft) => {
    for (const model of copy.models) {
      const name = unusedName(
        model.name,
        draft.models.map((other) => other.name),
      );
      if (name !== model.name) forgetPhysicalNames(model);
      draft.models.push({ ...model, name });
    }
    for (const item of copy.enums)
      draft.enums.push({
        ...item,
        name: unusedName(
          item.name,
          draft.enums.map((other) => other.name),
        ),
      });
  });
  return { design: removeParts(pasted, looseEnds(copy.models, present)), newIds };
}

/** Adds a copy of a field under a free name: after the field `afterId`, or else last. It gets a column and a sequence of its own. */
export function pasteField(design: Design, modelId: Id, copied: Field, afterId?: Id): Design {
  const field = { ...structuredClone(copied), name: unusedMemberName(design, modelId, copied.name) };
  assign(field, { column: undefined });
  forgetSequenceName(field);
  return reviseModel(design, modelId, ({ fields }) => {
    fields.splice(fields.findIndex(({ id }) => id === afterId) + 1 || fields.length, 0, field);
  });
}

function forgetSequenceName({ generation }: Field): void {
  if (generation && "sequence" in generation && generation.sequence) assign(generation.sequence, { name: undefined });
}

/** Names that the original already holds in its schema. */
function forgetPhysicalNames(model: Model): void {
  assign(model, { table: undefined, storedAs: undefined });
  for (const named of [...model.indexes, ...model.constraints]) assign(named, { name: undefined });
  if (model.key?.kind === "columns") assign(model.key, { name: undefined });
  model.fields.forEach(forgetSequenceName);
  for (const association of model.associations)
    if (association.kind === "manyToMany") assign(association, { joinTable: undefined });
}

/** Models that the copies name but the design lacks, and associations that read a link to the original. */
function looseEnds(copies: Model[], present: Set<Id>): Id[] {
  const ids = new Set(copies.map(({ id }) => id));
  const associations = copies.flatMap((model) => model.associations);
  const named = [
    ...copies.flatMap((model) => [...(model.parentId ? [model.parentId] : []), ...(model.options?.inheritsIds ?? [])]),
    ...associations.flatMap((association) =>
      association.kind === "polymorphic" ? association.targetIds : association.targetId,
    ),
  ];
  return [
    ...named.filter((id) => !ids.has(id) && !present.has(id)),
    ...associations
      .filter((association) => "inverseId" in association && !ids.has(association.targetId))
      .map(({ id }) => id),
  ];
}
