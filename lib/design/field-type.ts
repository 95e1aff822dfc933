import { quoteQualified } from "../sql/quote";
import type { DesignEnum } from "./design";
import type { FieldType } from "./field";

export interface CommonType {
  /** What a design calls it. */
  name: string;
  /** As PostgreSQL's `format_type` writes it. `%` marks where the modifiers go, if not at the end. */
  sql: string;
  modifiers?: "limit" | "precision" | "precisionAndScale";
  /** Other names that mean the same, ActiveRecord's among them. */
  aliases?: string[];
}

export const COMMON_TYPES: readonly CommonType[] = [
  { name: "text", sql: "text" },
  { name: "varchar", sql: "character varying", modifiers: "limit", aliases: ["string"] },
  { name: "char", sql: "character", modifiers: "limit" },
  { name: "integer", sql: "integer", aliases: ["int", "int4"] },
  { name: "bigint", sql: "bigint", aliases: ["int8"] },
  { name: "smallint", sql: "smallint", aliases: ["int2"] },
  { name: "numeric", sql: "numeric", modifiers: "precisionAndScale", aliases: ["decimal"] },
  { name: "float", sql: "double precision", aliases: ["float8", "double"] },
  { name: "real", sql: "real", aliases: ["float4"] },
  { name: "boolean", sql: "boolean", aliases: ["bool"] },
  { name: "date", sql: "date" },
  { name: "timestamptz", sql: "timestamp% with time zone", modifiers: "precision" },
  { name: "timestamp", sql: "timestamp% without time zone", modifiers: "precision", aliases: ["datetime"] },
  { name: "time", sql: "time% without time zone", modifiers: "precision" },
  { name: "timetz", sql: "time% with time zone", modifiers: "precision" },
  { name: "interval", sql: "interval", modifiers: "precision" },
  { name: "uuid", sql: "uuid" },
  { name: "jsonb", sql: "jsonb" },
  { name: "json", sql: "json" },
  { name: "bytea", sql: "bytea", aliases: ["binary"] },
  { name: "inet", sql: "inet" },
  { name: "tsvector", sql: "tsvector" },
];

const BY_NAME = new Map(
  COMMON_TYPES.flatMap((type) =>
    [type.name, type.sql.replace("%", ""), ...(type.aliases ?? [])].map((name) => [name, type] as const),
  ),
);

export function commonType(name: string): CommonType | undefined {
  return BY_NAME.get(name.toLowerCase());
}

export type SqlFieldType = Extract<FieldType, { kind: "sql" }>;

/** Reads a type as people or PostgreSQL write it. One that is not common keeps its text as its name. */
export function parseType(text: string): SqlFieldType {
  const element = text.trim().replace(/(\s*\[\d*\])+$/, "");
  const array = element === text.trim() ? {} : { array: true };
  const [, head = "", first, second, tail = ""] =
    /^([^()]*?)\s*(?:\(\s*(\d+)\s*(?:,\s*(-?\d+)\s*)?\)([^()]*))?$/.exec(element) ?? [];
  const common = commonType(`${head}${tail}`.replace(/\s+/g, " "));
  const takes = { limit: 1, precision: 1, precisionAndScale: 2, none: 0 }[common?.modifiers ?? "none"];
  if (!common || [first, second].filter(Boolean).length > takes) return { kind: "sql", name: element, ...array };
  const size =
    first === undefined ? {} : common.modifiers === "limit" ? { limit: Number(first) } : { precision: Number(first) };
  return {
    kind: "sql",
    name: common.name,
    ...size,
    ...(second === undefined ? {} : { scale: Number(second) }),
    ...array,
  };
}

/** The type as SQL. For common types and enums, it is the text that the server gives back. */
export function typeSql(type: FieldType, enums: readonly DesignEnum[]): string {
  const suffix = type.array ? "[]" : "";
  if (type.kind === "enum") {
    const found = enums.find((candidate) => candidate.id === type.enumId);
    return (found ? enumTypeSql(found) : "text") + suffix;
  }
  const common = commonType(type.name);
  if (!common) return type.name + suffix;
  const modifiers = modifiersSql(type, common);
  return (common.sql.includes("%") ? common.sql.replace("%", modifiers) : common.sql + modifiers) + suffix;
}

/** The type in few letters, for people: `varchar(40)`, `timestamptz`. */
export function typeLabel(type: FieldType, enums: readonly DesignEnum[]): string {
  const suffix = type.array ? "[]" : "";
  if (type.kind === "enum")
    return (enums.find((candidate) => candidate.id === type.enumId)?.name ?? "missing enum") + suffix;
  const common = commonType(type.name);
  return (common ? common.name + modifiersSql(type, common) : type.name) + suffix;
}

/** `typeLabel` for a type given as SQL. */
export function shortType(sql: string): string {
  return typeLabel(parseType(sql), []);
}

/** Built-in types with plain names. They are found before `public`, so an enum of the same name needs its schema. */
const BUILT_IN = new Set(
  `text date uuid jsonb json bytea inet cidr macaddr tsvector tsquery name oid money xml point line lseg box path polygon
  circle bool int2 int4 int8 float4 float8 numeric varchar bpchar char bit varbit time timetz timestamp timestamptz
  interval record trigger void unknown tid xid cid`.split(/\s+/),
);

export function enumTypeSql({ schema = "public", name }: { schema?: string; name: string }): string {
  const quoted = quoteQualified({ schema, name });
  return schema === "public" && BUILT_IN.has(name) ? `public.${quoted}` : quoted;
}

function modifiersSql(type: SqlFieldType, common: CommonType): string {
  switch (common.modifiers) {
    case "limit": {
      const limit = type.limit ?? (common.name === "char" ? 1 : undefined);
      return limit === undefined ? "" : `(${limit})`;
    }
    case "precision":
      return type.precision === undefined ? "" : `(${type.precision})`;
    case "precisionAndScale":
      return type.precision === undefined ? "" : `(${type.precision},${type.scale ?? 0})`;
    case undefined:
      return "";
  }
}
