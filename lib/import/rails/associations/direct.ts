import type { Has, Polymorphic } from "../../../design/association";
import { newId } from "../../../design/id";
import { underscore } from "../../../design/inflection";
import type { Model } from "../../../design/model";
import type { Declaration } from "../models/declarations";
import { textOf, textsOf } from "../ruby/value";
import { areSame, type Link, type Links } from "./links";

/** Takes over the foreign key that the table has on these columns, or else adopts the bare columns. */
export function addBelongsTo(
  links: Links,
  owner: Model,
  name: string,
  columns: string[],
  target: Model,
  key?: string[],
): Link {
  const targetColumns = key ?? links.keyOf(target);
  const free = links
    .plain(owner, columns, target, targetColumns)
    .find(({ association }) => !links.named.has(association.id));
  const link = free ?? links.addPlain(owner, name, columns, target, targetColumns);
  link.association.targetId = target.id;
  takeOver(links, link, owner, name);
  return link;
}

export function addPolymorphic(links: Links, owner: Model, name: string, columns: string[], typeColumn: string): Link {
  const free = links
    .polymorphic(owner, columns, typeColumn)
    .find(({ association }) => !links.named.has(association.id));
  const link = free ?? links.addPolymorphic(owner, name, columns, typeColumn);
  takeOver(links, link, owner, name);
  return link;
}

export function addHas(links: Links, owner: Model, declaration: Declaration, target: Model): void {
  const { macro, name, options, foreignKey, foreignType } = declaration;
  const key = textsOf(options.get("primary_key"));
  // A has-one that reads the target's own key is a belongs-to, written backwards.
  if (
    macro === "has_one" &&
    key &&
    !foreignType &&
    areSame(foreignKey, links.keyOf(target)) &&
    !areSame(key, links.keyOf(owner))
  ) {
    addBelongsTo(links, owner, name, key, target);
    return;
  }
  const link = inverseOf(links, owner, declaration, target, key ?? links.keyOf(owner));
  links.name(owner, addReader(links, owner, macro === "has_one" ? "hasOne" : "hasMany", name, link, target), name);
}

/** Reads a link from its other side. */
export function addReader(links: Links, owner: Model, kind: Has["kind"], name: string, link: Link, target: Model): Has {
  if (kind === "hasOne") links.listIndex(link);
  if (link.association.kind === "polymorphic") addTarget(links, link.association, owner);
  const has: Has = { kind, id: newId(), name, targetId: target.id, inverseId: link.association.id };
  owner.associations.push(has);
  return has;
}

/** Two associations on one pair can read the same rows. A target stands for its descendants, so they are not listed beside it. */
export function addTarget(links: Links, association: Polymorphic, target: Model): void {
  const below = new Set(links.compiled.lineage.descendantsOf(target).map(({ id }) => id));
  for (const twin of links.twinsOf(association)) {
    if (links.lineOf(target).some(({ id }) => twin.targetIds.includes(id))) continue;
    twin.targetIds = [...twin.targetIds.filter((id) => !below.has(id)), target.id];
  }
}

/** Rails needs no belongs-to on the other side, but a design does: one is added where the columns are there. */
function inverseOf(links: Links, owner: Model, declaration: Declaration, target: Model, key: string[]): Link {
  const { foreignKey, foreignType, options } = declaration;
  const line = links.lineOf(target);
  const candidates = (columns: string[]): Link[] =>
    (foreignType ? links.polymorphic(target, columns, foreignType) : links.plain(target, columns, owner, key)).filter(
      ({ holder }) => line.includes(holder),
    );
  const inverse = links.find(target, textOf(options.get("inverse_of") ?? options.get("as")) ?? "");
  // Since Rails 7.1, inverse_of also says which column is meant.
  const columns = (options.has("foreign_key") ? undefined : links.linkOf(inverse)?.columns) ?? foreignKey;
  const found = [...candidates(columns), ...candidates(foreignKey)];
  const best = found.find(({ association }) => association === inverse) ?? found[0];
  if (best) return best;
  const column = foreignKey.at(-1) ?? declaration.name;
  const stem = links.unusedName(
    target,
    column.endsWith("_id") ? column.slice(0, -3) : `${column}_${underscore(owner.name)}`,
  );
  return foreignType
    ? links.addPolymorphic(target, stem, foreignKey, foreignType)
    : links.addPlain(target, stem, foreignKey, owner, key);
}

function takeOver(links: Links, link: Link, owner: Model, name: string): void {
  if (link.holder !== owner) {
    link.holder.associations = link.holder.associations.filter((other) => other !== link.association);
    owner.associations.push(link.association);
    link.holder = owner;
    for (const reader of links.design.models.flatMap((model) => model.associations))
      if ("inverseId" in reader && reader.inverseId === link.association.id) reader.targetId = owner.id;
  }
  links.name(owner, link.association, name);
}
