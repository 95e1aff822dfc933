import type { Dialect } from "../../design/dialect";
import { parseType, typeSql } from "../../design/field-type";
import type { Column } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { QUOTE } from "../../sql/dialect";
import { enumColumn } from "../database/dialect-fields";
import { attribute, type Blocks, entryNamed, mainArgument, mappedName, textOf } from "./blocks";
import type { Block, Entry, Value } from "./parse";

/** Each scalar's type on SQLite, and on MySQL. */
const SCALARS = new Map([
  ["String", ["text", "varchar(191)"]],
  ["Boolean", ["boolean", "tinyint(1)"]],
  ["Int", ["integer", "int"]],
  ["BigInt", ["bigint", "bigint"]],
  ["Float", ["real", "double"]],
  ["Decimal", ["decimal", "decimal(65,30)"]],
  ["DateTime", ["datetime", "datetime(3)"]],
  ["Json", ["jsonb", "json"]],
  ["Bytes", ["blob", "longblob"]],
]);

/** As `columnOf`, for SQLite and MySQL, which have no lists. */
export function dialectColumnOf({ dialect, enums, labels }: Blocks, field: Entry): Column | undefined {
  const enumBlock = enums.get(textOf(field.value) ?? "");
  const listed = enumBlock && labels.get(enumBlock);
  // On SQLite, only Prisma's client keeps a column to its labels.
  const typed =
    listed && dialect === "mysql"
      ? enumColumn(listed, dialect)
      : { type: listed ? "text" : scalarType(field, dialect) };
  const { type } = typed;
  if (type === undefined || field.arity === "list") return undefined;
  const given = mainArgument(attribute(field, "default"), "value");
  // On SQLite, Prisma lets each key of one Int count up.
  const counts =
    dialect === "sqlite"
      ? type === "integer" && attribute(field, "id") !== undefined
      : given?.kind === "call" && given.name === "autoincrement";
  return {
    name: mappedName(field),
    ...typed,
    type,
    ...sparse({
      notNull: field.arity === "required",
      default: !counts && given && defaultSql(given, type, dialect, enumBlock),
      autoIncrement: counts,
    }),
  };
}

function scalarType({ value, attributes }: Entry, dialect: Dialect): string | undefined {
  if (value?.kind === "call") return value.name === "Unsupported" ? textOf(value.positional[0]) : undefined;
  const usual = SCALARS.get(textOf(value) ?? "")?.[dialect === "sqlite" ? 0 : 1];
  const native = attributes.find(({ name }) => name.includes("."));
  if (!usual || !native || dialect === "sqlite") return usual;
  const [, unsigned, name] = /\.(unsigned)?(\w*)$/.exec(native.name.toLowerCase()) ?? [];
  const modifiers = native.positional.length > 0 ? `(${native.positional.map(textOf).join(",")})` : "";
  if (name === "tinyint" && usual === "tinyint(1)" && !unsigned) return usual;
  return typeSql(parseType(`${name}${modifiers}${unsigned ? " unsigned" : ""}`, dialect), [], dialect);
}

function defaultSql(given: Value, type: string, dialect: Dialect, enumBlock: Block | undefined): string | undefined {
  const quote = QUOTE[dialect].text;
  switch (given.kind) {
    case "call": {
      if (given.name === "now") return `CURRENT_TIMESTAMP${/\(\d\)/.exec(type)?.[0] ?? ""}`;
      const sql = given.name === "dbgenerated" ? textOf(given.positional[0]) : undefined;
      return (
        sql?.replace(/^\((.*)\)$/s, (whole, inner: string) => (/^[^(]*\)/.test(inner) ? whole : inner)) || undefined
      );
    }
    case "word": {
      const label = entryNamed(enumBlock, given.text);
      if (label) return quote(mappedName(label));
      return dialect === "mysql" ? String(Number(given.text === "true")) : given.text;
    }
    case "string":
      // Prisma Migrate leaves the default of MySQL's JSON to the client.
      if (type === "json") return undefined;
      return /blob|binary/.test(type) ? `x'${Buffer.from(given.text, "base64").toString("hex")}'` : quote(given.text);
    case "number":
      return given.text;
    case "list":
    case "object":
      return undefined;
  }
}
