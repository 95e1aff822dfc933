import { DIALECTS } from "../../../design/dialect";
import { parseType, typeSql } from "../../../design/field-type";
import { convertType } from "../../../schema/conversion/types";
import { Unreadable } from "../report";
import { integerOption, isTruthy, type Options, textOption } from "../ruby/value";
import { type Conventions, columnType, isRailsType } from "./column-type";

/** The type that Rails' SQLite or MySQL adapter gives a Rails type with these options. Any other name is taken as SQL already. */
export function adapterType(type: string, options: Options, conventions: Conventions): string {
  const { dialect } = conventions;
  const { label } = DIALECTS[dialect];
  if (isTruthy(options.get("array"))) throw new Unreadable(`${label} has no arrays. Use json.`);
  const own = dialect === "mysql" ? mysqlType(type, options, conventions) : sqliteType(type, options, conventions);
  if (own !== undefined) return own;
  if (!isRailsType(type))
    return /['"]/.test(type)
      ? type.replace(/^\w+/, (word) => word.toLowerCase()).replace(/'\s*,\s+'/g, "','")
      : type.toLowerCase();
  const near = convertType(parseType(columnType(type, options, conventions)), "postgres", dialect, false);
  if (!near) throw new Unreadable(`${label} has no type for PostgreSQL's ${type}. Choose another.`);
  return typeSql(near.type, [], dialect);
}

function sized(name: string, ...sizes: (number | undefined)[]): string {
  return sizes[0] === undefined ? name : `${name}(${sizes.filter((size) => size !== undefined)})`;
}

function digitsOf(type: string, options: Options, { datetimePrecision }: Conventions): number | undefined {
  return options.has("precision") || type !== "datetime" ? integerOption(options, "precision") : datetimePrecision;
}

function sqliteType(type: string, options: Options, conventions: Conventions): string | undefined {
  const limit = integerOption(options, "limit");
  switch (type) {
    case "primary_key":
    case "serial":
    case "bigserial":
      return "integer";
    case "string":
      return sized("varchar", limit ?? conventions.stringLimit);
    case "text":
    case "integer":
    case "float":
      return sized(type, limit);
    case "decimal":
    case "numeric":
      return sized("decimal", integerOption(options, "precision"), integerOption(options, "scale"));
    case "datetime":
    case "timestamp":
    case "time":
      return sized(type === "time" ? type : "datetime", digitsOf(type, options, conventions));
    case "binary":
    case "blob":
      return sized("blob", limit);
    default:
      return undefined;
  }
}

function mysqlType(given: string, options: Options, conventions: Conventions): string | undefined {
  const type = given.replace(/^unsigned_/, "");
  const sign = type !== given || isTruthy(options.get("unsigned")) ? " unsigned" : "";
  const limit = integerOption(options, "limit");
  switch (type) {
    case "primary_key":
      return mysqlInteger(limit ?? (conventions.keyType === "bigint" ? 8 : 4)) + sign;
    case "integer":
    case "serial":
      return mysqlInteger(limit ?? 4) + sign;
    case "bigint":
    case "bigserial":
      return `bigint${sign}`;
    case "string":
      return sized("varchar", limit ?? 255);
    case "float":
      return ((limit ?? 24) > 24 ? "double" : "float") + sign;
    case "decimal":
    case "numeric":
      return sized("decimal", integerOption(options, "precision") ?? 10, integerOption(options, "scale") ?? 0) + sign;
    case "datetime":
    case "timestamp":
    case "time":
      return sized(type, digitsOf(type, options, conventions) || undefined);
    case "binary":
      return limit !== undefined && limit <= 0xfff ? sized("varbinary", limit) : `${sizeWord(options)}blob`;
    case "text":
    case "blob":
      return sizeWord(options) + type;
    case "geometry":
    case "point":
    case "polygon":
      return type;
    case "bit":
      return sized(type, limit ?? 1);
    default:
      return undefined;
  }
}

function mysqlInteger(bytes: number): string {
  if (bytes < 1 || bytes > 8)
    throw new Unreadable(`No integer has ${bytes} bytes. Give a limit from 1 to 8, or use a decimal.`);
  return ["tinyint", "smallint", "mediumint", "int"][bytes - 1] ?? "bigint";
}

/** Rails 6 and later write `size:`, and earlier versions the most bytes. */
function sizeWord(options: Options): string {
  const limit = integerOption(options, "limit") ?? 0xffff;
  return (
    textOption(options, "size") ??
    (limit <= 0xff ? "tiny" : limit <= 0xffff ? "" : limit <= 0xffffff ? "medium" : "long")
  );
}
