import { type Design, type DesignEnum, emptyDesign, type Position } from "../design";
import type { Field } from "../field";
import { type Id, newId } from "../id";
import type { Model } from "../model";
import { partsOf } from "../parts";
import { isSame } from "../same";
import { secondJoinNames, unusedLinkName, unusedMemberName, unusedName } from "./names";
import { replaceIds } from "./references";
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

export interface PasteOptions {
  /** Enums to copy even though the design has them. */
  doubledIds?: readonly Id[];
  /** For what was cut: a part keeps its id if that is free, and with it its table and rows. */
  keepsIds?: boolean;
}

/**
 * The copied parts with the ids and names that they can have in this design, and the new id of each. An enum that the
 * design already has is used, and not copied. Links to models outside the copy are left as they are.
 */
export function copyFor(
  design: Design,
  copied: Design,
  options: PasteOptions = {},
): { copy: Design; newIds: Map<Id, Id> } {
  const { doubledIds = copied.models.length === 0 ? copied.enums.map(({ id }) => id) : [], keepsIds } = options;
  const twins = new Map(
    copied.enums.flatMap((item) => {
      const twin = doubledIds.includes(item.id) ? undefined : twinOf(design, item);
      return twin ? [[item.id, twin.id] as const] : [];
    }),
  );
  const parts = { models: copied.models, enums: copied.enums.filter(({ id }) => !twins.has(id)), definitions: [] };
  const taken = new Set(partsOf(design).map(({ id }) => id));
  const newIds = new Map(partsOf(parts).map(({ id }) => [id, keepsIds && !taken.has(id) ? id : newId()]));
  return { copy: { ...emptyDesign(copied.name), ...replaceIds(parts, new Map([...newIds, ...twins])) }, newIds };
}

/** The copy with a free name for each model and enum whose own the design has. */
export function withFreeNames(design: Design, copy: Design): Design {
  const [modelNames, enumNames] = [design.models, design.enums].map((parts) => new Set(parts.map(({ name }) => name)));
  const take = (name: string, taken = new Set<string>()): string => {
    // The copy of Pet2 is Pet3, and not Pet22.
    const stem = name.replace(/\d+$/, "");
    const free = unusedName(taken.has(name) && taken.has(stem) ? stem : name, taken);
    taken.add(free);
    return free;
  };
  return revise(copy, ({ models, enums }) => {
    for (const model of models) {
      const name = take(model.name, modelNames);
      if (name !== model.name) forgetPhysicalNames(model);
      model.name = name;
    }
    for (const item of enums) item.name = take(item.name, enumNames);
  });
}

/** One field, with its enum if it has one. */
export interface CopiedField {
  field: Field;
  enums: DesignEnum[];
}

export function copyField(design: Design, field: Field): CopiedField {
  const { type } = field;
  return { field, enums: design.enums.filter(({ id }) => type.kind === "enum" && id === type.enumId) };
}

/** Adds a copy of a field under a free name: after the field `afterId`, or else last. It gets a column and a sequence of its own. */
export function pasteField(design: Design, modelId: Id, copied: CopiedField, id: Id, afterId?: Id): Design {
  const carrier: Model = {
    id: modelId,
    name: "",
    fields: [copied.field],
    associations: [],
    indexes: [],
    constraints: [],
  };
  const { copy } = copyFor(design, { ...emptyDesign(""), models: [carrier], enums: copied.enums });
  const { models, enums } = withFreeNames(design, copy);
  const field = {
    ...structuredClone(models[0]?.fields[0] ?? copied.field),
    id,
    name: unusedMemberName(design, modelId, copied.field.name),
  };
  if (
    field.name !== copied.field.name ||
    design.models.some(({ fields }) => fields.some((other) => other.id === copied.field.id))
  ) {
    assign(field, { column: undefined });
    forgetSequenceName(field);
  }
  return reviseModel(design, modelId, ({ fields }, draft) => {
    fields.splice(fields.findIndex((other) => other.id === afterId) + 1 || fields.length, 0, field);
    draft.enums.push(...enums);
  });
}

/** Adds a copy of an association, index or constraint to its own model. */
export function duplicateMember(design: Design, modelId: Id, memberId: Id, id: Id): Design {
  return reviseModel(design, modelId, (model) => {
    const copyOf = <Member extends { id: Id }>(members: Member[]): Member[] =>
      members
        .filter((member) => member.id === memberId)
        .map((member) => ({ ...JSON.parse(JSON.stringify(member)), id }));
    for (const link of copyOf(model.associations)) {
      const name = unusedLinkName(design, modelId, link.name, link.kind === "belongsTo" || link.kind === "polymorphic");
      // It gets columns, or a join table, of its own.
      if (link.kind === "belongsTo") assign(link, { column: undefined, columnIds: undefined, index: undefined });
      if (link.kind === "belongsTo" && link.foreignKey) assign(link.foreignKey, { name: undefined });
      if (link.kind === "polymorphic") assign(link, { pair: undefined, index: undefined });
      if (link.kind === "manyToMany") assign(link, secondJoinNames(model, name));
      model.associations.push({ ...link, name });
    }
    const unnamed = <Rule extends { name?: string }>({ name: _name, ...rule }: Rule): Rule => rule as Rule;
    model.indexes.push(...copyOf(model.indexes).map(unnamed));
    model.constraints.push(...copyOf(model.constraints).map(unnamed));
  });
}

/** The design's own enum that is this one, or has its name and all its labels. */
function twinOf({ enums }: Design, item: DesignEnum): DesignEnum | undefined {
  const hasLabels = (other: DesignEnum): boolean =>
    item.labels.every(({ name }) => other.labels.some((label) => label.name === name));
  const isNamedAlike = (other: DesignEnum): boolean => isSame([other.schema, other.name], [item.schema, item.name]);
  return enums.find(({ id }) => id === item.id) ?? enums.find((other) => isNamedAlike(other) && hasLabels(other));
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
