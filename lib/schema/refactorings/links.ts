import type { Association, BelongsTo, ManyToMany } from "../../design/association";
import type { Design } from "../../design/design";
import { addAssociation } from "../../design/edit/associations";
import { secondJoinNames, unusedLinkName } from "../../design/edit/names";
import { removeParts } from "../../design/edit/removal";
import { removeWhere, revise } from "../../design/edit/revise";
import { setNote } from "../../design/edit/upgrade-notes";
import { derivedId, type Id, newId } from "../../design/id";
import { plural, singular, underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { cachedCompilation } from "../compile/cache";
import { placeName } from "../place-name";
import { primaryKeyOf } from "../schema";
import { withLinkNoted } from "./members";

/** Both tables need a key of one column, and the link has to point at that. */
export function canBeManyToMany(design: Design, model: Model, link: BelongsTo): boolean {
  const { tableOf, referencesOf } = cachedCompilation(design);
  const [own, theirs] = [model.id, link.targetId].map((id) => {
    const table = tableOf(id);
    return (table && primaryKeyOf(table)?.columns) ?? [];
  });
  const [reference] = referencesOf(model.id, link);
  return (
    own?.length === 1 &&
    theirs?.length === 1 &&
    reference?.targetColumns[0]?.name === theirs[0] &&
    reference?.columns[0]?.name !== own[0]
  );
}

export function toManyToMany(design: Design, model: Model, link: BelongsTo): Design {
  const { tableOf, referencesOf } = cachedCompilation(design);
  const [table, column] = [tableOf(model.id), referencesOf(model.id, link)[0]?.columns[0]];
  const isReader = (one: Association): boolean => "inverseId" in one && one.inverseId === link.id;
  const reader = design.models.find(({ id }) => id === link.targetId)?.associations.find(isReader);
  const cleared = revise(design, ({ models }) => {
    for (const { associations } of models) removeWhere(associations, (one) => one.id === link.id || isReader(one));
  });
  const name = unusedLinkName(cleared, model.id, plural(link.name), false);
  const joins = (one: Model, otherId: Id): boolean =>
    one.associations.some((other) => other.kind === "manyToMany" && other.targetId === otherId);
  const isSecond =
    joins(model, link.targetId) || design.models.some((one) => one.id === link.targetId && joins(one, model.id));
  const usual = plural(underscore(model.name));
  const inverseName = unusedLinkName(cleared, link.targetId, reader?.kind === "hasMany" ? reader.name : usual, false);
  const joined = addAssociation(removeParts(cleared, link.columnIds ?? []), model.id, {
    kind: "manyToMany",
    id: link.id,
    name,
    targetId: link.targetId,
    ...(isSecond && { joinTable: secondJoinNames(model, name).joinTable }),
    ...(inverseName !== usual && { inverseName }),
    ...(link.foreignKey === false && { foreignKeys: false }),
  });
  return table && column ? withPlace(joined, derivedId(link.id, "target"), placeName(table, column.name)) : joined;
}

export function canBeBelongsTo(design: Design, model: Model, link: ManyToMany): boolean {
  return cachedCompilation(design).joinTableOf(model.id, link.id)?.table.columns.length === 2;
}

/** The model that declares the many-to-many gets the column. */
export function toBelongsTo(design: Design, model: Model, link: ManyToMany): Design {
  const join = cachedCompilation(design).joinTableOf(model.id, link.id);
  const cleared = revise(design, ({ models }) => {
    for (const { associations } of models) removeWhere(associations, ({ id }) => id === link.id);
  });
  const { id, targetId } = link;
  const linked = addAssociation(cleared, model.id, {
    kind: "belongsTo",
    id,
    name: singular(link.name),
    targetId,
    ...(link.foreignKeys === false && { foreignKey: false }),
  });
  const name = link.inverseName ?? plural(underscore(model.name));
  const read = addAssociation(linked, targetId, {
    kind: "hasMany",
    id: newId(),
    name,
    targetId: model.id,
    inverseId: id,
  });
  if (!join) return read;
  const columnId = derivedId(id, "key");
  return withLinkNoted(
    withPlace(read, columnId, placeName(join.table, join.target.columns[0]?.name)),
    [columnId],
    join.owner.columns[0]?.name,
  );
}

function withPlace(design: Design, columnId: string, place: string): Design {
  return setNote(design, "formerNames", derivedId(columnId, "place"), [place]);
}
