import type { Dialect } from "../../design/dialect";
import { commonType, parseType, type SqlFieldType } from "../../design/field-type";

/** A type in another dialect. `loss` continues a sentence about its fields. */
export interface ConvertedType {
  type: SqlFieldType;
  loss?: string;
}

const named = (name: string, size: Partial<SqlFieldType> = {}): SqlFieldType => ({
  kind: "sql",
  name,
  ...Object.fromEntries(Object.entries(size).filter(([, value]) => value !== undefined)),
});

/** The nearest type of another dialect, by way of PostgreSQL's. Nothing if it has none. `isIndexed` matters to MySQL. */
export function convertType(
  type: SqlFieldType,
  from: Dialect,
  to: Dialect,
  isIndexed: boolean,
): ConvertedType | undefined {
  const middle = from === "postgres" ? { type } : from === "mysql" ? fromMysql(type) : fromSqlite(type);
  const name = middle && commonType(middle.type.name)?.name;
  if (!middle || !name) return undefined;
  const common = { ...middle.type, name };
  const converted =
    to === "postgres" ? { type: common } : to === "mysql" ? toMysql(common, isIndexed) : toSqlite(common);
  return converted && { type: converted.type, loss: converted.loss ?? middle.loss };
}

const FROM_MYSQL: [RegExp, string, unsigned?: string][] = [
  [/^(tinyint|year)$/, "smallint"],
  [/^smallint$/, "smallint", "integer"],
  [/^mediumint$/, "integer"],
  [/^int$/, "integer", "bigint"],
  [/^double$/, "float"],
  [/^float$/, "real"],
  [/text$/, "text"],
  [/blob$|binary$/, "bytea"],
  [/^json$/, "jsonb"],
  [/^(bigint|boolean|date)$/, ""],
];

function fromMysql(given: SqlFieldType): ConvertedType | undefined {
  // A display width and ZEROFILL say nothing of the values.
  const plain = given.name.replace(/(int)\((?!1\)$)\d+\)/i, "$1").replace(/\s+zerofill$/i, "");
  const { name, limit, precision, scale, unsigned } = { ...given, ...parseType(plain, "mysql") };
  const size = commonType(name, "mysql")?.size;
  if (name === "varchar" || name === "char") return { type: named(name, { limit: limit ?? size }) };
  if (name === "decimal") return { type: named("numeric", { precision: precision ?? size, scale }) };
  if (name === "time") return { type: named(name, { precision }) };
  if (name === "datetime" || name === "timestamp")
    return { type: named(name === "datetime" ? "timestamp" : "timestamptz", { precision }) };
  const [, signed, wider] = FROM_MYSQL.find(([pattern]) => pattern.test(name)) ?? [];
  if (signed === undefined) return undefined;
  const loss = unsigned && "negative numbers are no longer refused";
  return { type: named((unsigned && wider) || signed || name), ...(loss && { loss }) };
}

/** Ends with the rules by which SQLite itself reads the name of a type. */
const FROM_SQLITE: [RegExp, string][] = [
  [/^bool/, "boolean"],
  [/^(datetime|timestamp)/, "timestamp"],
  [/^date$/, "date"],
  [/^time/, "time"],
  [/^json/, "jsonb"],
  [/^(numeric|decimal)/, "numeric"],
  [/^n?varchar/, "varchar"],
  // Each whole number has 64 bits, whatever its type is called.
  [/int/, "bigint"],
  [/char|clob|text/, "text"],
  [/blob/, "bytea"],
  [/real|floa|doub/, "float"],
];

function fromSqlite(type: SqlFieldType): ConvertedType | undefined {
  const name = FROM_SQLITE.find(([pattern]) => pattern.test(type.name.toLowerCase()))?.[1];
  if (name === undefined) return undefined;
  const { limit, precision, scale } = { ...type, ...parseType(type.name.replace(/^[^(]*/, name)) };
  return { type: named(name, commonType(name)?.modifiers && { limit, precision, scale }) };
}

const TO_SQLITE: Record<string, string> = {
  smallint: "integer",
  float: "real",
  timestamp: "datetime",
  timestamptz: "datetime",
  uuid: "text",
  jsonb: "json",
  bytea: "blob",
  char: "varchar",
};

function toSqlite({ name, limit, precision, scale }: SqlFieldType): ConvertedType | undefined {
  const common = commonType(TO_SQLITE[name] ?? name, "sqlite");
  if (!common) return undefined;
  const type = named(common.name, common.modifiers && { limit, precision, scale });
  if (name === "numeric") return { type, loss: "SQLite keeps only 15 digits of a fraction exactly" };
  return { type, ...(limit !== undefined && { loss: "SQLite does not enforce a length" }) };
}

const TO_MYSQL: Record<string, string> = { float: "double", real: "float", bytea: "longblob" };
/** The most characters of four bytes that fit in a row. */
const LONGEST_VARCHAR = 16_383;

function toMysql({ name, limit, precision, scale }: SqlFieldType, isIndexed: boolean): ConvertedType | undefined {
  const isText = name === "text" || (name === "varchar" && (limit ?? 0) > LONGEST_VARCHAR);
  if (isText && !isIndexed) return { type: named("text"), loss: "MySQL's text holds 64 KB" };
  if (isText || (name === "varchar" && limit === undefined))
    return { type: named("varchar", { limit: 255 }), loss: "values are limited to 255 characters" };
  if (name === "bytea" && isIndexed)
    return { type: named("varbinary", { limit: 255 }), loss: "values are limited to 255 bytes" };
  if (name === "uuid") return { type: named("char", { limit: 36 }) };
  if (name === "char" && (limit ?? 1) > 255) return { type: named("varchar", { limit }) };
  if (name === "numeric" && (precision === undefined || precision > 65))
    return {
      type: named("decimal", { precision: 65, scale: 30 }),
      loss: "numbers are limited to 35 digits before the point and 30 after",
    };
  if (name === "time" || name.startsWith("timestamp"))
    return { type: named(name === "time" ? name : "datetime", { precision: precision ?? 6 }) };
  const common = commonType(TO_MYSQL[name] ?? name, "mysql");
  return common && { type: named(common.name, common.modifiers && { limit, precision, scale }) };
}
