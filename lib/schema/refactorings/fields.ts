import type { Association, BelongsTo } from "../../design/association";
import type { Design } from "../../design/design";
import { addAssociation, addReader } from "../../design/edit/associations";
import { updateField } from "../../design/edit/fields";
import { addIndex, addModel } from "../../design/edit/models";
import { unusedMemberName } from "../../design/edit/names";
import { removeParts } from "../../design/edit/removal";
import type { Field } from "../../design/field";
import { type Id, newId } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { cachedCompilation } from "../compile/cache";
import { describeMember } from "../references/describe";
import { columnIdsOf, movableFields, moveMembers, withLinkNoted } from "./members";

export interface Extraction {
  /** Those of the new model. */
  id: Id;
  name: string;
  fieldIds: Id[];
  /** Rows with equal values come to share one row of the new model. */
  merges: boolean;
}

/** Puts some fields into a new model, to which theirs then belongs. `city_name` becomes City's `name`. */
export function extractFields(design: Design, model: Model, { id, name, fieldIds, merges }: Extraction): Design {
  const fields = model.fields.filter((field) => fieldIds.includes(field.id));
  const stem = underscore(name);
  const shortened = fields.flatMap((field): [Id, string][] => {
    const short = field.name.startsWith(`${stem}_`) ? field.name.slice(stem.length + 1) : "id";
    return short === "id" || fields.some((other) => other.name === short) ? [] : [[field.id, short]];
  });
  const moved = moveMembers(addModel(design, id, name), model, id, fieldIds, new Map(shortened));
  const linkId = newId();
  const isRequired = fields.some(({ required }) => required);
  const linked = addAssociation(moved, model.id, {
    kind: "belongsTo",
    id: linkId,
    name: stem,
    targetId: id,
    ...(isRequired && { required: true }),
  });
  const made = linked.models.find((one) => one.id === id);
  const read = made ? addReader(linked, "hasMany", made, model, linkId, newId()) : linked;
  const [only, other] = fields;
  if (!merges || !only) return read;
  // The unique rule is what tells an upgrade to merge, and it keeps the rows merged.
  return other
    ? addIndex(read, id, { id: newId(), unique: true, keys: fields.map((field) => ({ columnId: field.id })) })
    : updateField(read, id, only.id, { unique: true, indexed: undefined });
}

/** A belongs-to between two tables, seen from either of its models. */
export interface Way {
  association: Association;
  other: Model;
  link: BelongsTo;
  holder: Model;
}

/** The associations along which a model's fields can move. */
export function waysFrom(design: Design, model: Model): Way[] {
  const { lineage, tableOf, referencesOf } = cachedCompilation(design);
  return model.associations.flatMap((association) => {
    const other = "targetId" in association ? lineage.model(association.targetId) : undefined;
    const holder = association.kind === "belongsTo" ? model : other;
    const link =
      "inverseId" in association ? other?.associations.find(({ id }) => id === association.inverseId) : association;
    const table = other && tableOf(other.id);
    if (!other || !holder || link?.kind !== "belongsTo" || !table || table.external || table === tableOf(model.id))
      return [];
    return referencesOf(holder.id, link)[0]?.columns.length === 1 ? { association, other, link, holder } : [];
  });
}

export function moveAlong(design: Design, model: Model, field: Field, way: Way): Design {
  const name = freeName(design, way.other, model, field);
  const moved = moveMembers(
    design,
    model,
    way.other.id,
    [field.id],
    new Map(name === field.name ? [] : [[field.id, name]]),
  );
  return withLinkNoted(moved, [field.id], linkColumnOf(design, way));
}

/** Whether the model at the other end can go: nothing else points at it, and each row of this one has at most one of it. */
export function canInline(design: Design, { association, other, link }: Way): boolean {
  const { lineage } = cachedCompilation(design);
  const pointsAtIt = (one: Association): boolean =>
    one !== link &&
    !("inverseId" in one) &&
    ("targetIds" in one ? one.targetIds.includes(other.id) : one.targetId === other.id);
  return (
    association.kind !== "hasMany" &&
    lineage.baseOf(other) === other &&
    lineage.childrenOf(other).length === 0 &&
    other.associations.every((one) => one.kind !== "manyToMany") &&
    !design.models.some(({ associations }) => associations.some(pointsAtIt))
  );
}

/** Several rows may share the one that is inlined, and would then repeat its values. */
function isShared(model: Model, { holder, other, link }: Way): boolean {
  return holder === model && !other.associations.some((one) => one.kind === "hasOne" && one.inverseId === link.id);
}

/** What the user has to hear before a model is inlined. */
export function inliningLosses(design: Design, model: Model, way: Way): string[] {
  const { other, link, holder } = way;
  const rules = [
    ...other.indexes.filter(({ unique }) => unique),
    ...other.constraints.filter(({ kind }) => kind === "unique"),
  ];
  const isSure = holder === model && link.required;
  const fields = movableFields(design, other);
  return [
    `${other.name} is deleted, and its fields go to ${model.name}`,
    ...(isShared(model, way) ? rules : []).map(
      (rule) => `${describeMember(cachedCompilation(design), other, rule)} is deleted`,
    ),
    ...fields.flatMap(({ name, unique }) => (unique && isShared(model, way) ? `${name} is no longer unique` : [])),
    ...fields.flatMap(({ name, required }) =>
      required && !isSure ? `${name} is no longer required, since a ${model.name} may have no ${other.name}` : [],
    ),
  ];
}

/** Takes the fields and links of the model at the other end, which then goes. */
export function inlineModel(design: Design, model: Model, way: Way): Design {
  const { other, link, holder } = way;
  const links = other.associations.filter(
    (one) => one !== link && (one.kind === "belongsTo" || one.kind === "polymorphic"),
  );
  const held = new Set(links.flatMap(columnIdsOf));
  const fields = other.fields.filter((field) => held.has(field.id) || movableFields(design, other).includes(field));
  const isStamp = ({ name }: { name: string }): boolean => /^(cre|upd)ated_at$/.test(name);
  const members = [...fields.filter((field) => !isStamp(field)), ...links];
  const names = new Map(
    members
      .map((member) => [member.id, freeName(design, model, other, member)])
      .filter(([id, name]) => members.some((one) => one.id === id && one.name !== name)) as [Id, string][],
  );
  const repeats = isShared(model, way);
  const isSure = holder === model && link.required;
  const loosened: Model = {
    ...other,
    fields: other.fields.map(({ required, unique, ...field }) => ({
      ...field,
      ...(isSure && required && { required }),
      ...(!repeats && unique && { unique }),
    })),
    associations: other.associations.map((one) => ("required" in one && !isSure ? { ...one, required: false } : one)),
    indexes: other.indexes.filter(({ unique }) => !(repeats && unique)),
    constraints: other.constraints.filter(({ kind }) => !(repeats && kind === "unique")),
  };
  const ids = members.map(({ id }) => id);
  const moved = withLinkNoted(
    moveMembers(design, loosened, model.id, ids, names),
    fields.map(({ id }) => id),
    linkColumnOf(design, way),
  );
  return removeParts(moved, [other.id, link.id, ...(link.columnIds ?? [])]);
}

/** Its own name, or where that is taken one that starts with its former model's. */
function freeName(design: Design, to: Model, from: Model, { name }: { name: string }): string {
  return unusedMemberName(design, to.id, name) === name
    ? name
    : unusedMemberName(design, to.id, `${underscore(from.name)}_${name}`);
}

function linkColumnOf(design: Design, { holder, link }: Way): string | undefined {
  return cachedCompilation(design).referencesOf(holder.id, link)[0]?.columns[0]?.name;
}
