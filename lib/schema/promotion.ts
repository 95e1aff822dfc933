import type { BelongsTo, ManyToMany } from "../design/association";
import type { Design } from "../design/design";
import { addAssociation, addReader } from "../design/edit/associations";
import { unusedModelName } from "../design/edit/names";
import { assign, removeWhere, revise, reviseModel } from "../design/edit/revise";
import { derivedId, type Id, newId } from "../design/id";
import { pascalCase, singular } from "../design/inflection";
import type { Model } from "../design/model";
import { defaultTableName, inverseNameOf } from "../design/naming";
import type { JoinSide } from "./compile";
import { cachedCompilation } from "./compile/cache";

/** A join table with keys of several columns, or one that an abstract model lends, has no one model to become. */
export function canPromote(design: Design, modelId: Id, association: ManyToMany): boolean {
  return cachedCompilation(design).joinTableOf(modelId, association.id)?.table.columns.length === 2;
}

/**
 * Turns a join table into a model that can have fields. The table, its columns, indexes and rows stay, and it gains a key.
 * The model takes the association's id, which is the table's origin, and both sides go on reading each other through it.
 */
export function promoteJoinTable(design: Design, modelId: Id, association: ManyToMany): Design {
  const { lineage, joinTableOf } = cachedCompilation(design);
  const join = joinTableOf(modelId, association.id);
  const [owner, target] = [lineage.model(modelId), lineage.model(association.targetId)];
  if (!join || !owner || !target || !canPromote(design, modelId, association)) return design;
  const { table } = join;
  const linkTo = (side: JoinSide, targetId: Id): BelongsTo => {
    const column = side.columns[0]?.name ?? "";
    const link: BelongsTo = {
      kind: "belongsTo",
      id: newId(),
      name: column.replace(/_id$/, ""),
      targetId,
      required: true,
    };
    assign(link, {
      column: column.endsWith("_id") ? undefined : column,
      index: table.columns[0]?.name === column ? false : undefined,
      onDelete: "cascade",
      foreignKey: association.foreignKeys === false ? false : undefined,
    });
    return link;
  };
  const [toOwner, toTarget] = [linkTo(join.owner, owner.id), linkTo(join.target, target.id)];
  const links = toOwner.index === false ? [toOwner, toTarget] : [toTarget, toOwner];
  const name = unusedModelName(design, pascalCase(singular(table.name)));
  const model: Model = {
    id: association.id,
    name,
    ...(defaultTableName(name) !== table.name && { table: table.name }),
    ...(table.schema !== "public" && { schema: table.schema }),
    fields: [],
    associations: links,
    indexes: [{ id: newId(), keys: links.map(({ id }) => ({ columnId: derivedId(id, "key") })), unique: true }],
    constraints: [],
  };
  const readThrough = (
    result: Design,
    from: Model,
    near: BelongsTo,
    far: BelongsTo,
    id: Id,
    readerName: string,
  ): Design => {
    const throughId = newId();
    const withReader = addReader(result, "hasMany", from, model, near.id, throughId);
    return addAssociation(withReader, from.id, {
      kind: "hasManyThrough",
      id,
      name: readerName,
      targetId: far.targetId,
      throughId,
      sourceId: far.id,
    });
  };
  const [forwardId, backwardId] = [newId(), newId()];
  const promoted = reviseModel(design, modelId, (drafted, draft) => {
    removeWhere(drafted.associations, ({ id }) => id === association.id);
    draft.models.push(model);
  });
  const forward = readThrough(promoted, owner, toOwner, toTarget, forwardId, association.name);
  const both = readThrough(forward, target, toTarget, toOwner, backwardId, inverseNameOf(association, owner));
  return revise(both, (draft) => {
    for (const reader of draft.models) {
      for (const other of reader.associations) {
        if (!("throughId" in other)) continue;
        const isOnOwner = [reader, ...lineage.ancestorsOf(lineage.model(reader.id) ?? model)].some(
          ({ id }) => id === owner.id,
        );
        if (other.throughId === association.id) other.throughId = isOnOwner ? forwardId : backwardId;
        if (other.sourceId === association.id) other.sourceId = other.targetId === target.id ? forwardId : backwardId;
      }
    }
  });
}
