import type { Design, DesignEnum } from "../../design/design";
import type { Field, FieldDefault, FieldGeneration, FieldType } from "../../design/field";
import { commonType, enumTypeSql, parseType, typeSql } from "../../design/field-type";
import { newId } from "../../design/id";
import { defaultSql } from "../../schema/compile/columns";
import type { Column } from "../../schema/schema";
import { sequenceOptionsOf } from "../../schema/sequence";
import { sparse } from "../../schema/sparse";
import { quoteText } from "../../sql/quote";
import { dialectFieldReader } from "./dialect-fields";
import type { Names } from "./names";

/** Makes the field that compiles to this very column. */
export type FieldReader = (table: string, column: Column) => Field;

type TypeReader = (sql: string) => FieldType;

/** With `names`, a column of MySQL that lists its own labels adds an enum to `enums`. */
export function fieldReader({ enums, dialect }: Pick<Design, "enums" | "dialect">, names?: Names): FieldReader {
  if (dialect) return dialectFieldReader(dialect, enums, names);
  const readType = typeReader(enums);
  return (table, column) => fieldOf(table, column, readType);
}

function typeReader(enums: DesignEnum[]): TypeReader {
  const enumIds = new Map(enums.map((entry) => [enumTypeSql(entry), entry.id]));
  const read: TypeReader = (sql) => {
    const element = sql.replace(/\[\]$/, "");
    const array = element !== sql && { array: true };
    const enumId = enumIds.get(element);
    if (enumId) return { kind: "enum", enumId, ...array };
    const type = parseType(sql);
    if (typeSql(type, []) === sql) return type;
    // A domain named `datetime` or `string` would be read as the common type of that name.
    return { kind: "sql", name: commonType(element) ? `public.${element}` : element, ...array };
  };
  const known = new Map<string, FieldType>();
  return (sql) => {
    const type = known.get(sql) ?? read(sql);
    known.set(sql, type);
    return { ...type };
  };
}

function fieldOf(table: string, column: Column, readType: TypeReader): Field {
  const field: Field = { id: newId(), name: column.name, type: readType(column.type) };
  if (column.notNull) field.required = true;
  if (column.default !== undefined) field.default = defaultOf(field, column.default, column.type);
  if (column.generation) field.generation = generationOf(table, column, column.generation);
  if (column.collation) field.collation = column.collation;
  if (column.comment) field.comment = column.comment;
  if (column.details) field.details = column.details;
  return field;
}

function defaultOf(field: Field, sql: string, type: string): FieldDefault {
  const text = sql.slice(1, -1).replaceAll("''", "'");
  const value: FieldDefault = { kind: "value", value: quoteText(text) === sql ? text : sql };
  return defaultSql({ ...field, default: value }, type) === sql ? value : { kind: "expression", expression: sql };
}

function generationOf(table: string, column: Column, generation: NonNullable<Column["generation"]>): FieldGeneration {
  if (generation.kind === "expression") return generation;
  const { sequence, ...rest } = generation;
  return { ...rest, ...sparse({ sequence: sequenceOptionsOf(table, column, sequence) }) };
}
