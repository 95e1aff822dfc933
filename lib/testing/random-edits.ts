import type { Design } from "../design/design";
import { addAssociation, addTarget, connect } from "../design/edit/associations";
import { copyParts } from "../design/edit/clipboard";
import { addField, moveField, updateField } from "../design/edit/fields";
import { addIndex, addModel, canInherit, setParent, updateModel } from "../design/edit/models";
import { lineOf } from "../design/edit/names";
import { canBePolymorphic, makePlain, makePolymorphic, setStorage } from "../design/edit/polymorphism";
import { removeParts } from "../design/edit/removal";
import { renamePart } from "../design/edit/rename";
import { parseField } from "../design/edit/shorthand";
import { throughWaysOf } from "../design/edit/through";
import { Lineage } from "../design/lineage";
import { membersOf } from "../design/parts";
import { pasteParts } from "../schema/consequences/paste";
import { promoteJoinTable } from "../schema/promotion";

const FIELDS = [
  "size:integer",
  "size",
  "code:varchar(8)! unique",
  "type",
  "id:uuid",
  "order = x",
  "pet_id:bigint index",
  "名前",
];
const NAMES = ["Pet", "Dog", "Shop::Item", "name", "subject", "Ünï", "x".repeat(70)];

/**
 * One of the editor's edits, chosen by `random`, which gives a whole number below its argument. It may well make an error.
 * A deletion adds the id of its part to `removed`.
 */
export function randomEdit(
  design: Design,
  id: string,
  random: (below: number) => number,
  removed: string[] = [],
): Design {
  const pick = <Item>(items: readonly Item[]) => items[random(Math.max(1, items.length))];
  const lineage = new Lineage(design.models);
  const [model, other] = [pick(design.models), pick(design.models)];
  if (!model) return addModel(design, id, "Pet");
  const [field, link, member] = [pick(model.fields), pick(model.associations), pick(membersOf(model))];
  const edits: (() => Design | undefined | false)[] = [
    () => addModel(design, id, pick(NAMES), pick([undefined, model.id])),
    () => addField(design, model.id, parseField(pick(FIELDS), id, [])),
    () =>
      connect(
        design,
        pick(["belongsTo", "hasOne", "hasMany", "manyToMany", "polymorphic"] as const),
        model.id,
        other.id,
        id,
      ),
    () => renamePart(design, pick([model, field ?? model, link ?? model]).id, pick(NAMES)),
    () => {
      removed.push(pick([model, member ?? model, member ?? model]).id);
      return removeParts(design, removed);
    },
    () => canInherit(lineage, model, other) && setParent(design, model.id, pick([other.id, undefined])),
    () =>
      updateModel(
        design,
        model.id,
        pick([
          { abstract: !model.abstract },
          { timestamps: true },
          { key: { kind: "generated", type: "uuid" } },
          { key: { kind: "none" } },
        ]),
      ),
    () => field && moveField(design, model.id, field.id, pick(lineOf(lineage, model)).id),
    () =>
      field && updateField(design, model.id, field.id, pick([{ required: true }, { virtual: true }, { unique: true }])),
    () => field && addIndex(design, model.id, { id, keys: [{ columnId: field.id }] }),
    () => link?.kind === "belongsTo" && canBePolymorphic(link) && makePolymorphic(design, model.id, link),
    () => link?.kind === "polymorphic" && addTarget(design, model.id, link.id, other.id),
    () => link?.kind === "polymorphic" && setStorage(design, model.id, link, link.storage === "keys" ? "pair" : "keys"),
    () => link?.kind === "polymorphic" && makePlain(design, model.id, link, pick(link.targetIds)),
    () => link?.kind === "manyToMany" && promoteJoinTable(design, model.id, link),
    () => pasteParts(design, copyParts(design, [model.id, other.id], {})).design,
    () => {
      const way = pick(throughWaysOf(lineage, model));
      return way && addAssociation(design, model.id, { ...way.association, id });
    },
  ];
  return pick(edits)() || design;
}
