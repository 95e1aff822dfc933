import type { Design } from "../design/design";
import { canInherit } from "../design/edit/models";
import { cachedCompilation } from "../schema/compile/cache";
import { joinFamily, leaveFamily } from "../schema/refactorings/families";
import { canInline, extractFields, inlineModel, moveAlong, waysFrom } from "../schema/refactorings/fields";
import { canBeUuid, toUuid } from "../schema/refactorings/keys";
import { canBeBelongsTo, canBeManyToMany, toBelongsTo, toManyToMany } from "../schema/refactorings/links";
import { movableFields } from "../schema/refactorings/members";

/** One of the refactorings that the editor offers for this design, each kind as likely as another. `named` gets the parts that it is there to replace. */
export function randomRefactoring(
  design: Design,
  id: string,
  random: (below: number) => number,
  named: string[] = [],
): Design {
  const pick = <Item>(items: readonly Item[]) => items[random(Math.max(1, items.length))];
  const { lineage } = cachedCompilation(design);
  const each = (offer: (model: Design["models"][number]) => ((() => Design) | false)[]) =>
    design.models.flatMap(offer).filter((edit) => edit !== false);
  const kinds = [
    each((model) =>
      design.models.map((parent) => canInherit(lineage, model, parent) && (() => joinFamily(design, model, parent.id))),
    ),
    each((model) => [lineage.isSubclass(model) && (() => leaveFamily(design, model))]),
    each((model) => [canBeUuid(design, model) && (() => toUuid(design, model))]),
    each((model) =>
      movableFields(design, model).map((field, _, all) => () => {
        const fieldIds = [...new Set([field.id, pick(all).id])];
        return extractFields(design, model, { id, name: "Part", fieldIds, merges: random(2) === 0 });
      }),
    ),
    each((model) =>
      movableFields(design, model).flatMap((field) =>
        waysFrom(design, model).map((way) => () => moveAlong(design, model, field, way)),
      ),
    ),
    each((model) =>
      waysFrom(design, model).map((way) => canInline(design, way) && (() => inlineModel(design, model, way))),
    ),
    each((model) =>
      model.associations.map(
        (link) =>
          link.kind === "belongsTo" &&
          canBeManyToMany(design, model, link) &&
          (() => toManyToMany(design, model, link)),
      ),
    ),
    each((model) =>
      model.associations.map(
        (link) =>
          link.kind === "manyToMany" && canBeBelongsTo(design, model, link) && (() => toBelongsTo(design, model, link)),
      ),
    ),
  ];
  const edited = pick(pick(kinds.filter((edits) => edits.length > 0)) ?? [])?.() ?? design;
  // An association that changes its kind takes the place of its other side.
  const kindOf = new Map(edited.models.flatMap(({ associations }) => associations.map(({ id, kind }) => [id, kind])));
  for (const link of design.models.flatMap(({ associations }) => associations))
    if ("inverseId" in link && kindOf.get(link.inverseId) === "manyToMany") named.push(link.id);
  return edited;
}
