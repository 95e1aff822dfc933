import { type Definition, definitionKindWords } from "../definition";
import type { Design } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { type Member, membersOf } from "../parts";
import { boundDefinitions } from "./bound-definitions";
import { withDependants } from "./dependants";
import { removeParts } from "./removal";

/** What else a deletion takes or changes, each in a few words. The members of a model whose table goes too go unsaid. */
export function consequencesOf(design: Design, ids: readonly Id[], heirs: ReadonlyMap<Id, Id> = new Map()): string[] {
  const { attached, mentioning } = boundDefinitions(design, withDependants(design, ids));
  const named = ({ kind, name }: Definition): string => `The ${definitionKindWords(kind)} ${name}`;
  const lostFields = successionsOf(design, ids).flatMap(({ model }) =>
    model.fields.map((field) => `${describe(model, field)} is deleted`),
  );
  return [
    ...new Set([
      ...lostFields,
      ...changesToModels(design, ids, heirs),
      ...mentioning.map((definition) => `${named(definition)} stays, but its SQL names what is deleted`),
      ...attached.map((definition) => `${named(definition)} is deleted`),
    ]),
  ];
}

/** The subclasses that go while their table stays, each with what its rows could become, nearest ancestor first. */
export function successionsOf(design: Design, ids: readonly Id[]): { model: Model; candidates: Model[] }[] {
  const [lineage, gone] = [new Lineage(design.models), withDependants(design, ids)];
  return design.models.flatMap((model) => {
    const base = lineage.baseOf(model);
    if (!gone.has(model.id) || model.abstract || !base || gone.has(base.id)) return [];
    const kinds = lineage.kindsOf(base).filter(({ id }) => !gone.has(id));
    return [
      {
        model,
        candidates: [
          ...new Set([...lineage.ancestorsOf(model).filter((ancestor) => kinds.includes(ancestor)), ...kinds]),
        ],
      },
    ];
  });
}

function changesToModels(design: Design, ids: readonly Id[], heirs: ReadonlyMap<Id, Id>): string[] {
  const left = new Map(removeParts(design, ids, heirs).models.map((model) => [model.id, model]));
  const names = new Map(design.models.map((model) => [model.id, model.name]));
  return design.models.flatMap((model): string[] => {
    const after = left.get(model.id);
    if (after === model) return [];
    if (!after) return ids.includes(model.id) ? [] : [`The subclass ${model.name} is deleted`];
    const kept = new Map(membersOf(after).map((member) => [member.id, member]));
    const changes = membersOf(model).flatMap((member) => {
      const now = kept.get(member.id);
      if (!now) return ids.includes(member.id) ? [] : `${describe(model, member)} is deleted`;
      if ("type" in member && "type" in now && member.type.kind !== now.type.kind)
        return `${model.name}.${member.name} becomes text`;
      if ("targetId" in member && "targetId" in now && member.targetId !== now.targetId)
        return `${model.name}.${member.name} points at ${names.get(now.targetId)}`;
      return "targetIds" in member && now !== member ? `${model.name}.${member.name} loses a target` : [];
    });
    if (after.parentId !== model.parentId)
      changes.push(`${model.name} loses what it inherited from ${names.get(model.parentId ?? "")}`);
    if (after.key !== model.key) changes.push(`The primary key of ${model.name} loses a column`);
    return changes;
  });
}

function describe(model: Model, member: Member): string {
  if ("keys" in member) return member.name ? `The index ${member.name}` : `An index of ${model.name}`;
  if (model.constraints.some(({ id }) => id === member.id))
    return member.name ? `The constraint ${member.name}` : `A constraint of ${model.name}`;
  return `${model.name}.${member.name}`;
}
