import type { Design } from "../../design/design";
import { updateModel } from "../../design/edit/models";
import { assign, revise } from "../../design/edit/revise";
import type { Field } from "../../design/field";
import type { Id } from "../../design/id";
import type { Model } from "../../design/model";
import { cachedCompilation } from "../compile/cache";
import { keyColumnOf } from "../rule";
import type { Column } from "../schema";
import { isSequenceType } from "../sequence";

function keyOf(design: Design, modelId: Id): Column | undefined {
  const table = cachedCompilation(design).tableOf(modelId);
  return table && !table.external ? keyColumnOf(table) : undefined;
}

export function canBeUuid(design: Design, model: Model): boolean {
  const { lineage } = cachedCompilation(design);
  const key = keyOf(design, model.id);
  const isLink = model.associations.some(
    (link) =>
      link.id === key?.origin?.memberId ||
      (link.kind === "belongsTo" && link.columnIds?.includes(key?.origin?.id ?? "")),
  );
  return lineage.baseOf(model) === model && key !== undefined && isSequenceType(key.type) && !isLink;
}

/** The columns that associations make follow by themselves. Fields that serve as such columns are changed here. */
export function toUuid(design: Design, model: Model): Design {
  const key = keyOf(design, model.id);
  const isField = key?.origin?.memberId !== undefined;
  const keyed = isField
    ? withType(design, key.origin?.id, "uuid", { kind: "expression", expression: "gen_random_uuid()" })
    : updateModel(design, model.id, {
        key: { kind: "generated", type: "uuid", ...(key?.name !== "id" && { column: key?.name }) },
      });
  return withPointersFollowing(design, keyed);
}

/** It goes round again, since a field that has changed may be a key too. */
function withPointersFollowing(before: Design, design: Design): Design {
  const [old, next] = [cachedCompilation(before), cachedCompilation(design)];
  let result = design;
  for (const { id, associations } of design.models) {
    for (const link of associations) {
      if (link.kind !== "belongsTo" && link.kind !== "polymorphic") continue;
      const [had, has] = [old.referencesOf(id, link), next.referencesOf(id, link)];
      for (const [at, { columns, targetColumns }] of has.entries()) {
        for (const [place, column] of columns.entries()) {
          if (targetColumns[place]?.type === had[at]?.targetColumns[place]?.type) continue;
          const sharing = has.filter((other) => other.columns.includes(column));
          const type = sharing.every((other) => other.targetColumns[place]?.type === "uuid") ? "uuid" : "varchar";
          if (isSequenceType(column.type)) result = withType(result, column.origin?.id, type);
        }
      }
    }
  }
  return result === design ? design : withPointersFollowing(before, result);
}

function withType(design: Design, fieldId: Id | undefined, name: string, given?: Field["default"]): Design {
  return revise(design, ({ models }) => {
    const field = models.flatMap(({ fields }) => fields).find(({ id }) => id === fieldId);
    if (field)
      assign(field, { type: { kind: "sql", name }, default: given, generation: undefined, details: undefined });
  });
}
