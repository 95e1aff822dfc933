import { type Dialect, QUOTE } from "../sql/dialect";
import { quoteQualified } from "../sql/quote";
import type { DesignEnum } from "./design";
import { DIALECTS } from "./dialect";
import type { CommonType } from "./dialect-types";
import type { FieldType } from "./field";

const byName = (dialect: Dialect): Map<string, CommonType> =>
  new Map(
    DIALECTS[dialect].types.flatMap((type) =>
      [type.name, type.sql.replace("%", ""), ...(type.aliases ?? [])].map((name) => [name, type] as const),
    ),
  );
const BY_NAME = { postgres: byName("postgres"), sqlite: byName("sqlite"), mysql: byName("mysql") };

/** The type that a design means by this name. To SQLite `int` is not `integer`, so there only `parseType` knows aliases. */
export function commonType(name: string, dialect: Dialect = "postgres"): CommonType | undefined {
  const found = BY_NAME[dialect].get(name.toLowerCase());
  return dialect === "sqlite" && found?.name !== name.toLowerCase() ? undefined : found;
}

export type SqlFieldType = Extract<FieldType, { kind: "sql" }>;

/** Reads a type as people or the database write it. One that is not common keeps its text as its name. */
export function parseType(text: string, dialect: Dialect = "postgres"): SqlFieldType {
  const element = text.trim().replace(/(\s*\[\d*\])+$/, "");
  const array = element === text.trim() ? {} : { array: true };
  const whole = BY_NAME[dialect].get(element.toLowerCase());
  if (whole) return { kind: "sql", name: whole.name, ...array };
  const signed = dialect === "mysql" ? element.replace(/\s+unsigned$/i, "") : element;
  const [, head = "", first, second, tail = ""] =
    /^([^()]*?)\s*(?:\(\s*(\d+)\s*(?:,\s*(-?\d+)\s*)?\)([^()]*))?$/.exec(signed) ?? [];
  const common = BY_NAME[dialect].get(`${head}${tail}`.replace(/\s+/g, " ").toLowerCase());
  const takes = { limit: 1, precision: 1, precisionAndScale: 2, none: 0 }[common?.modifiers ?? "none"];
  if (!common || [first, second].filter(Boolean).length > takes || (signed !== element && !common.signed))
    return { kind: "sql", name: element, ...array };
  const size =
    first === undefined ? {} : common.modifiers === "limit" ? { limit: Number(first) } : { precision: Number(first) };
  return {
    kind: "sql",
    name: common.name,
    ...size,
    ...(second === undefined ? {} : { scale: Number(second) }),
    ...(signed !== element && { unsigned: true }),
    ...array,
  };
}

/** The type as SQL. For common types and enums, it is the text that the database gives back. */
export function typeSql(type: FieldType, enums: readonly DesignEnum[], dialect: Dialect = "postgres"): string {
  const suffix = type.array ? "[]" : "";
  if (type.kind === "enum") {
    const found = enums.find((candidate) => candidate.id === type.enumId);
    if (!found || dialect === "sqlite") return `text${suffix}`;
    if (dialect === "postgres") return enumTypeSql(found) + suffix;
    return `enum(${found.labels.map(({ name }) => QUOTE.mysql.text(name)).join(",")})${suffix}`;
  }
  const common = commonType(type.name, dialect);
  if (!common) return type.name + suffix;
  const modifiers = modifiersSql(type, common, dialect);
  return (common.sql.includes("%") ? common.sql.replace("%", modifiers) : common.sql + modifiers) + suffix;
}

/** The type in few letters, for people: `varchar(40)`, `timestamptz`. */
export function typeLabel(type: FieldType, enums: readonly DesignEnum[], dialect: Dialect = "postgres"): string {
  const suffix = type.array ? "[]" : "";
  if (type.kind === "enum")
    return (enums.find((candidate) => candidate.id === type.enumId)?.name ?? "missing enum") + suffix;
  const common = commonType(type.name, dialect);
  return (common ? common.name + modifiersSql(type, common, dialect) : type.name) + suffix;
}

/** `typeLabel` for a type given as SQL. SQLite keeps a type as it is written. */
export function shortType(sql: string, dialect: Dialect = "postgres"): string {
  return dialect === "sqlite" ? sql : typeLabel(parseType(sql, dialect), [], dialect);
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

function modifiersSql(type: SqlFieldType, common: CommonType, dialect: Dialect): string {
  const size = (common.modifiers === "limit" ? type.limit : type.precision) ?? common.size;
  const sign = type.unsigned && common.signed ? " unsigned" : "";
  if (size === undefined || !common.modifiers) return sign;
  // MySQL prints `datetime(0)` as `datetime`.
  if (common.modifiers === "precision" && dialect === "mysql" && size === 0) return sign;
  const scale =
    common.modifiers === "precisionAndScale" ? (type.scale ?? (dialect === "sqlite" ? undefined : 0)) : undefined;
  return `(${scale === undefined ? size : `${size},${scale}`})${sign}`;
}
