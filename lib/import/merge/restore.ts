import { definitionKey } from "../../design/definition";
import type { Design } from "../../design/design";
import { removeParts } from "../../design/edit/removal";
import type { Id } from "../../design/id";
import type { Model } from "../../design/model";
import { shareUnchanged } from "../../design/same";
import { idsIn } from "./ids";

/** The merged design, in which each of these parts is as the existing one has it: back, unchanged, or not there. */
export function withPartsOf(existing: Design, merged: Design, ids: ReadonlySet<Id>): Design {
  if (ids.size === 0) return merged;
  const restored = <Part extends { id: Id }>(
    was: Part[],
    is: Part[],
    change = (old: Part, _now: Part) => old,
  ): Part[] => {
    const earlier = new Map(was.map((part) => [part.id, part]));
    const parts = is.map((part) => {
      const old = earlier.get(part.id);
      return old && ids.has(part.id) ? change(old, part) : part;
    });
    for (const [place, part] of was.entries())
      if (ids.has(part.id) && !is.some(({ id }) => id === part.id)) parts.splice(place, 0, part);
    return parts;
  };
  const earlier = new Map(existing.models.map((model) => [model.id, model]));
  const withMembers = (model: Model, old: Model): Model => ({
    ...model,
    fields: restored(old.fields, model.fields),
    associations: restored(old.associations, model.associations),
    indexes: restored(old.indexes, model.indexes),
    constraints: restored(old.constraints, model.constraints),
  });
  const models = restored(existing.models, merged.models, (old, { fields, associations, indexes, constraints }) => ({
    ...old,
    fields,
    associations,
    indexes,
    constraints,
  })).map((model) => withMembers(model, earlier.get(model.id) ?? model));
  const definitions = restored(existing.definitions, merged.definitions);
  const parts = { models, enums: restored(existing.enums, merged.enums), definitions };

  const [inMerged, inExisting, inResult] = [idsIn(merged), idsIn(existing), idsIn({ ...merged, ...parts })];
  const isBack = (id: string): boolean => {
    const [owner = ""] = id.split(".");
    return inResult.has(owner) && !inMerged.has(owner);
  };
  const notesOn = <Value>(was: Record<string, Value> = {}, is: Record<string, Value> = {}): Record<string, Value> => ({
    ...is,
    ...Object.fromEntries(Object.entries(was).filter(([id]) => isBack(id))),
  });
  const listed = new Set(definitions.map(definitionKey));
  const design: Design = {
    ...merged,
    ...parts,
    ignore: ids.has("") ? existing.ignore : merged.ignore,
    ...(ids.has("") && (existing.access ?? merged.access) && { access: existing.access ?? {} }),
    removedDefinitions: merged.removedDefinitions.filter((definition) => !listed.has(definitionKey(definition))),
    formerNames: notesOn(existing.formerNames, merged.formerNames),
    answers: notesOn(existing.answers, merged.answers),
    adopt: (existing.adopt ?? merged.adopt) && notesOn(existing.adopt, merged.adopt),
    layout: { ...existing.layout, positions: { ...merged.layout.positions, ...existing.layout.positions } },
  };
  const gone = [...inExisting].filter((id) => !inResult.has(id));
  const unwanted = [...ids].filter((id) => inMerged.has(id) && !inExisting.has(id));
  // A definition that the user does not take over is not one that they deleted, so no upgrade may drop it.
  const cleaned = { ...removeParts(design, [...gone, ...unwanted]), removedDefinitions: design.removedDefinitions };
  return shareUnchanged(existing, cleaned);
}
