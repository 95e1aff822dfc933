import type { Column } from "../../../schema/schema";
import { bytesPerCharacter } from "../sql/charsets";
import { hasCharset, isNumeric, lobBytes, parseSqlType, type SqlType } from "../sql/types";
import { quoteText } from "./clauses";

const BITS: Record<string, bigint> = { tinyint: 8n, smallint: 16n, mediumint: 24n, int: 32n, bigint: 64n };
const NUMBER = "'^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)? *$'";
const CLOCK = "[0-9]{1,2}:[0-9]{1,2}(:[0-9]{1,2}([.][0-9]*)?)?";
const DAY = `([0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}([ T]${CLOCK})?|[0-9]{8}|[0-9]{14})`;

const asUnicode = (value: string): string => `CONVERT(${value} USING utf8mb4)`;
const charsetIn = ({ charset }: Column): string => (charset && /^\w+$/.test(charset) ? charset : "utf8mb4");

function rangeOf({ name, unsigned }: SqlType): [bigint, bigint] {
  const count = 1n << (BITS[name] ?? 64n);
  return unsigned ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** It ignores collations. */
export function hasSameBytes(one: string, other: string): string {
  return `CAST(${one} AS BINARY) <=> CAST(${other} AS BINARY)`;
}

/** What the column would hold if it were given this value, comparing as the column does. */
export function asStored(value: string, column: Column, isMariadb: boolean): string {
  const type = parseSqlType(column.type);
  const [size, scale] = type.sizes;
  switch (type.family) {
    case "integer":
    case "bit":
      return `CAST(${value} AS DECIMAL(65,0))`;
    case "decimal":
      return `CAST(${value} AS DECIMAL(${size},${scale}))`;
    case "float":
      return `CAST(${scale === undefined ? value : `ROUND(${value}, ${scale})`} AS ${type.name.toUpperCase()})`;
    case "time":
      if (type.name === "year") return `CAST(${value} AS DECIMAL(65,0))`;
      return `CAST(${value} AS ${type.name === "date" ? "DATE" : `${type.name === "time" ? "TIME" : "DATETIME"}(${size ?? 0})`})`;
    case "bytes":
      return `CAST(${value} AS BINARY${type.name === "binary" ? `(${size})` : ""})`;
    case "json":
      return isMariadb
        ? asUnicode(value)
        : `CAST(IF(JSON_VALID(${asUnicode(value)}), ${asUnicode(value)}, NULL) AS JSON)`;
    case "text":
    case "labels": {
      const text = `CONVERT(${value} USING ${charsetIn(column)})`;
      const collated = column.collation ? `${text} COLLATE ${quoteText(column.collation)}` : text;
      // An enum holds its own label, whatever letter case it was given.
      if (type.name === "enum") {
        const labels = type.labels.map(quoteText).join(", ");
        return `CONVERT(ELT(FIELD(RTRIM(${collated}), ${labels}), ${labels}) USING ${charsetIn(column)})${collated.slice(text.length)}`;
      }
      return type.name === "char" ? `RTRIM(${collated})` : `(${collated})`;
    }
    default:
      return value;
  }
}

/** Whether each value of one column is the same value in the other. */
export function isWidening(fromColumn: Column, toColumn: Column): boolean {
  const [from, to] = [parseSqlType(fromColumn.type), parseSqlType(toColumn.type)];
  const [[fromSize = 0, fromScale = 0], [toSize = 0, toScale = 0]] = [from.sizes, to.sizes];
  if (hasCharset(from) && charsetIn(toColumn) !== "utf8mb4" && charsetIn(fromColumn) !== charsetIn(toColumn))
    return false;
  if (to.unsigned && !from.unsigned) return false;
  if (from.family === "labels" && from.name === to.name)
    return from.name === "enum"
      ? from.labels.every((label) => to.labels.includes(label))
      : from.labels.every((label, place) => to.labels[place] === label);
  if (from.family !== to.family) return false;
  switch (from.family) {
    case "integer":
      return rangeOf(to)[1] >= rangeOf(from)[1];
    case "decimal":
      return toScale >= fromScale && toSize - toScale >= fromSize - fromScale;
    case "float":
      return to.name === "double" && to.sizes.length === 0;
    case "time":
      return (
        toSize >= fromSize &&
        (from.name === to.name || (to.name === "datetime" && /^(date|timestamp)$/.test(from.name)))
      );
    case "text":
    case "bytes": {
      if (to.name === "char" ? from.name !== "char" : to.name === "binary") return false;
      const growth = (column: Column): number => (from.family === "text" ? bytesPerCharacter(charsetIn(column)) : 1);
      const [fromBytes, toBytes] = [lobBytes(from.name), lobBytes(to.name)];
      if (toBytes === undefined) return (fromBytes ?? fromSize) <= toSize;
      const isRecoded = charsetIn(fromColumn) !== charsetIn(toColumn) && charsetIn(fromColumn) !== "utf8mb3";
      return (
        (fromBytes === undefined ? fromSize * growth(toColumn) : fromBytes * (isRecoded ? growth(toColumn) : 1)) <=
        toBytes
      );
    }
    default:
      return from.name === to.name && toSize >= fromSize && toColumn.srid === fromColumn.srid;
  }
}

/** Between a label and a number the server would go by the label's place in its list, so such a value is passed as text. */
export function passesAsText(from: Column, to: Column): boolean {
  const [one, other] = [parseSqlType(from.type), parseSqlType(to.type)];
  return (one.family === "labels" && !hasCharset(other)) || (other.family === "labels" && !hasCharset(one));
}

/** A condition that holds where the column would refuse, or cut, a value that is not NULL. */
export function misfit(value: string, column: Column, from?: Column): string | undefined {
  if (from && isWidening(from, column)) return undefined;
  const [type, source] = [parseSqlType(column.type), from && parseSqlType(from.type)];
  const [size = 0, scale = 0] = type.sizes;
  const text = asUnicode(value);
  const isNumber = source && (isNumeric(source) || source.family === "bit");
  const number = (outside: string): string => (isNumber ? outside : `${text} NOT REGEXP ${NUMBER} OR ${outside}`);
  const rounded = `CAST(${value} AS DECIMAL(65,${Math.min(scale, 30)}))`;
  switch (type.family) {
    case "integer":
      return number(`${rounded} NOT BETWEEN ${rangeOf(type).join(" AND ")}`);
    case "decimal":
    case "float": {
      const limit =
        type.sizes.length > 0
          ? `ABS(${rounded}) >= 1${"0".repeat(Math.max(size - scale, 0))}`
          : type.name === "float"
            ? `ABS(${value}) > 3.402823466e38`
            : "FALSE";
      return number(type.unsigned ? `${limit} OR ${value} < 0` : limit);
    }
    case "bit":
      return source ? number(`${rounded} NOT BETWEEN 0 AND ${(1n << BigInt(size)) - 1n}`) : undefined;
    case "time":
      return timeMisfit(value, type, source);
    case "json":
      return `NOT JSON_VALID(${text})`;
    case "bytes":
      return `LENGTH(${value}) > ${lobBytes(type.name) ?? size}`;
    case "labels": {
      const own = `RTRIM(${asStored(value, { ...column, type: "text" }, false)})`;
      if (type.name === "enum") return `${own} NOT IN (${type.labels.map(quoteText).join(", ")})`;
      const found = type.labels.map((label) => `(FIND_IN_SET(${quoteText(label)}, ${own}) > 0)`).join(" + ");
      return `${text} <> '' AND ${found} <= CHAR_LENGTH(${text}) - CHAR_LENGTH(REPLACE(${text}, ',', ''))`;
    }
    case "text": {
      const [own, bytes] = [`CONVERT(${value} USING ${charsetIn(column)})`, lobBytes(type.name)];
      const isLost = source?.family === "bytes" ? hasSameBytes(own, value) : hasSameBytes(asUnicode(own), text);
      return `${bytes === undefined ? `CHAR_LENGTH(${own}) > ${size}` : `LENGTH(${own}) > ${bytes}`} OR NOT (${isLost})`;
    }
    case "geometry":
      return [
        source?.family === "geometry" || !source ? "FALSE" : "TRUE",
        ...(column.srid === undefined ? [] : [`ST_SRID(${value}) <> ${column.srid}`]),
        ...(/^geometry/.test(type.name) ? [] : [`ST_GeometryType(${value}) <> ${quoteText(type.name.toUpperCase())}`]),
      ].join(" OR ");
    default:
      return /^(uuid|inet[46])$/.test(type.name) ? `CAST(${value} AS ${type.name}) IS NULL` : undefined;
  }
}

function timeMisfit(value: string, { name, sizes }: SqlType, source: SqlType | undefined): string {
  const text = asUnicode(value);
  if (name === "year")
    return `${text} NOT REGEXP '^(0+|[0-9]{4})$' OR ${text} + 0 > 2155 OR ${text} + 0 BETWEEN 1 AND 1900`;
  const isClock = name === "time";
  // A time of day would be given today's date.
  if (source?.name === "time" && !isClock) return "TRUE";
  const shape = isClock ? `(-?[0-9]?${CLOCK}|${DAY})` : DAY;
  const moment = `CAST(${value} AS ${isClock ? "TIME" : "DATETIME"}(${sizes[0] ?? 0}))`;
  return [
    ...(source?.family === "time" && source.name !== "year" ? [] : [`${text} NOT REGEXP '^${shape}$'`]),
    `${moment} IS NULL`,
    ...(name === "timestamp"
      ? [`(YEAR(${moment}) > 0 AND COALESCE(UNIX_TIMESTAMP(${moment}), 0) NOT BETWEEN 1 AND 2147483647)`]
      : []),
  ].join(" OR ");
}

/** Whether a strict server either keeps a value as it is or refuses it. Between other types it may round without a word. */
function refusesOrKeeps(fromColumn: Column, toColumn: Column): boolean {
  const [from, to] = [parseSqlType(fromColumn.type), parseSqlType(toColumn.type)];
  if (from.family === "integer") return to.family === "integer" || to.family === "decimal";
  return from.family === to.family && /^var|text$|blob$/.test(to.name);
}

/** A condition that holds where `value`, once stored in `to` and read back as `from`, is no longer `before`. */
export function alters(
  before: string,
  value: string,
  { from, to }: Record<"from" | "to", Column>,
  isMariadb: boolean,
): string | undefined {
  if (before === value && (isWidening(from, to) || refusesOrKeeps(from, to))) return undefined;
  const passed = before === value && passesAsText(from, to) ? asUnicode(value) : value;
  const stored = asStored(passed, to, isMariadb);
  const source = parseSqlType(from.type);
  if (isNumeric(source) || source.family === "bit") {
    // A whole number would round a fraction away again.
    const back = source.family === "float" ? asStored(stored, from, isMariadb) : `CAST(${stored} AS DECIMAL(65,30))`;
    return `NOT (${back} <=> ${before})`;
  }
  return `NOT (${hasSameBytes(asStored(stored, from, isMariadb), asStored(before, from, isMariadb))})`;
}

/** A kept value as text for people. */
export function asText(value: string, column: Column | undefined): string {
  const family = column && parseSqlType(column.type).family;
  if (family === "bytes") return `CONCAT('0x', HEX(${value}))`;
  if (family === "geometry") return `ST_AsText(${value})`;
  return asUnicode(family === "bit" ? `${value} + 0` : value);
}
