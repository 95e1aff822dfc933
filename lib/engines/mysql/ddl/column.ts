import type { Column } from "../../../schema/schema";
import type { Cursor } from "../../../sql/cursor";
import { QUOTE } from "../../../sql/dialect";
import { charsetName } from "../sql/charsets";
import { asCurrentTimestamp, literalValue, normalDefault, tidyExpression, tokenKey } from "../sql/expressions";
import { hasCharset, lobBytes, parseSqlType, readType, type SqlType, withoutWidth, writeType } from "../sql/types";
import { type ReadRule, readCheck, readReference } from "./rules";

export interface ReadColumn {
  column: Column;
  /** Those that are written on the column. */
  rules: ReadRule[];
  /** `BINARY` after a type stands for the binary collation of its character set, which may be the table's. */
  isBinary: boolean;
  place?: "first" | { after: string };
}

const AS_BYTES = new Map([
  ["char", "binary"],
  ["varchar", "varbinary"],
]);

export function readColumn(cursor: Cursor, isMariadb: boolean): ReadColumn {
  const name = cursor.name();
  const read: ReadColumn = { column: { name, type: "" }, rules: [], isBinary: false };
  const { column } = read;
  const keys = [{ column: name }];
  const countsUp = (): void => {
    Object.assign(column, { notNull: true, autoIncrement: true });
    read.rules.push({ kind: "index", keys, unique: true });
  };
  const isSerial = cursor.take("serial");
  if (isSerial) countsUp();
  let type: SqlType = isSerial
    ? { name: "bigint", family: "integer", sizes: [], labels: [], unsigned: true, zerofill: false }
    : readType(cursor);
  if (type.charset) column.charset = type.charset;
  while (!cursor.isAtEnd) {
    if (cursor.take("not null")) column.notNull = true;
    else if (cursor.take("null")) delete column.notNull;
    else if (cursor.take("default")) column.default = readDefault(cursor, type);
    else if (cursor.take("on update")) column.onUpdate = asCurrentTimestamp(readValue(cursor)) ?? cursor.fail();
    else if (cursor.take("auto_increment")) Object.assign(column, { notNull: true, autoIncrement: true });
    else if (cursor.take("serial default value")) countsUp();
    else if (cursor.take("character set", "char set", "charset")) column.charset = charsetName(cursor.name());
    else if (cursor.take("collate")) column.collation = charsetName(cursor.name());
    else if (cursor.take("binary")) read.isBinary = true;
    else if (cursor.take("ascii")) column.charset = "latin1";
    else if (cursor.take("unicode")) column.charset = "ucs2";
    else if (cursor.take("comment")) column.comment = cursor.string() || undefined;
    else if (cursor.take("invisible")) column.invisible = true;
    else if (cursor.take("visible")) delete column.invisible;
    else if (cursor.take("srid")) column.srid = cursor.number();
    else if (cursor.take("primary key", "key")) read.rules.push({ kind: "primaryKey", keys });
    else if (cursor.take("unique key", "unique")) read.rules.push({ kind: "index", keys, unique: true });
    else if (cursor.take("generated always as", "as")) {
      const expression = tidyExpression(cursor.inside().rest());
      const isStored = (cursor.take("stored", "persistent", "virtual") ?? "virtual") !== "virtual";
      column.generation = { kind: "expression", expression, ...(!isStored && { virtual: true }) };
    } else if (cursor.sees("constraint", "check", "references")) {
      const given = cursor.take("constraint") && !cursor.sees("check", "references") ? cursor.name() : undefined;
      if (cursor.sees("check")) read.rules.push({ ...readCheck(cursor), name: given, column: name });
      else read.rules.push({ ...readReference(cursor, [name]), name: given, isOnColumn: true });
    } else if (cursor.take("first")) read.place = "first";
    else if (cursor.take("after")) read.place = { after: cursor.name() };
    // Only NDB Cluster heeds these.
    else if (cursor.take("column_format", "storage")) cursor.next();
    else cursor.fail();
  }
  if (type.family === "text" && (column.charset === "binary" || column.collation === "binary"))
    type = { ...type, family: "bytes", name: AS_BYTES.get(type.name) ?? type.name.replace("text", "blob") };
  // That is how MariaDB prints JSON.
  const validity = read.rules.find(
    (rule) =>
      rule.kind === "check" &&
      !rule.name &&
      tokenKey(rule.expression) === tokenKey(`json_valid(${QUOTE.mysql.name(name)})`),
  );
  if (validity && type.name === "longtext" && column.collation === "utf8mb4_bin") {
    type = parseSqlType("json");
    read.rules = read.rules.filter((rule) => rule !== validity);
  }
  if (!hasCharset(type)) Object.assign(column, { charset: undefined, collation: undefined });
  read.isBinary &&= hasCharset(type);
  column.type = writeType(isMariadb ? type : withoutWidth(type));
  return read;
}

export function readDefault(cursor: Cursor, type: SqlType): string | undefined {
  if (cursor.sees("(")) return expressionDefault(cursor.inside().rest(), type);
  const value = readValue(cursor);
  // MySQL prints a text with a character beyond three bytes as hexadecimal.
  const isText = type.family === "text" && /^0x([\da-f]{2})+$/i.test(value);
  const text =
    isText &&
    new TextDecoder().decode(Uint8Array.from(value.slice(2).match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)));
  return normalDefault(text ? QUOTE.mysql.text(text) : value, type);
}

/** The brackets stay around a plain value, which MySQL tells from the value alone, unless the type cannot do without them. */
export function expressionDefault(sql: string, type: SqlType): string | undefined {
  const expression = tidyExpression(sql);
  if (expression.toLowerCase() === "null") return undefined;
  if (literalValue(expression) === undefined) return expression;
  return needsBracketedDefault(type) ? normalDefault(expression, type) : `(${expression})`;
}

export function needsBracketedDefault({ name, family }: SqlType): boolean {
  return family === "json" || family === "geometry" || lobBytes(name) !== undefined;
}

/** A literal, or a call. */
function readValue(cursor: Cursor): string {
  const isIntroduced =
    cursor.peek(1)?.kind === "string" && /^(_\w+|n|date|time|timestamp)$/.test(cursor.peek()?.value ?? "");
  if (isIntroduced || cursor.peek()?.kind === "string") return QUOTE.mysql.text(cursor.string());
  const sign = cursor.take("-", "+") ?? "";
  return (
    sign +
    cursor.written(() => {
      const { kind } = cursor.next();
      if (kind === "word" && cursor.peek()?.kind === "string") cursor.next();
      else if (kind === "word" && cursor.sees("(")) cursor.inside();
    })
  );
}
