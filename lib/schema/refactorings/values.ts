import type { Design } from "../../design/design";
import { addEnum, addLabels } from "../../design/edit/enums";
import { updateField } from "../../design/edit/fields";
import { addModel, updateModel } from "../../design/edit/models";
import type { Field } from "../../design/field";
import { newId } from "../../design/id";
import { pascalCase, underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { cachedCompilation } from "../compile/cache";
import { movableFields } from "./members";

export function isPlainText(design: Design, model: Model, field: Field): boolean {
  const type = cachedCompilation(design).columnOf(model.id, field.id)?.type ?? "";
  return /^(text|n?varchar|character varying|citext)[^[]*$/.test(type) && movableFields(design, model).includes(field);
}

export function toEnum(design: Design, model: Model, field: Field, values: string[]): Design {
  const enumId = newId();
  const made = addLabels(addEnum(design, enumId, `${underscore(model.name)}_${field.name}`), enumId, values);
  // An imported default is a cast to text, which the enum would refuse.
  const quoted =
    field.default?.kind === "expression" && /^'((?:[^']|'')*)'::[\w ]+$/.exec(field.default.expression)?.[1];
  return updateField(made, model.id, field.id, {
    type: { kind: "enum", enumId },
    collation: undefined,
    ...(typeof quoted === "string" && { default: { kind: "value", value: quoted.replaceAll("''", "'") } }),
  });
}

/** A table has one type column. */
export function canBeSubclasses(design: Design, model: Model, field: Field): boolean {
  const { lineage, typeColumnOf } = cachedCompilation(design);
  return (
    lineage.baseOf(model) === model &&
    !typeColumnOf(model.id) &&
    (field.type.kind === "enum" || isPlainText(design, model, field))
  );
}

/** The field becomes the type column, and each subclass is stored as its value, so no row has to change. */
export function toSubclasses(design: Design, model: Model, field: Field, values: string[]): Design {
  const typed = updateModel(design, model.id, { typeColumn: { columnId: field.id } });
  return values.reduce((result, value) => {
    const [id, word] = [newId(), pascalCase(value.replace(/[^\p{L}\p{N}]+/gu, "_"))];
    const isFree = /^\p{L}/u.test(word) && !result.models.some(({ name }) => name === word);
    const added = addModel(
      result,
      id,
      isFree ? word : /^\p{L}/u.test(word) ? word + model.name : model.name + word,
      model.id,
    );
    return added.models.at(-1)?.name === value ? added : updateModel(added, id, { storedAs: value });
  }, typed);
}
