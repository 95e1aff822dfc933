import type { Design } from "../../design/design";
import { familyOf } from "../../design/edit/names";
import { type ColumnId, type Id, newId } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import type { ModelConstraint, ModelIndex, ModelIndexKey } from "../../design/rule";
import { isSame, shareUnchanged } from "../../design/same";
import { cachedCompilation } from "../compile/cache";
import { holderIdOf, mapModelSql } from "../references/model-sql";
import { type LinkStorage, storageOf, translateSql } from "./link-storage";

/**
 * Carries indexes, unique rules and checks over to a link's new columns, when it turns polymorphic or plain, changes
 * its storage, or gains a foreign key. `mergedIds` are the rules for single targets that one rule now stands for.
 */
export function followLinks(before: Design, after: Design): { design: Design; mergedIds: Set<Id> } {
  const [old, next] = [cachedCompilation(before), cachedCompilation(after)];
  const mergedIds = new Set<Id>();
  let { models } = after;
  for (const owner of after.models) {
    const earlier = old.lineage.model(owner.id)?.associations;
    for (const link of earlier === owner.associations ? [] : owner.associations) {
      const was = earlier?.find(({ id }) => id === link.id);
      if (!(link.kind === "belongsTo" || link.kind === "polymorphic")) continue;
      const from =
        was && ("targetIds" in was || was.kind === "belongsTo") && storageOf(old, holderIdOf(old, owner.id), was);
      const holderId = holderIdOf(next, owner.id);
      const to = storageOf(next, holderId, link);
      if (!from || !to || isSame([...from.names.keys()], [...to.names.keys()])) continue;
      // A link that is pointed at another field leaves the rules of the first one, which is still there, alone.
      const stays = [...from.names.keys()].every((id) => next.columnOf(holderId, id));
      if (stays && from.form === to.form && to.form !== "keys") continue;
      const family = new Set(familyOf(next.lineage, owner).map(({ id }) => id));
      models = models.map((model) => (family.has(model.id) ? carryOver(model, from, to, mergedIds) : model));
    }
  }
  return { design: models === after.models ? after : shareUnchanged(after, { ...after, models }), mergedIds };
}

function carryOver(model: Model, from: LinkStorage, to: LinkStorage, mergedIds: Set<Id>): Model {
  const withNewColumns = (ids: ColumnId[]): ColumnId[] =>
    replaceGroup(ids, [...from.names.keys()], [...to.names.keys()], (id) => id) ?? ids;
  const indexes = regroup(model.indexes, from, to, mergedIds, (index, old, fresh) => {
    const keys = replaceGroup(
      index.keys,
      old,
      fresh.map((columnId) => ({ columnId })),
      columnIdOf,
    );
    return keys && { ...index, keys };
  });
  const constraints = regroup<ModelConstraint>(model.constraints, from, to, mergedIds, (rule, old, fresh) => {
    const columnIds = rule.kind === "unique" && replaceGroup(rule.columnIds, old, fresh, (id) => id);
    return columnIds ? { ...rule, columnIds } : undefined;
  });
  const carried = mapModelSql({ ...model, indexes, constraints }, ({ sql }) => translateSql(sql, from, to));
  const { key } = model;
  return {
    ...carried,
    ...(key?.kind === "columns" &&
      to.groups.length === 1 && { key: { ...key, columnIds: withNewColumns(key.columnIds) } }),
    indexes: carried.indexes.map((index) => ({ ...index, keys: index.keys.map((one) => carryKey(one, from, to)) })),
    fields: carried.fields.map((field) => ({
      ...field,
      ...(field.validations && {
        validations: field.validations.map((rule) =>
          rule.kind === "uniqueness" && rule.scopeIds ? { ...rule, scopeIds: withNewColumns(rule.scopeIds) } : rule,
        ),
      }),
    })),
  };
}

/** Rules that are alike but for their group, one for each old group, become one for each new group. */
function regroup<Rule extends ModelIndex | ModelConstraint>(
  rules: Rule[],
  from: LinkStorage,
  to: LinkStorage,
  mergedIds: Set<Id>,
  moved: (rule: Rule, old: ColumnId[], fresh: ColumnId[]) => Rule | undefined,
): Rule[] {
  const shapeOf = (rule: Rule, group: ColumnId[]): Rule | undefined => {
    const shape = moved(rule, group, ["the link"]);
    return shape && { ...shape, id: "", name: undefined, comment: undefined };
  };
  const replacements = new Map<Rule, Rule[]>();
  const [firstGroup] = from.groups;
  for (const rule of rules) {
    const shape = firstGroup && shapeOf(rule, firstGroup.columnIds);
    // All rows of the other targets have NULL in one target's column, and would count as equal.
    const countsNulls = "nullsNotDistinct" in rule && rule.nullsNotDistinct && to.groups.length > 1;
    if (!shape || countsNulls) continue;
    const alike = from.groups.flatMap(({ columnIds }, place) => {
      const found =
        place === 0
          ? rule
          : rules.find((other) => !replacements.has(other) && isSame(shapeOf(other, columnIds), shape));
      return found ? { found, columnIds } : [];
    });
    if (alike.length < from.groups.length) continue;
    const made = to.groups.flatMap(({ columnIds, targetName = "" }, place): Rule | [] => {
      const kept = alike.find((other) => isSame(other.columnIds, columnIds));
      if (kept) return kept.found;
      const copy = moved(rule, firstGroup.columnIds, columnIds) ?? rule;
      if (place === 0 && from.form !== to.form) return copy;
      return { ...copy, id: newId(), ...(rule.name && { name: `${rule.name}_${underscore(targetName)}` }) };
    });
    for (const { found } of alike) {
      replacements.set(found, found === rule ? made : []);
      if (!made.some(({ id }) => id === found.id)) mergedIds.add(found.id);
    }
  }
  return rules.flatMap((rule) => replacements.get(rule) ?? rule);
}

/** The items with `fresh` in the place of the group's columns, or nothing unless they hold the whole group. */
function replaceGroup<Item>(
  items: Item[],
  group: ColumnId[],
  fresh: Item[],
  idOf: (item: Item) => ColumnId | undefined,
): Item[] | undefined {
  const places = group.map((id) => items.findIndex((item) => idOf(item) === id));
  if (places.includes(-1)) return undefined;
  const isReplaced = (item: Item, place: number): boolean =>
    places.includes(place) || fresh.some((other) => idOf(other) === idOf(item));
  return items.flatMap((item, place) =>
    place === Math.min(...places) ? fresh : isReplaced(item, place) ? [] : [item],
  );
}

/** A key on one of the old columns alone becomes an expression, and an expression that is now just a column becomes that. */
function carryKey(key: ModelIndexKey, from: LinkStorage, to: LinkStorage): ModelIndexKey {
  const { columnId, expression, ...options } = { columnId: undefined, expression: undefined, ...key };
  const old = columnId === undefined || to.names.has(columnId) ? undefined : from.names.get(columnId);
  const sql = old === undefined ? expression : translateSql(old, from, to);
  const column = [...to.names].find(([, name]) => name === sql);
  if (column) return { columnId: column[0], ...options };
  return sql === undefined || sql === old ? key : { expression: sql, ...options };
}

function columnIdOf(key: ModelIndexKey): ColumnId | undefined {
  return "columnId" in key ? key.columnId : undefined;
}
