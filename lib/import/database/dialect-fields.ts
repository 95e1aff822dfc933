import type { DesignEnum } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import type { Field, FieldDefault, FieldType } from "../../design/field";
import { parseType, typeSql } from "../../design/field-type";
import { newId } from "../../design/id";
import { singular, underscore } from "../../design/inflection";
import { dialectDefault } from "../../schema/compile/dialects";
import type { Column, EnumLabel } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { QUOTE } from "../../sql/dialect";
import { codeTokensIn } from "../../sql/dialect-tokens";
import type { Names } from "./names";

/** For SQLite and MySQL. Columns of one name and one `enum(…)` share their enum. */
export function dialectFieldReader(
  dialect: Dialect,
  enums: DesignEnum[],
  names?: Names,
): (table: string, column: Column) => Field {
  const known = new Map<string, FieldType>();
  const enumOf = (table: string, { name, type: sql }: Column): FieldType | undefined => {
    const texts = codeTokensIn(dialect, sql).filter(({ kind }) => kind === "string");
    const made: DesignEnum = {
      id: newId(),
      name: "",
      labels: texts.map(({ value }) => ({ id: newId(), name: value })),
    };
    const type: FieldType = { kind: "enum", enumId: made.id };
    if (!names || typeSql(type, [made], dialect) !== sql) return undefined;
    const stem = `${singular(underscore(table))}_${underscore(name)}`;
    enums.push({ ...made, name: names.take(stem, `${stem}_enum`) });
    return type;
  };
  const typeOf = (table: string, column: Column): FieldType => {
    const labelId = column.labels?.[0]?.origin?.id;
    const drawn = labelId && enums.find(({ labels }) => labels[0]?.id === labelId);
    if (drawn) return { kind: "enum", enumId: drawn.id };
    const isEnum = dialect === "mysql" && column.type.startsWith("enum(");
    const key = isEnum ? `${column.name} ${column.type}` : column.type;
    const type = known.get(key) ?? (isEnum ? enumOf(table, column) : undefined) ?? exactType(column.type, dialect);
    known.set(key, type);
    return { ...type };
  };
  return (table, column) => {
    const { name, notNull, autoIncrement, generation, collation, charset, onUpdate, invisible, srid } = column;
    return {
      id: newId(),
      name,
      type: typeOf(table, column),
      ...sparse({
        required: notNull,
        default: column.default !== undefined && defaultOf(column.default, column.type, dialect),
        generation: generation?.kind === "expression" ? generation : autoIncrement && { kind: "identity" as const },
      }),
      ...sparse({
        collation,
        charset,
        onUpdate,
        invisible,
        srid,
        onConflict: column.onConflict,
        comment: column.comment,
      }),
    };
  };
}

/** The type that compiles to this very text. */
export function exactType(sql: string, dialect: Dialect): FieldType {
  const type = parseType(sql, dialect);
  return !type.array && typeSql(type, [], dialect) === sql ? type : { kind: "sql", name: sql };
}

/** A value where that compiles to the same SQL, and else an expression. */
function defaultOf(sql: string, type: string, dialect: Dialect): FieldDefault {
  const [token] = codeTokensIn(dialect, sql);
  const truth = sql === "1" ? "true" : "false";
  const value = [truth, token?.kind === "string" ? token.value : sql].find(
    (text) => dialectDefault({ default: { kind: "value", value: text } }, type, dialect) === sql,
  );
  return value === undefined ? { kind: "expression", expression: sql } : { kind: "value", value };
}

/** For a source that names its enums: labels with the ids by which `designOf` finds the enum of a column. */
export function labelsWithIds(names: string[]): EnumLabel[] {
  return names.map((name) => ({ origin: { id: newId(), label: name }, name }));
}

export function enumColumn(labels: EnumLabel[], dialect: Dialect): Pick<Column, "type" | "labels"> {
  return { type: dialect === "mysql" ? `enum(${labels.map(({ name }) => QUOTE.mysql.text(name))})` : "text", labels };
}
