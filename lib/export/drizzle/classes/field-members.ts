import { ModelwrightError, messageOf } from "../../../design/error";
import type { Field } from "../../../design/field";
import { typeSql } from "../../../design/field-type";
import type { Model } from "../../../design/model";
import { storedValueOf } from "../../../design/naming";
import type { Validation } from "../../../design/validation";
import type { Column, Table } from "../../../schema/schema";
import { quoteText } from "../../../sql/quote";
import { array, type Expression, object, text, texts } from "../../typescript/expression";
import { literalOf } from "../column";
import { type ColumnTypes, valueType } from "../column-types";
import { columnsOfModel, lineOf } from "../model-columns";
import type { Names } from "../names";
import { nullable } from "../rows-file";
import type { Member } from "./member";
import type { MemberNames } from "./member-names";

export interface ClassContext {
  names: Names;
  types: ColumnTypes;
  memberNames: MemberNames;
}

export function columnMembers({ names, types }: ClassContext, model: Model, table: Table): Member[] {
  const { compiled } = names;
  const timestamps = Object.values(timestampsOf(table));
  return columnsOfModel(compiled, model).map(({ column, field, required, isLinked }): Member => {
    const key = names.ofColumn(table, column);
    const { comment, generation } = column;
    if (column === compiled.typeColumnOf(model.id)) {
      const stored = compiled.lineage.kindsOf(model).map((kind) => text(storedValueOf(kind)));
      const definition = field?.hidden ? object({ hidden: "true" }) : undefined;
      return { kind: "column", key, property: { key, types: stored, readonly: true, comment }, definition };
    }
    const valueTypes = nullable(valueType(types.of(table, column)), required);
    const readonly = generation?.kind === "expression" || (generation?.kind === "identity" && generation.always);
    const isFilled =
      column.default !== undefined || generation !== undefined || isLinked || timestamps.includes(column);
    return {
      kind: "column",
      key,
      lenderId: readonly ? undefined : column.origin?.modelId,
      property: { key, types: valueTypes, readonly, comment },
      input: readonly ? undefined : { key, types: valueTypes, optional: !required || isFilled },
      definition: fieldDefinition(names, model, field, { required: required && !column.notNull && "true" }),
    };
  });
}

export function virtualMembers({ names, types, memberNames }: ClassContext, model: Model): Member[] {
  return lineOf(names.compiled, model).flatMap((owner) =>
    owner.fields.flatMap((field): Member[] => {
      const key = memberNames.ofVirtual(field);
      if (key === undefined) return [];
      const type = types.ofSql(typeSql(field.type, names.design.enums));
      const first = field.default?.kind === "value" ? literalOf(quoteText(field.default.value), type) : undefined;
      const given =
        first ?? (field.default?.kind === "value" && valueType(type) === "string" && text(field.default.value));
      const optional = !field.required || given !== false;
      // A record that was loaded has no value for it, even where a new one must.
      const valueTypes = nullable(valueType(type), false);
      const options = { virtual: "true", default: given, required: field.required && "true" };
      return [
        {
          kind: "virtual",
          key,
          lenderId: owner.id,
          property: { key, types: valueTypes, comment: field.comment },
          input: { key, types: nullable(valueType(type), !optional), optional },
          definition: fieldDefinition(names, model, field, options),
        },
      ];
    }),
  );
}

/** As in ActiveRecord, the names decide, so an imported table's timestamps keep themselves too. */
export function timestampsOf(table: Table): { createdAt: Column | undefined; updatedAt: Column | undefined } {
  const find = (...spellings: string[]): Column | undefined =>
    table.columns.find(
      ({ name, type, generation }) => spellings.includes(name) && /^timestamp.*zone$/.test(type) && !generation,
    );
  return { createdAt: find("created_at", "createdAt"), updatedAt: find("updated_at", "updatedAt") };
}

function fieldDefinition(
  names: Names,
  model: Model,
  field: Field | undefined,
  options: Record<string, string | false | undefined>,
): Expression | undefined {
  const validations = (field?.validations ?? []).map((validation) =>
    validationOf(names, model, field?.name ?? "", validation),
  );
  if (!field?.hidden && validations.length === 0 && !Object.values(options).some(Boolean)) return undefined;
  return object({
    ...options,
    hidden: field?.hidden && "true",
    validations: validations.length > 0 && array(validations),
  });
}

function validationOf(names: Names, model: Model, fieldName: string, validation: Validation): Expression {
  const around = (options: Record<string, Expression | false | undefined>): Expression =>
    object({
      kind: text(validation.kind),
      ...options,
      message: validation.message ? text(validation.message) : undefined,
    });
  switch (validation.kind) {
    case "presence":
    case "acceptance":
      return around({});
    case "uniqueness": {
      const table = names.compiled.tableOf(model.id);
      const columns = (validation.scopeIds ?? []).flatMap((id) => names.compiled.columnOf(model.id, id) ?? []);
      const scope = table && columns.length > 0 && texts(columns.map((column) => names.ofColumn(table, column)));
      return around({ scope, ignoreCase: validation.ignoreCase && "true" });
    }
    case "length":
    case "range":
      return around({ min: validation.min?.toString(), max: validation.max?.toString() });
    case "format":
      return around({ pattern: String(patternOf(validation, `${model.name}.${fieldName}`)) });
    case "inclusion":
      return around({ values: texts(validation.values) });
  }
}

/** As text, a `RegExp` escapes its slashes and line breaks, so it cannot end its literal early. */
export function patternOf({ pattern, ignoreCase }: Extract<Validation, { kind: "format" }>, label: string): RegExp {
  try {
    return new RegExp(pattern, ignoreCase ? "iu" : "u");
  } catch (error) {
    throw new ModelwrightError(`The format of ${label} cannot be read (${messageOf(error)}). Correct its pattern.`);
  }
}
