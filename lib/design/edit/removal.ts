import { definitionKey } from "../definition";
import type { Design, Sheet } from "../design";
import { derivedId, type Id } from "../id";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { storedValueOf, tableNameOf } from "../naming";
import type { Member } from "../parts";
import { nameOfDefinition } from "./definitions";
import { withDependants } from "./dependants";
import { restsOn } from "./references";
import { assign, removeWhere, revise } from "./revise";

/**
 * Deletes models, their members, enums, definitions, notes and groups, with all that rests on them.
 * `heirs` says what the rows of each deleted subclass become; links to it then point at its heir.
 */
export function removeParts(design: Design, ids: readonly Id[], heirs: ReadonlyMap<Id, Id> = new Map()): Design {
  if (ids.length === 0) return design;
  const handedOver = handOver(design, heirs);
  const gone = withDependants(handedOver, ids);
  const isGone = ({ id }: { id: Id }): boolean => gone.has(id);
  const lineage = new Lineage(design.models);
  return revise(handedOver, (draft) => {
    for (const definition of design.definitions.filter((one) => isGone(one) && !one.external)) {
      removeWhere(draft.removedDefinitions, (other) => definitionKey(other) === definitionKey(definition));
      draft.removedDefinitions.push(nameOfDefinition(definition));
    }
    // In a schema that the design shares with it, what was external would otherwise count as deleted.
    const externals = [...design.models, ...design.enums].filter((part) => part.external && isGone(part));
    for (const part of externals) {
      const name = `${part.schema ?? "public"}.${"labels" in part ? part.name : tableNameOf(part)}`;
      const isShared =
        part.schema === undefined || design.models.some((own) => !own.external && own.schema === part.schema);
      if (isShared && !draft.ignore.includes(name)) draft.ignore.push(name);
    }
    removeWhere(draft.models, isGone);
    removeWhere(draft.enums, isGone);
    removeWhere(draft.definitions, isGone);
    for (const model of draft.models) {
      const original = lineage.model(model.id);
      if (original && restsOn(model.parentId, gone))
        assign(model, { parentId: lineage.ancestorsOf(original).find((other) => !isGone(other))?.id });
      cleanModel(model, gone);
    }
    if (draft.retiredModels) removeWhere(draft.retiredModels, ({ becomesId }) => gone.has(becomesId));
    // A retired subclass keeps its former stored values: rows may still hold them.
    const retired = new Set(draft.retiredModels?.map(({ id }) => derivedId(id, "stored")));
    for (const map of [draft.formerNames, draft.answers, draft.adopt ?? {}])
      for (const id of Object.keys(map)) if (restsOn(id, gone) && !retired.has(id)) delete map[id];
    for (const sheet of [draft.layout, ...(draft.layout.diagrams ?? [])]) cleanSheet(sheet, gone);
    for (const diagram of draft.layout.diagrams ?? []) removeWhere(diagram.modelIds, (id) => gone.has(id));
    removeWhere(draft.layout.unfoldedIds ?? [], (id) => gone.has(id));
  });
}

function handOver(design: Design, heirs: ReadonlyMap<Id, Id>): Design {
  if (heirs.size === 0) return design;
  const heirOf = (id: Id): Id => heirs.get(id) ?? id;
  return revise(design, (draft) => {
    const retiring = design.models
      .filter(({ id }) => heirs.has(id))
      .map((model) => ({ id: model.id, storedAs: storedValueOf(model), becomesId: model.id }));
    draft.retiredModels = [...(design.retiredModels ?? []), ...retiring].map((entry) => ({
      ...entry,
      becomesId: heirOf(entry.becomesId),
    }));
    for (const association of draft.models.flatMap((model) => model.associations)) {
      if (association.kind === "belongsTo" || association.kind === "manyToMany")
        association.targetId = heirOf(association.targetId);
      // With real foreign keys each target has a column of its own, which goes with it.
      if (
        association.kind === "polymorphic" &&
        association.storage !== "keys" &&
        association.targetIds.some((id) => heirs.has(id))
      )
        association.targetIds = [...new Set(association.targetIds.map(heirOf))];
    }
  });
}

function cleanModel(model: Model, gone: Set<Id>): void {
  const prune = (ids: string[] | undefined): void => removeWhere(ids ?? [], (id) => restsOn(id, gone));
  for (const list of [model.fields, model.associations, model.indexes, model.constraints])
    removeWhere<Member>(list, ({ id }) => gone.has(id));
  for (const field of model.fields) {
    if (field.type.kind === "enum" && gone.has(field.type.enumId)) {
      field.type = { kind: "sql", name: "text", ...(field.type.array && { array: true }) };
      // Such a default is a cast to the enum.
      if (field.default?.kind === "expression") assign(field, { default: undefined });
    }
  }
  for (const association of model.associations) if (association.kind === "polymorphic") prune(association.targetIds);
  prune(model.options?.inheritsIds);
  const identity = model.options?.replicaIdentity;
  if (model.options && typeof identity === "object" && restsOn(identity.ruleId, gone))
    model.options.replicaIdentity = "default";
  pruneColumns(model, (id) => restsOn(id, gone));
}

/** Takes lost columns off those lists of a drafted model that can do without them. */
export function pruneColumns(model: Model, isLost: (id: string) => boolean): void {
  const prune = (ids: string[] | undefined): void => removeWhere(ids ?? [], isLost);
  for (const list of [model.access?.columns, model.access?.sequences])
    removeWhere<{ columnId: string }>(list ?? [], ({ columnId }) => isLost(columnId));
  for (const { validations = [] } of model.fields)
    for (const validation of validations) if (validation.kind === "uniqueness") prune(validation.scopeIds);
  for (const { values } of model.rows ?? []) for (const id of Object.keys(values)) if (isLost(id)) delete values[id];
  for (const rule of [...model.indexes, ...model.constraints]) if ("include" in rule) prune(rule.include);
  for (const grants of [model.access?.columns, model.access?.sequences])
    removeWhere<{ columnId: string }>(grants ?? [], ({ columnId }) => isLost(columnId));
  if (model.typeColumn?.columnId !== undefined && isLost(model.typeColumn.columnId))
    assign(model, { typeColumn: undefined });
  if (model.key?.kind === "columns") {
    prune(model.key.columnIds);
    prune(model.key.include);
    if (model.key.columnIds.length === 0) model.key = { kind: "none" };
  }
}

function cleanSheet(sheet: Sheet, gone: Set<Id>): void {
  for (const id of gone) delete sheet.positions[id];
  for (const { modelIds, otherIds = [] } of sheet.groups ?? [])
    for (const ids of [modelIds, otherIds]) removeWhere(ids, (id) => gone.has(id));
  removeWhere(sheet.groups ?? [], (group) => gone.has(group.id) || group.modelIds.length === 0);
  removeWhere(sheet.notes ?? [], (note) => gone.has(note.id));
}
