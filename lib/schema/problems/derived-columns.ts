import { updateField } from "../../design/edit/fields";
import { updateModel } from "../../design/edit/models";
import { unusedName } from "../../design/edit/names";
import { derivedId } from "../../design/id";
import type { Column } from "../schema";
import { isSequenceType } from "../sequence";
import { deletion, type Fix, placeOf, type Report } from "./report";

/** A field with the name of a column that its model makes by itself. False if the two columns are not of that sort. */
export function reportDerivedTwin(report: Report, derived: Column, typed: Column): boolean {
  const { lineage, tableOf } = report.compiled;
  const [base, owner] = [lineage.model(derived.origin?.modelId), lineage.model(typed.origin?.modelId)];
  const field = owner?.fields.find(({ id }) => id === typed.origin?.memberId);
  if (!base || !owner || !field) return false;
  const say = (role: string, fix: Fix): true => {
    const message = `${base.name} already has the column ${derived.name}, ${role}, so ${owner.name}.${field.name} would be a second one.`;
    report.error(placeOf(typed.origin), message, fix);
    return true;
  };
  const remove = deletion("Delete the field", field.id);
  if (derived.origin?.id === derivedId(base.id, "type")) {
    const column = unusedName("model_type", tableOf(base.id)?.columns.map(({ name }) => name) ?? []);
    return say("which says what subclass a row is of", {
      label: `Keep the subclass in ${column}`,
      edit: (design) => updateModel(design, base.id, { typeColumn: { ...base.typeColumn, column } }),
    });
  }
  if (derived.origin?.id !== derivedId(base.id, "key")) return say("as a timestamp", remove);
  if (owner !== base) return say("as its key", remove);
  const generation =
    field.generation ?? (isSequenceType(typed.type) && !field.default ? { kind: "identity" as const } : undefined);
  return say("as its key", {
    label: "Make this field the key",
    edit: (design) =>
      updateModel(updateField(design, base.id, field.id, { required: true, generation }), base.id, {
        key: { kind: "columns", columnIds: [field.id] },
      }),
  });
}
