import type { Dialect } from "../../../design/dialect";
import { parseType } from "../../../design/field-type";
import { quoteName } from "../../../sql/quote";
import { Unreadable } from "../report";
import { integerOption, isTruthy, type Options, requireText, textOption } from "../ruby/value";

/** What differs between versions and settings of Rails. */
export interface Conventions {
  dialect: Dialect;
  /** The type of an `id`, and of a column that refers to one. */
  keyType: "integer" | "bigint";
  datetimeType: "timestamp" | "timestamptz";
  /** What `datetime` gets when no precision is given. */
  datetimePrecision?: number;
  stringLimit?: number;
  /** Whether a string that is given as a JSON default is JSON already, as it was before Rails 5. */
  takesJsonText?: boolean;
  /** Whether a virtual column is stored only if it says so, as from Rails 8.1 on. */
  computesOnRead?: boolean;
  indexesReferences: boolean;
  /** Whether `timestamps` makes NOT NULL columns. */
  requiresTimestamps: boolean;
}

/** Rails' types that take no size, and that PostgreSQL calls the same. */
const PLAIN = `bigint boolean box cidr circle citext cube date daterange hstore inet int4range int8range json jsonb line
  lseg ltree macaddr money numrange oid path point polygon text tsrange tstzrange tsvector uuid xml`.split(/\s+/);

/** Those that take `limit`, the ones of the pgvector gems among them. */
const LIMITED = new Map([
  ["bit", "bit"],
  ["bit_varying", "bit varying"],
  ["vector", "vector"],
  ["halfvec", "halfvec"],
  ["sparsevec", "sparsevec"],
]);

/** The shapes of the PostGIS adapter. */
const SHAPES = new Map([
  ["geometry", "Geometry"],
  ["geography", "Geometry"],
  ["spatial", "Geometry"],
  ["st_point", "Point"],
  ["st_polygon", "Polygon"],
  ["line_string", "LineString"],
  ["multi_point", "MultiPoint"],
  ["multi_polygon", "MultiPolygon"],
  ["multi_line_string", "MultiLineString"],
  ["geometry_collection", "GeometryCollection"],
]);

const OTHERS = `string integer float decimal numeric datetime timestamp timestamptz time interval binary blob enum
  serial bigserial primary_key`.split(/\s+/);

const RAILS_TYPES = new Set([...PLAIN, ...LIMITED.keys(), ...SHAPES.keys(), ...OTHERS]);

/** The methods that the MySQL adapter adds. */
const MYSQL_METHOD = /^((tiny|medium|long)(text|blob)|unsigned_(integer|bigint|float|decimal))$/;

export function isRailsType(name: string, dialect?: Dialect): boolean {
  return RAILS_TYPES.has(name) || (dialect === "mysql" && MYSQL_METHOD.test(name));
}

/** The PostgreSQL type of a Rails type with these options. Any other name is taken as SQL already. */
export function columnType(type: string, options: Options, conventions: Conventions): string {
  return elementType(type, options, conventions) + (isTruthy(options.get("array")) ? "[]" : "");
}

function elementType(type: string, options: Options, conventions: Conventions): string {
  const shape = SHAPES.get(type);
  if (shape) return spatialType(type, shape, options);
  const limit = integerOption(options, "limit");
  const precision = integerOption(options, "precision");
  switch (type) {
    case "string":
      return sized("varchar", limit ?? conventions.stringLimit);
    case "primary_key":
      return limit === undefined ? conventions.keyType : integerType(limit);
    case "integer":
    case "serial":
      return integerType(limit ?? 4);
    case "bigserial":
      return "bigint";
    case "float":
      return limit !== undefined && limit <= 24 ? "real" : "float";
    case "decimal":
    case "numeric":
      return decimalType(precision, integerOption(options, "scale"));
    case "datetime":
      return sized(conventions.datetimeType, options.has("precision") ? precision : conventions.datetimePrecision);
    case "timestamp":
    case "timestamptz":
    case "time":
    case "interval":
      return sized(type, precision);
    case "binary":
    case "blob":
      return "bytea";
    case "enum":
      return requireText(options.get("enum_type"), "The option enum_type").split(".").map(quoteName).join(".");
    default:
      return LIMITED.has(type) ? sized(LIMITED.get(type) ?? type, limit) : rawType(type, limit);
  }
}

function rawType(sql: string, limit: number | undefined): string {
  const takesLimit = /^(var)?char$/.test(parseType(sql).name) && !sql.includes("(");
  return takesLimit ? sized(sql, limit || undefined) : sql;
}

function sized(name: string, size: number | undefined): string {
  return size === undefined ? name : `${name}(${size})`;
}

function integerType(bytes: number): string {
  if (bytes < 1 || bytes > 8)
    throw new Unreadable(`No integer has ${bytes} bytes. Give a limit from 1 to 8, or use a decimal.`);
  return bytes <= 2 ? "smallint" : bytes <= 4 ? "integer" : "bigint";
}

function decimalType(precision: number | undefined, scale: number | undefined): string {
  if (precision !== undefined) return `numeric(${precision},${scale ?? 0})`;
  if (scale !== undefined) throw new Unreadable("A decimal with a scale needs a precision too.");
  return "numeric";
}

/** A dump puts the adapter's options under `limit`, and a migration does not. */
function spatialType(type: string, shape: string, options: Options): string {
  const limit = options.get("limit");
  const spatial = limit?.kind === "hash" ? limit.entries : options;
  const base = type === "geography" || isTruthy(spatial.get("geographic")) ? "geography" : "geometry";
  const dimensions = (isTruthy(spatial.get("has_z")) ? "Z" : "") + (isTruthy(spatial.get("has_m")) ? "M" : "");
  const given = textOption(spatial, "type") ?? "";
  // Older versions of the adapter write `point` for `st_point`.
  const name = (SHAPES.get(given) ?? SHAPES.get(`st_${given}`) ?? shape) + dimensions;
  const srid = integerOption(spatial, "srid") || (base === "geography" ? 4326 : 0);
  return srid ? `${base}(${name},${srid})` : name === "Geometry" ? base : `${base}(${name})`;
}
