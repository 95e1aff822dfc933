import { ModelwrightError, messageOf } from "../../../design/error";
import type { Field } from "../../../design/field";
import type { Model } from "../../../design/model";
import { storedValueOf } from "../../../design/naming";
import type { Validation } from "../../../design/validation";
import type { Column, Table } from "../../../schema/schema";
import { text } from "../../typescript/expression";
import { isQuotedNumber, literalOf } from "../column";
import { type ColumnType, type ColumnTypes, runtimeTypeOf, typesOf, valueType } from "../column-types";
import { type Data, type DataObject, flag } from "../data";
import { isCounted } from "../dialect-column";
import { columnsOfModel, lineOf } from "../model-columns";
import type { Names } from "../names";
import type { Member } from "./member";
import type { MemberNames } from "./member-names";

export interface ClassContext {
  names: Names;
  types: ColumnTypes;
  memberNames: MemberNames;
}

export function columnMembers({ names, types }: ClassContext, model: Model, table: Table): Member[] {
  const { compiled } = names;
  const timestamps = Object.values(timestampsOf(types, table));
  return columnsOfModel(compiled, model).map(({ column, field, required, isLinked }): Member => {
    const key = names.ofColumn(table, column);
    const { comment, generation } = column;
    if (column === compiled.typeColumnOf(model.id)) {
      const stored = compiled.lineage.kindsOf(model).map((kind) => text(storedValueOf(kind)));
      const definition = field?.hidden ? { hidden: true } : undefined;
      return { kind: "column", key, property: { key, types: stored, readonly: true, comment }, definition };
    }
    const type = types.of(table, column);
    const valueTypes = typesOf(type, required);
    const readonly = generation?.kind === "expression" || (generation?.kind === "identity" && generation.always);
    const isFilled =
      (column.default ?? generation ?? type.defaultFn) !== undefined ||
      isCounted(names.dialect, table, column) ||
      isLinked ||
      timestamps.includes(column);
    // The table has such a default as SQL, from which a new record could not take it.
    const first =
      names.dialect === "postgres" && isQuotedNumber(column.default ?? "", type)
        ? Number(literalOf(column.default ?? "", type))
        : undefined;
    return {
      kind: "column",
      key,
      lenderId: readonly ? undefined : column.origin?.modelId,
      property: { key, types: valueTypes, readonly, comment },
      input: readonly ? undefined : { key, types: valueTypes, optional: !required || isFilled },
      definition: fieldDefinition(names, model, field, {
        default: first,
        required: flag(required && !column.notNull && !isCounted(names.dialect, table, column)),
      }),
    };
  });
}

export function virtualMembers({ names, types, memberNames }: ClassContext, model: Model): Member[] {
  return lineOf(names.compiled, model).flatMap((owner) =>
    owner.fields.flatMap((field): Member[] => {
      const key = memberNames.ofVirtual(field);
      if (key === undefined) return [];
      const type = types.ofField(field);
      const given = firstValueOf(field, type);
      const optional = !field.required || given !== undefined;
      // A record that was loaded has no value for it, even where a new one must.
      const valueTypes = typesOf(type, false);
      const options = { virtual: true, valueType: runtimeTypeOf(type), default: given, required: flag(field.required) };
      return [
        {
          kind: "virtual",
          key,
          lenderId: owner.id,
          property: { key, types: valueTypes, comment: field.comment },
          input: { key, types: typesOf(type, !optional), optional },
          definition: fieldDefinition(names, model, field, options),
        },
      ];
    }),
  );
}

/** As in ActiveRecord, the names decide, so an imported table's timestamps keep themselves too. */
export function timestampsOf(
  types: ColumnTypes,
  table: Table,
): { createdAt: Column | undefined; updatedAt: Column | undefined } {
  const isTime = (column: Column): boolean =>
    /^timestamp.*zone$/.test(column.type) || valueType(types.of(table, column)) === "Date";
  const find = (...spellings: string[]): Column | undefined =>
    table.columns.find((column) => spellings.includes(column.name) && isTime(column) && !column.generation);
  return { createdAt: find("created_at", "createdAt"), updatedAt: find("updated_at", "updatedAt") };
}

function firstValueOf({ default: given }: Field, type: ColumnType): Data | undefined {
  if (given?.kind !== "value") return undefined;
  const { value } = given;
  const kind = runtimeTypeOf(type);
  if (kind === "boolean") return /^(true|false)$/.test(value) ? value === "true" : undefined;
  if (kind === "number")
    return String(Number(value)) === value && Number.isFinite(Number(value)) ? Number(value) : undefined;
  return kind === "string" && (type.labels?.includes(value) ?? true) ? value : undefined;
}

function fieldDefinition(
  names: Names,
  model: Model,
  field: Field | undefined,
  options: DataObject,
): DataObject | undefined {
  const validations = (field?.validations ?? []).map((validation) => ({
    kind: validation.kind,
    ...validationOptions(names, model, field?.name ?? "", validation),
    message: validation.message || undefined,
  }));
  const definition = {
    ...options,
    hidden: flag(field?.hidden),
    validations: validations.length > 0 ? validations : undefined,
  };
  return Object.values(definition).some(Boolean) ? definition : undefined;
}

function validationOptions(names: Names, model: Model, fieldName: string, validation: Validation): DataObject {
  switch (validation.kind) {
    case "presence":
    case "acceptance":
      return {};
    case "uniqueness": {
      const table = names.compiled.tableOf(model.id);
      const columns = (validation.scopeIds ?? []).flatMap((id) => names.compiled.columnOf(model.id, id) ?? []);
      const scope = table && columns.length > 0 ? columns.map((column) => names.ofColumn(table, column)) : undefined;
      return { scope, ignoreCase: flag(validation.ignoreCase) };
    }
    case "length":
    case "range":
      return { min: validation.min, max: validation.max };
    case "format": {
      const { source, flags } = patternOf(validation, `${model.name}.${fieldName}`);
      return { pattern: { $pattern: source, $flags: flags } };
    }
    case "inclusion":
      return { values: validation.values };
  }
}

export function patternOf({ pattern, ignoreCase }: Extract<Validation, { kind: "format" }>, label: string): RegExp {
  try {
    return new RegExp(pattern, ignoreCase ? "iu" : "u");
  } catch (error) {
    throw new ModelwrightError(`The format of ${label} cannot be read (${messageOf(error)}). Correct its pattern.`);
  }
}
