import { addExtension } from "../../design/edit/definitions";
import { addEnum } from "../../design/edit/enums";
import { updateField } from "../../design/edit/fields";
import { readType } from "../../design/edit/shorthand";
import { messageOf } from "../../design/error";
import type { Field } from "../../design/field";
import { commonType, type SqlFieldType, typeLabel, typeSql } from "../../design/field-type";
import { newId } from "../../design/id";
import { extensionOf, hasUnknownExtension, likelyMeantType, unknownTypeName } from "../../design/known-types";
import type { Model } from "../../design/model";
import type { Place } from "../../design/place";
import type { Validation } from "../../design/validation";
import { typeFault } from "../../sql/shapes";
import { kindOfType, spells } from "../references/signatures";
import { isSequenceType } from "../sequence";
import { checkDialectField } from "./dialect-fields";
import type { Fix, Report } from "./report";

const SERIALS = new Map([
  ["smallserial", "smallint"],
  ["serial", "integer"],
  ["bigserial", "bigint"],
]);
const MAX_LIMIT = 10_485_760;

interface Site {
  model: Model;
  field: Field;
  place: Place;
  label: string;
}

export function checkFields(report: Report): void {
  for (const model of report.design.models) {
    for (const field of model.fields) {
      const site = {
        model,
        field,
        place: { modelId: model.id, memberId: field.id },
        label: `${model.name}.${field.name}`,
      };
      checkType(report, site);
      if (report.design.dialect && !field.virtual) checkDialectField(report, field, site.place, site.label);
      if (!field.virtual) checkSource(report, site);
      for (const validation of field.validations ?? []) checkValidation(report, site, validation);
    }
  }
  for (const [columnId, { fill, conversion }] of Object.entries(report.design.answers)) {
    const forget: Fix = {
      label: "Forget the answer",
      edit: (design) => ({
        ...design,
        answers: Object.fromEntries(Object.entries(design.answers).filter(([id]) => id !== columnId)),
      }),
    };
    report.checkSql({}, `The saved answer “${fill}”`, fill, "expression", undefined, forget);
    report.checkSql(
      {},
      `The saved conversion “${conversion?.expression}”`,
      conversion?.expression,
      "expression",
      undefined,
      forget,
    );
  }
}

function change({ model, field }: Site, label: string, changes: Partial<Field>): Fix {
  return { label, edit: (design) => updateField(design, model.id, field.id, changes) };
}

function checkType(report: Report, site: Site): void {
  const { field, place, label } = site;
  const { type } = field;
  if (type.kind === "enum") {
    if (!report.design.enums.some(({ id }) => id === type.enumId))
      report.error(
        place,
        `The enum of ${label} no longer exists.`,
        change(site, "Make it text", { type: { kind: "sql", name: "text" } }),
      );
    return;
  }
  if (report.design.dialect) return;
  const modifiers = commonType(type.name)?.modifiers;
  if (!commonType(type.name)) {
    report.checkSql(place, `The type of ${label}`, type.name, "type", typeFault);
    if (!typeFault(type.name)) checkTypeExists(report, site, type);
    const name = SERIALS.get(type.name.toLowerCase());
    const fix =
      name &&
      change(site, `Use ${name} with a sequence`, {
        type: { kind: "sql", name },
        generation: { kind: "serial" },
        required: true,
      });
    if (fix)
      report.warn(
        place,
        `${label}: ${type.name} is shorthand and no real type, so every preview would find the column changed.`,
        fix,
      );
  }
  if (modifiers === "limit" && type.limit !== undefined && (type.limit < 1 || type.limit > MAX_LIMIT))
    report.error(place, `The limit of ${label} must be between 1 and ${MAX_LIMIT.toLocaleString("en-US")}.`);
  if (modifiers === "precision" && type.precision !== undefined && (type.precision < 0 || type.precision > 6))
    report.warn(
      place,
      `${label} asks for ${type.precision} digits of a second, and PostgreSQL keeps 0 to 6.`,
      change(site, "Use 6", { type: { ...type, precision: 6 } }),
    );
  if (modifiers !== "precisionAndScale") return;
  const { precision, scale } = type;
  if (precision !== undefined && (precision < 1 || precision > 1000))
    report.error(place, `The precision of ${label} must be between 1 and 1,000.`);
  else if (precision === undefined && scale !== undefined)
    report.warn(place, `The scale of ${label} does nothing without a precision.`);
  else if (precision !== undefined && scale !== undefined && scale > precision) {
    const swapped = { ...type, precision: scale, scale: precision };
    const message = `${label} has a scale (${scale}) above its precision (${precision}). It then holds only tiny fractions, and PostgreSQL 14 refuses it.`;
    report.warn(place, message, change(site, `Use ${typeLabel(swapped, [])}`, { type: swapped }));
  }
}

function checkTypeExists(report: Report, site: Site, type: SqlFieldType): void {
  const { design, compiled } = report;
  const name = unknownTypeName(type.name, design);
  if (name === undefined || design.gaps.length > 0 || compiled.schema.tables.some((table) => table.name === name))
    return;
  const [extension, meant] = [extensionOf(name), likelyMeantType(name, design.enums)];
  if (extension) {
    report.warn(site.place, `${site.label}: ${name} comes with the extension ${extension}, which the design lacks.`, {
      label: "Add the extension",
      edit: (current) => addExtension(current, newId(), extension),
    });
  } else if (!hasUnknownExtension(design)) {
    const array = type.array && { array: true };
    const fix: Fix = meant
      ? change(site, `Use ${meant}`, { type: { ...readType(meant, design.enums), ...array } })
      : { label: `Make the enum ${name}`, edit: (current) => addEnum(current, newId(), name) };
    report.warn(site.place, `${site.label}: ${name} is no type of PostgreSQL or of this design.`, fix);
  }
}

/** Where the column's value comes from. */
function checkSource(report: Report, site: Site): void {
  const { field, place, label } = site;
  const { default: given, generation, type } = field;
  const { enums } = report.design;
  if (field.collation !== undefined) report.checkSql(place, `The collation of ${label}`, field.collation, "name");
  const sql = typeSql(type, enums);
  const isJudged = !report.design.dialect && report.wantsWarnings && (field.collation ?? given) !== undefined;
  const kind = !isJudged ? undefined : type.kind === "enum" ? "enum" : kindOfType(sql);
  if (field.collation !== undefined && kind && !kind.startsWith("text"))
    report.warn(
      place,
      `${label} has a collation, which the type ${typeLabel(type, enums)} does not take.`,
      change(site, "Remove the collation", { collation: undefined }),
    );
  if (generation?.kind === "expression") report.checkSql(place, `What computes ${label}`, generation.expression);
  if (generation?.kind === "identity" && !report.design.dialect && !isSequenceType(sql))
    report.error(
      place,
      `${label} is an identity, so it must be smallint, integer or bigint.`,
      change(site, "Stop generating it", { generation: undefined }),
    );
  if (given?.kind === "expression") report.checkSql(place, `The default of ${label}`, given.expression);
  if (given?.kind !== "value") return;
  const clear = change(site, "Remove the default", { default: undefined });
  const labels = type.kind === "enum" && !type.array ? enums.find(({ id }) => id === type.enumId)?.labels : undefined;
  if (labels && !labels.some(({ name }) => name === given.value))
    report.error(
      place,
      `The default of ${label}, '${given.value}', is not a label of ${typeLabel(type, enums)}.`,
      clear,
    );
  if (kind && !spells(given.value, kind))
    report.warn(place, `The default of ${label}, '${given.value}', does not look like a value of type ${sql}.`, clear);
}

function checkValidation(report: Report, site: Site, validation: Validation): void {
  const { model, field, place, label } = site;
  const remove = change(site, "Remove the validation", {
    validations: field.validations?.filter((other) => other !== validation),
  });
  switch (validation.kind) {
    case "format":
      try {
        new RegExp(validation.pattern, "u");
      } catch (error) {
        report.error(place, `The format of ${label} cannot be read. ${messageOf(error)}.`, remove);
      }
      return;
    case "length":
    case "range":
      if ((validation.min ?? -Infinity) > (validation.max ?? Infinity))
        report.warn(
          place,
          `No value of ${label} can be valid: its least ${validation.kind === "length" ? "length" : "value"} is above its greatest.`,
          remove,
        );
      return;
    case "uniqueness":
      if (field.virtual)
        report.error(place, `${label} is virtual, so there is no column in which it could be unique.`, remove);
      else if (
        report.compiled.tableOf(model.id) &&
        validation.scopeIds?.some((id) => !report.compiled.columnOf(model.id, id))
      )
        report.error(place, `The uniqueness of ${label} is scoped to a column that no longer exists.`, remove);
      return;
    case "presence":
    case "inclusion":
    case "acceptance":
      return;
  }
}
