import type { Design, DesignEnum } from "../design";
import type { Dialect } from "../dialect";
import type { Field } from "../field";
import { typeLabel } from "../field-type";
import type { Id } from "../id";
import { isSame } from "../same";
import { updateField } from "./fields";
import { parseField } from "./shorthand";

const FLAGS = { unique: "unique", indexed: "index", virtual: "virtual", hidden: "hidden" } as const;

/** What follows a field's name in the shorthand: `numeric(9,2)! = 0 index`. */
export function fieldLine(field: Field, enums: readonly DesignEnum[], dialect?: Dialect): string {
  const given =
    field.default && (field.default.kind === "value" ? quoted(field.default.value) : field.default.expression);
  return [
    typeLabel(field.type, enums, dialect) + (field.required ? "!" : ""),
    ...(given === undefined ? [] : [`= ${given}`]),
    ...Object.entries(FLAGS).flatMap(([flag, word]) => (field[flag as keyof typeof FLAGS] ? word : [])),
  ].join(" ");
}

function quoted(value: string): string {
  return /^[\w.-]+$/.test(value) && !/^current_/i.test(value) ? value : `'${value}'`;
}

/** Changes what differs between the field's line and this one. All that a line cannot say, or says only roughly, stays. */
export function withFieldLine(design: Design, modelId: Id, id: Id, line: string): Design {
  const field = design.models.find((model) => model.id === modelId)?.fields.find((each) => each.id === id);
  if (!field || line.trim() === "" || line === fieldLine(field, design.enums, design.dialect)) return design;
  const read = (text: string): Field => parseField(`field:${text}`, id, design.enums, design.dialect);
  const [was, is] = [read(fieldLine(field, design.enums, design.dialect)), read(line)];
  const keys = (["type", "required", "default", ...Object.keys(FLAGS)] as (keyof Field)[]).filter(
    (key) => !isSame(was[key], is[key]),
  );
  return updateField(design, modelId, id, Object.fromEntries(keys.map((key) => [key, is[key]])));
}
